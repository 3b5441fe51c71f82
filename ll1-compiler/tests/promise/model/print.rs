//! A grammar as notation. The names that its code uses are defined in `expansion/support.rs`.

use std::fmt::{Display, Formatter, Result};

use super::*;

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let deferred = if self.deferred { "#[deferred] " } else { "" };
        writeln!(f, "{deferred}pub struct Parser; param log: &mut Log; skip \" \";")?;
        for terminal in self.terminals() {
            match terminal {
                TEXT => writeln!(f, "token x = r\"x[0-9]*\";")?,
                CONVERTED => writeln!(f, "token y: B = r\"y[0-9]*\" => |text| {{ B(text.to_owned()) }};")?,
                NUMBER => writeln!(f, "token n: u32 = r\"[0-9]+\";")?,
                _ => {}
            }
        }
        let names = |terminals: &[Terminal]| join(terminals.iter().copied().map(terminal_name), " ");
        for (fixity, terminals) in &self.levels {
            writeln!(f, "{} {};", format!("{fixity:?}").to_lowercase(), names(terminals))?;
        }
        if !self.greedy.is_empty() {
            writeln!(f, "greedy {};", names(&self.greedy))?;
        }
        for (at, rule) in self.rules.iter().enumerate() {
            let public = if self.entries[1..].contains(&at) { "pub " } else { "" };
            writeln!(f, "{public}{}{rule};", rule_name(at))?;
        }
        self.numbered.iter().enumerate().try_for_each(|(at, action)| numbered(f, at + 1, action))
    }
}

fn numbered(f: &mut Formatter<'_>, number: usize, action: &Numbered) -> Result {
    let pops = action.pops.iter().enumerate().map(|(at, ty)| format!("p{at}: {}", type_name(ty)));
    let head = join(pops.chain(action.lookahead.map(|terminal| format!("t @ {terminal}"))), ", ");
    let inputs = (0..action.pops.len()).map(|at| format!("&p{at}")).chain(action.lookahead.map(|_| "&t".to_owned()));
    let result = if action.result == Type::Unit { String::new() } else { format!(" -> {}", type_name(&action.result)) };
    writeln!(f, "#{number}({head}){result} {{ {} }}", act(number, inputs, action.fallible))
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if !self.arguments.is_empty() {
            write!(f, "({})", join(self.arguments.iter().map(|argument| format!("{argument}: A")), ", "))?;
        }
        match &self.ty {
            Type::Unit => {}
            Type::A | Type::B if self.long_type => write!(f, ": self::{}", type_name(&self.ty))?,
            ty => write!(f, ": {}", type_name(ty))?,
        }
        write!(f, " -> {}", alternatives(&self.alternatives, "\n    | "))
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.binding.iter().try_for_each(|pattern| write!(f, "{pattern}:"))?;
        match &self.kind {
            Kind::Terminal(terminal) => f.write_str(&terminal_name(*terminal)),
            Kind::Call(rule, arguments) if arguments.is_empty() => write!(f, "{}", rule_name(*rule)),
            Kind::Call(rule, arguments) => write!(f, "{}({})", rule_name(*rule), join(arguments, ", ")),
            Kind::Group(body, group) => {
                let body = alternatives(body, " | ");
                let apart = |separator: &Option<Terminal>| separator.map(terminal_name).unwrap_or_default();
                match group {
                    Group::Once => write!(f, "$({body})"),
                    Group::Optional => write!(f, "$({body})?"),
                    Group::Star(separator) => write!(f, "$({body}){}*", apart(separator)),
                    Group::Plus(separator) => write!(f, "$({body}){}+", apart(separator)),
                    Group::Spanned => write!(f, "$spanned({body})"),
                    Group::Text => write!(f, "$text({body})"),
                }
            }
            Kind::Block(code) => write!(f, "{{ {} }}", code.call(true)),
            Kind::Numbered(action) => write!(f, "#{}", action + 1),
            Kind::Span => f.write_str("$span"),
        }
    }
}

impl Display for Argument {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Argument::Pass(variable) => f.write_str(&variable.name),
            Argument::Compute(code) => f.write_str(&code.call(false)),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Pattern::Ignore => f.write_str("_"),
            Pattern::Name(variable) => write!(f, "{variable}"),
            Pattern::Tuple(fields) => write!(f, "({})", join(fields, ", ")),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}{}", if self.mutable { "mut " } else { "" }, self.name)
    }
}

impl Code {
    fn call(&self, changes: bool) -> String {
        let input = |Variable { name, mutable, .. }: &Variable| match *mutable && changes {
            true => format!("&{name}.change()"),
            false => format!("&{name}"),
        };
        act(self.label, self.uses.iter().map(input), self.fallible)
    }
}

fn act(label: usize, inputs: impl Iterator<Item = String>, fallible: bool) -> String {
    let (name, end) = if fallible { ("try_act", "?") } else { ("act", "") };
    format!("{name}(log, {label}, &[{}]){end}", join(inputs, ", "))
}

fn type_name(ty: &Type) -> &'static str {
    match ty {
        Type::A => "A",
        Type::B => "B",
        _ => "(A, B)",
    }
}

fn alternatives(body: &[Alternative], between: &str) -> String {
    join(body.iter().map(|items| if items.is_empty() { "ε".to_owned() } else { join(items, " ") }), between)
}

fn join(parts: impl IntoIterator<Item: ToString>, between: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(between)
}
