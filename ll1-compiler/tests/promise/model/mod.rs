//! Grammars as the tests know them. Nothing here comes from the compiler, which sees only their printed notation.
//!
//! Every action is a call of `act`, which logs its label and inputs and gives a value named after its place in the log.

mod print;
mod types;

pub use types::{Source, Type};

/// A terminal. All but the constants below are literals.
pub type Terminal = char;
pub const EOF: Terminal = '$';
/// A token whose value is its text, one that is converted by a block, and one that is parsed as a number.
pub const TEXT: Terminal = 'x';
pub const CONVERTED: Terminal = 'y';
pub const NUMBER: Terminal = 'n';

pub type Alternative = Vec<Item>;

#[derive(Clone, Default)]
pub struct Grammar {
    /// The first is the start.
    pub rules: Vec<Rule>,
    /// The rules that have a `parse` method; the first is the start.
    pub entries: Vec<usize>,
    pub numbered: Vec<Numbered>,
    /// Loosest first.
    pub levels: Vec<(Fixity, Vec<Terminal>)>,
    pub greedy: Vec<Terminal>,
    pub deferred: bool,
    /// Whether an argument uses a binding to its right.
    pub looks_right: bool,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub arguments: Vec<Variable>,
    pub ty: Type,
    /// Whether its type is spelt as a path, so that equal types look different.
    pub long_type: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Item {
    pub binding: Option<Pattern>,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Terminal(Terminal),
    Call(usize, Vec<Argument>),
    Group(Vec<Alternative>, Group),
    Block(Code),
    Numbered(usize),
    Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Once,
    Optional,
    Star(Option<Terminal>),
    Plus(Option<Terminal>),
    Spanned,
    Text,
}

#[derive(Clone)]
pub enum Argument {
    Pass(Variable),
    Compute(Code),
}

/// A call of `act`. In a block it also changes each `mut` variable that it uses.
#[derive(Clone)]
pub struct Code {
    pub label: usize,
    pub uses: Vec<Variable>,
    /// Whether it ends in `?`.
    pub fallible: bool,
}

#[derive(Clone)]
pub struct Variable {
    /// Tells it from the variables that it shadows.
    pub id: usize,
    pub name: String,
    pub ty: Type,
    pub mutable: bool,
}

#[derive(Clone)]
pub enum Pattern {
    Ignore,
    Name(Variable),
    Tuple(Vec<Pattern>),
}

#[derive(Clone, PartialEq)]
pub struct Numbered {
    pub pops: Vec<Type>,
    pub lookahead: Option<Terminal>,
    pub result: Type,
    pub fallible: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl From<Kind> for Item {
    fn from(kind: Kind) -> Item {
        Item { binding: None, kind }
    }
}

impl Item {
    pub fn terminal(terminal: Terminal) -> Item {
        Kind::Terminal(terminal).into()
    }

    pub fn call(rule: usize) -> Item {
        Kind::Call(rule, Vec::new()).into()
    }

    pub fn group(body: Vec<Alternative>, group: Group) -> Item {
        Kind::Group(body, group).into()
    }

    /// Whether it stands for input, and so has a node in a derivation.
    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Terminal(_) | Kind::Call(..) | Kind::Group(..))
    }

    /// Itself and all the items inside it.
    pub fn flatten(&self) -> Vec<&Item> {
        let body = if let Kind::Group(body, _) = &self.kind { &body[..] } else { &[] };
        [self].into_iter().chain(body.iter().flatten().flat_map(Item::flatten)).collect()
    }

    /// The variables that it binds.
    pub fn binds(&self) -> Vec<&Variable> {
        self.binding.iter().flat_map(Pattern::variables).collect()
    }

    /// The variables that code in it uses, at any depth.
    pub fn uses(&self) -> Vec<&Variable> {
        let mut uses = Vec::new();
        for item in self.flatten() {
            match &item.kind {
                Kind::Block(code) => uses.extend(&code.uses),
                Kind::Call(_, arguments) => arguments.iter().for_each(|argument| match argument {
                    Argument::Pass(variable) => uses.push(variable),
                    Argument::Compute(code) => uses.extend(&code.uses),
                }),
                _ => {}
            }
        }
        uses
    }
}

impl Pattern {
    pub fn variables(&self) -> Vec<&Variable> {
        match self {
            Pattern::Ignore => Vec::new(),
            Pattern::Name(variable) => vec![variable],
            Pattern::Tuple(fields) => fields.iter().flat_map(Pattern::variables).collect(),
        }
    }
}

impl Grammar {
    /// A grammar with no actions, whose first rule is its one entry.
    pub fn of(rules: Vec<Vec<Alternative>>) -> Grammar {
        let rules = rules.into_iter().map(|alternatives| Rule { alternatives, ..Rule::default() }).collect();
        Grammar { rules, entries: vec![0], ..Grammar::default() }
    }

    /// The terminals in its rules, in order. `EOF` is among them only if it is written.
    pub fn terminals(&self) -> Vec<Terminal> {
        let items = self.rules.iter().flat_map(|rule| rule.alternatives.iter().flatten()).flat_map(Item::flatten);
        let terminal = |item: &Item| match item.kind {
            Kind::Terminal(terminal) => Some(terminal),
            Kind::Group(_, Group::Star(separator) | Group::Plus(separator)) => separator,
            _ => None,
        };
        items.filter_map(terminal).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// Whether a declaration may rule out some of its derivations.
    pub fn has_declarations(&self) -> bool {
        !self.levels.is_empty() || !self.greedy.is_empty()
    }
}

pub fn is_named(terminal: Terminal) -> bool {
    [TEXT, CONVERTED, NUMBER].contains(&terminal)
}

/// A terminal as the notation and `expected()` spell it.
pub fn terminal_name(terminal: Terminal) -> String {
    match terminal {
        EOF => "EOF".to_owned(),
        _ if is_named(terminal) => terminal.to_string(),
        _ => format!("\"{terminal}\""),
    }
}

pub fn rule_name(rule: usize) -> char {
    char::from(b'C' + rule as u8)
}

/// A sentence as text. Each named token holds its own position, so that no two have the same value.
pub struct Input {
    pub text: String,
    pub spans: Vec<std::ops::Range<usize>>,
}

impl Input {
    pub fn new(sentence: &[Terminal]) -> Input {
        let mut input = Input { text: " ".to_owned(), spans: Vec::new() };
        for (at, &terminal) in sentence.iter().enumerate() {
            let start = input.text.len();
            input.text.extend((terminal != NUMBER).then_some(terminal));
            input.text.extend(is_named(terminal).then(|| at.to_string()));
            input.spans.push(start..input.text.len());
            input.text.push(' ');
        }
        input
    }
}

/// The sentence that tokens apart by spaces spell.
pub fn sentence(text: &str) -> Vec<Terminal> {
    let firsts = text.split_whitespace().filter_map(|token| token.chars().next());
    firsts.map(|first| if first.is_ascii_digit() { NUMBER } else { first }).collect()
}
