//! Which symbols have values in the inline style, and of what types.

use quote::quote;

use super::{Alternative, Grammar, GroupKind, Input, Item, ItemKind, TerminalId, TokenValue, Type};
use crate::lean::Gather;

/// Where an alternative of a group gets its value.
pub enum BodyValue {
    /// From the valued items at these positions: the only one, or a tuple. With none, it is `()`.
    Items(Vec<usize>),
    /// It holds only literals, and gives its text.
    Text,
}

impl Grammar {
    /// `&'input str`, or `&'input [u8]`.
    pub fn text_type(&self) -> Type {
        let bytes = self.header.bytes && matches!(self.input, Input::Text(_));
        Type::new(if bytes { quote!(&'input [u8]) } else { quote!(&'input str) })
    }

    /// `ll1::Span`.
    pub fn span_type(&self) -> Type {
        let krate = &self.header.krate;
        Type::new(quote!(#krate::Span))
    }

    /// The type of a token's value, if it has one.
    pub fn token_type(&self, terminal: TerminalId) -> Option<Type> {
        match &self.terminals[terminal].value {
            TokenValue::None => None,
            TokenValue::Text => Some(self.text_type()),
            TokenValue::Parsed(ty) | TokenValue::Converted { ty, .. } | TokenValue::Payload { ty, .. } => {
                Some(ty.clone())
            }
        }
    }

    /// Whether an item counts as a valued symbol: a typed rule, a named token, a `$` form, or a group of those.
    pub fn is_valued(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Terminal { id, named } => *named && !matches!(self.terminals[*id].value, TokenValue::None),
            ItemKind::Call { rule, .. } => self.rules[*rule].ty.is_some(),
            ItemKind::Span | ItemKind::Leading | ItemKind::Group(_, GroupKind::Spanned | GroupKind::Text) => true,
            ItemKind::Group(body, _) => body.iter().flat_map(|body| &body.items).any(|item| self.is_valued(item)),
            ItemKind::Block(_) | ItemKind::Numbered(_) | ItemKind::Error => false,
        }
    }

    /// The position of the item whose value a rule's alternative with no block passes on.
    ///
    /// That is its only valued symbol or, where it has none, its only group.
    pub fn passed_on(&self, alternative: &Alternative) -> Option<usize> {
        let mut candidates = positions(alternative, |item| self.is_valued(item));
        if candidates.is_empty() {
            candidates = positions(alternative, |item| matches!(item.kind, ItemKind::Group(..)));
        }
        (candidates.len() == 1).then(|| candidates[0])
    }

    /// Where an alternative of a group gets its value.
    pub fn body_value(&self, alternative: &Alternative) -> BodyValue {
        let valued = positions(alternative, |item| self.is_valued(item));
        let symbols = positions(alternative, |item| !matches!(item.kind, ItemKind::Block(_)));
        match symbols[..] {
            _ if !valued.is_empty() => BodyValue::Items(valued),
            [] => BodyValue::Items(symbols),
            [only] => BodyValue::Items(vec![only]),
            _ if alternative.items.iter().all(|item| self.is_literal(item)) => BodyValue::Text,
            _ => BodyValue::Items(Vec::new()),
        }
    }

    /// The type of the value that binding an item gives.
    pub fn item_type(&self, item: &Item) -> Type {
        let unit = || Type::new(quote!(()));
        match &item.kind {
            ItemKind::Terminal { id, .. } if self.gives_text(item) && self.terminals[*id].literal.is_some() => {
                self.text_type()
            }
            ItemKind::Terminal { id, .. } => self.token_type(*id).unwrap_or_else(unit),
            ItemKind::Call { rule, .. } => self.rules[*rule].ty.clone().unwrap_or_else(unit),
            ItemKind::Span => self.span_type(),
            ItemKind::Leading => self.text_type(),
            ItemKind::Group(body, kind) => {
                let (krate, body) = (&self.header.krate, self.body_type(body));
                match kind {
                    GroupKind::Once => body,
                    GroupKind::Optional => Type::new(quote!(#krate::__private::Option<#body>)),
                    GroupKind::Repeated { .. } => Type::new(quote!(#krate::__private::Vec<#body>)),
                    GroupKind::Spanned => tuple_type(&[body, self.span_type()]),
                    GroupKind::Text => self.text_type(),
                }
            }
            ItemKind::Block(_) | ItemKind::Numbered(_) | ItemKind::Error => unit(),
        }
    }

    /// The type of a group's body: that of its first alternative that is not empty.
    pub fn body_type(&self, body: &[Alternative]) -> Type {
        match body.iter().find(|alternative| !alternative.items.is_empty()) {
            Some(alternative) => self.alternative_type(alternative),
            None => tuple_type(&[]),
        }
    }

    /// The type of one alternative of a group.
    pub fn alternative_type(&self, alternative: &Alternative) -> Type {
        match self.body_value(alternative) {
            BodyValue::Text => self.text_type(),
            BodyValue::Items(at) => tuple_type(&at.iter().map(|&at| self.item_type(&alternative.items[at])).into_vec()),
        }
    }

    /// Whether an item is a terminal that stands for its text and not for a declared value.
    pub fn gives_text(&self, item: &Item) -> bool {
        matches!(item.kind, ItemKind::Terminal { .. }) && !self.is_valued(item)
    }

    fn is_literal(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Terminal { id, .. } => self.terminals[*id].literal.is_some(),
            ItemKind::Group(body, _) => body.iter().flat_map(|body| &body.items).all(|item| self.is_literal(item)),
            ItemKind::Block(_) => true,
            _ => false,
        }
    }
}

/// The only type given, or else the tuple of them.
pub fn tuple_type(types: &[Type]) -> Type {
    match types {
        [only] => only.clone(),
        _ => Type::new(quote!((#(#types),*))),
    }
}

fn positions(alternative: &Alternative, test: impl Fn(&Item) -> bool) -> Vec<usize> {
    (0..alternative.items.len()).filter(|&at| test(&alternative.items[at])).into_vec()
}
