//! The types of values, and which symbols give them, as the notation's reference says.

use super::{Alternative, CONVERTED, EOF, Grammar, Group, Item, Kind, NUMBER, is_named};

#[derive(Clone, Default, PartialEq)]
pub enum Type {
    #[default]
    Unit,
    /// A value of an action that is `Copy`.
    A,
    /// One that is not.
    B,
    Text,
    Number,
    Span,
    Tuple(Vec<Type>),
    Option(Box<Type>),
    Vec(Box<Type>),
}

impl Type {
    pub fn pair() -> Type {
        Type::Tuple(vec![Type::A, Type::B])
    }
}

/// Where an alternative of a group gets its value.
pub enum Source {
    /// From the items at these positions: the only one, or else their tuple.
    Items(Vec<usize>),
    Text,
}

impl Grammar {
    pub fn is_valued(&self, item: &Item) -> bool {
        item.flatten().iter().any(|item| match item.kind {
            Kind::Terminal(terminal) => is_named(terminal),
            Kind::Call(rule, _) => self.rules[rule].ty != Type::Unit,
            Kind::Span | Kind::Group(_, Group::Spanned | Group::Text) => true,
            _ => false,
        })
    }

    /// The positions of the valued symbols.
    pub fn valued(&self, items: &[Item]) -> Vec<usize> {
        (0..items.len()).filter(|&at| self.is_valued(&items[at])).collect()
    }

    pub fn source(&self, items: &[Item]) -> Source {
        let (valued, symbols) = (self.valued(items), (0..items.len()).filter(|&at| items[at].is_symbol()));
        let is_literal = |item: &Item| !matches!(item.kind, Kind::Call(..) | Kind::Terminal(EOF));
        match symbols.collect::<Vec<_>>() {
            _ if !valued.is_empty() => Source::Items(valued),
            symbols if symbols.len() < 2 => Source::Items(symbols),
            _ if items.iter().flat_map(Item::flatten).all(is_literal) => Source::Text,
            _ => Source::Items(Vec::new()),
        }
    }

    /// The type of an item's value, unless it holds a group whose alternatives disagree.
    pub fn type_of(&self, item: &Item) -> Option<Type> {
        Some(match &item.kind {
            Kind::Terminal(CONVERTED) => Type::B,
            Kind::Terminal(NUMBER) => Type::Number,
            Kind::Terminal(EOF) | Kind::Block(_) | Kind::Numbered(_) => Type::Unit,
            Kind::Terminal(_) | Kind::Group(_, Group::Text) => Type::Text,
            Kind::Call(rule, _) => self.rules[*rule].ty.clone(),
            Kind::Span => Type::Span,
            Kind::Group(body, Group::Once) => self.body_type(body)?,
            Kind::Group(body, Group::Optional) => Type::Option(Box::new(self.body_type(body)?)),
            Kind::Group(body, Group::Star(_) | Group::Plus(_)) => Type::Vec(Box::new(self.body_type(body)?)),
            Kind::Group(body, Group::Spanned) => Type::Tuple(vec![self.body_type(body)?, Type::Span]),
        })
    }

    fn body_type(&self, body: &[Alternative]) -> Option<Type> {
        let of = |items: &Alternative| match self.source(items) {
            Source::Text => Some(Type::Text),
            Source::Items(at) => match at[..] {
                [] => Some(Type::Unit),
                [only] => self.type_of(&items[only]),
                _ => at.iter().map(|&at| self.type_of(&items[at])).collect::<Option<_>>().map(Type::Tuple),
            },
        };
        of(&body[0]).filter(|first| body[1..].iter().all(|other| of(other).as_ref() == Some(first)))
    }
}
