//! A lalrpop file as it is written.

use ll1_runtime::Span;

/// Something with its place in the file, and the comments round it.
#[derive(Clone)]
pub struct Noted<T> {
    pub value: T,
    pub span: Span,
    pub above: Vec<String>,
    pub remarks: Vec<String>,
}

impl<T> Noted<T> {
    pub fn new(value: T, span: Span) -> Self {
        Noted { value, span, above: Vec::new(), remarks: Vec::new() }
    }
}

pub enum Part {
    Use(String),
    InnerAttribute(String),
    Header(Header),
    /// The entries of `match` and of each `else`.
    Match(Vec<Vec<Noted<MatchEntry>>>),
    Extern(Extern),
    Rule(Rule),
}

/// `grammar<…>(…) where …;`
pub struct Header {
    pub attributes: Vec<String>,
    pub generics: Vec<String>,
    /// Names and types.
    pub parameters: Vec<(String, String)>,
    pub bounds: Option<String>,
}

pub enum MatchEntry {
    /// A literal or regex, and what rules call it.
    Token(Terminal, Terminal),
    Skip(Terminal),
    /// `_`.
    Rest,
}

pub struct Extern {
    /// `Location` and `Error`, each with its type.
    pub types: Vec<(String, String)>,
    /// The type of the tokens, and the tokens.
    pub tokens: Option<(String, Vec<Noted<ExternToken>>)>,
}

pub struct ExternToken {
    pub attributes: Vec<String>,
    pub terminal: Terminal,
    /// A Rust pattern, in which `<Type>` marks a value.
    pub pattern: String,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Terminal {
    Literal(String),
    Regex(String),
    Bare(String),
}

#[derive(Clone, Default)]
pub struct Rule {
    pub attributes: Vec<String>,
    pub is_public: bool,
    pub name: String,
    /// A rule that has some is a macro.
    pub parameters: Vec<String>,
    pub ty: Option<String>,
    pub alternatives: Vec<Noted<Alternative>>,
}

#[derive(Clone)]
pub struct Alternative {
    pub attributes: Vec<String>,
    pub items: Vec<Item>,
    pub condition: Option<Condition>,
    pub action: Action,
}

/// `if X == "text"`, or the like.
#[derive(Clone)]
pub struct Condition {
    pub parameter: String,
    pub is_negated: bool,
    pub is_regex: bool,
    pub text: String,
}

#[derive(Clone, PartialEq)]
pub enum Action {
    Default,
    Code(String),
    Fallible(String),
    /// `=>@L` or `=>@R`.
    Position(Side),
}

#[derive(Clone)]
pub struct Item {
    pub selection: Selection,
    pub symbol: Symbol,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Selection {
    Unmarked,
    /// `<X>`.
    Chosen,
    /// `<pattern:X>`.
    Named(String),
}

#[derive(Clone)]
pub enum Symbol {
    /// A rule, a bare terminal, a parameter, or a macro with its arguments.
    Name(String, Vec<Symbol>, Span),
    Terminal(Terminal),
    Group(Vec<Item>),
    Repeated(Box<Symbol>, Repetition),
    Position(Side),
    /// `!`.
    Error,
}

/// `@L` is the start of what follows, and `@R` the end of what comes before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Start,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    Any,
    AtLeastOnce,
}

impl Repetition {
    pub fn of(sign: &str) -> Repetition {
        match sign {
            "?" => Repetition::Optional,
            "*" => Repetition::Any,
            _ => Repetition::AtLeastOnce,
        }
    }

    pub fn sign(self) -> char {
        match self {
            Repetition::Optional => '?',
            Repetition::Any => '*',
            Repetition::AtLeastOnce => '+',
        }
    }
}

impl ExternToken {
    /// Of the entries that share this, only the last counts.
    pub fn key(&self) -> (&Terminal, &[String]) {
        (&self.terminal, &self.attributes)
    }
}

impl Alternative {
    /// An alternative with nothing but its items.
    pub fn plain(items: Vec<Item>) -> Alternative {
        Alternative { attributes: Vec::new(), items, condition: None, action: Action::Default }
    }
}

impl Item {
    pub fn named(pattern: &str, symbol: Symbol) -> Item {
        Item { selection: Selection::Named(pattern.split_whitespace().collect::<Vec<_>>().join(" ")), symbol }
    }

    pub fn unmarked(symbol: Symbol) -> Item {
        Item { selection: Selection::Unmarked, symbol }
    }
}

/// The positions of the items whose values count: those in angle brackets or, with none, all.
pub fn selected(items: &[Item]) -> Vec<usize> {
    let is_marked = |at: &usize| items[*at].selection != Selection::Unmarked;
    let marked: Vec<usize> = (0..items.len()).filter(is_marked).collect();
    if marked.is_empty() { (0..items.len()).collect() } else { marked }
}

impl Rule {
    /// All its symbols, those inside others included.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let items = self.alternatives.iter().flat_map(|alternative| &alternative.value.items);
        items.flat_map(|item| item.symbol.all())
    }
}

impl Symbol {
    /// This symbol and those inside it, from left to right.
    pub fn all(&self) -> impl Iterator<Item = &Symbol> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match next {
                Symbol::Name(_, arguments, _) => pending.extend(arguments.iter().rev()),
                Symbol::Group(items) => pending.extend(items.iter().rev().map(|item| &item.symbol)),
                Symbol::Repeated(body, _) => pending.push(body),
                Symbol::Terminal(_) | Symbol::Position(_) | Symbol::Error => {}
            }
            Some(next)
        })
    }

    /// Visits the symbols inside this one, and then this one.
    pub fn edit(&mut self, visit: &mut dyn FnMut(&mut Symbol)) {
        match self {
            Symbol::Name(_, arguments, _) => arguments.iter_mut().for_each(|argument| argument.edit(visit)),
            Symbol::Group(items) => items.iter_mut().for_each(|item| item.symbol.edit(visit)),
            Symbol::Repeated(body, _) => body.edit(visit),
            Symbol::Terminal(_) | Symbol::Position(_) | Symbol::Error => {}
        }
        visit(self);
    }

    pub fn name(&self) -> Option<&str> {
        if let Symbol::Name(name, ..) = self { Some(name) } else { None }
    }
}

/// The name of an attribute: `cfg` for `#[cfg(test)]`.
pub fn attribute_name(attribute: &str) -> &str {
    let inside = attribute.trim_start_matches(['#', '!', '[']).trim_start();
    &inside[..inside.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(inside.len())]
}

/// The type after `type Location` or `type Error`.
pub fn associated_type<'p>(parts: &'p [Noted<Part>], name: &str) -> Option<&'p str> {
    let mut types =
        parts.iter().flat_map(|part| if let Part::Extern(block) = &part.value { &block.types[..] } else { &[] });
    types.find(|(own, _)| own == name).map(|(_, ty)| ty.as_str())
}
