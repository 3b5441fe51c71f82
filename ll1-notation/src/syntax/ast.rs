//! The surface syntax: generic rules are still templates, and terminals have no ids yet.

use proc_macro2::{Ident, Span, TokenStream};

use crate::diagnostic::Site;
use crate::index::{IndexVec, id};
use crate::written::{
    Code, Fixity, Fragment, GroupKind, Header, Included, Matcher, Pattern, TokenValue, Type, Variable,
};

id! {
    /// A rule as declared, generic or not.
    pub struct TemplateId;
}

/// All the declarations of a grammar.
pub struct File {
    pub header: Header,
    pub lexemes: Vec<Lexeme>,
    /// The name of each `mode` block.
    pub modes: Vec<Ident>,
    pub external: Option<Extern>,
    pub templates: IndexVec<TemplateId, Template>,
    pub start: Option<TemplateId>,
    pub included: Vec<Included>,
    pub actions: Vec<Action>,
    /// The precedence levels and, with no fixity, the `greedy` declarations.
    pub levels: Vec<(Option<Fixity>, Vec<Item>)>,
    pub reserved: Vec<Item>,
    pub fragments: Vec<Fragment>,
    /// Whether a declaration could not be read, so that whatever is missing may have been in it.
    pub damaged: bool,
    /// Whether there is a mistake outside the alternatives of rules.
    pub misread: bool,
    pub has_epsilon: bool,
}

/// A `token` or a `skip`.
pub struct Lexeme {
    pub is_skip: bool,
    pub label: Option<String>,
    pub name: Option<Ident>,
    pub mode: Option<Ident>,
    pub value: TokenValue,
    pub matcher: Matcher,
    pub scanner: Option<TokenStream>,
    pub switch: Option<Switch>,
    pub site: Site,
}

pub enum Switch {
    Push(Ident),
    Pop,
    PopPush(Ident),
}

/// `extern Type { … }`.
pub struct Extern {
    pub ty: Type,
    pub tokens: Vec<ExternToken>,
}

/// One entry of an [`Extern`]. It has a name or a literal.
pub struct ExternToken {
    pub label: Option<String>,
    pub name: Option<Ident>,
    pub literal: Option<Vec<u8>>,
    pub value: TokenValue,
    pub pattern: TokenStream,
    pub guard: Option<TokenStream>,
    /// The variables that only the guard needs.
    pub tested: Vec<Ident>,
    pub site: Site,
}

/// All that is declared under one rule name.
pub struct Template {
    pub name: Ident,
    /// Its `pub`.
    pub public: Option<Span>,
    pub label: Option<String>,
    pub inline: bool,
    pub parameters: Vec<Ident>,
    pub arguments: Vec<Variable>,
    pub ty: Option<Type>,
    pub alternatives: Vec<Alternative>,
    /// Whether an alternative was left out.
    pub damaged: bool,
}

pub struct Alternative {
    pub items: Vec<Item>,
    pub guards: Vec<Guard>,
    /// The argument of its `#[level(…)]`.
    pub level: Option<Item>,
    pub prefer: Option<(u32, Site)>,
    pub site: Site,
}

/// `$not( … )`.
pub struct Guard {
    /// How many items stand before it.
    pub before: usize,
    pub terminals: Vec<Item>,
    pub site: Site,
}

pub struct Item {
    pub binding: Option<Pattern>,
    pub form: Form,
    pub site: Site,
}

/// What an [`Item`] is.
pub enum Form {
    End,
    Token(String),
    Literal(Vec<u8>),
    /// A name that is neither a rule nor a token, in a level or in `#[level(…)]`.
    LevelName(String),
    /// A generic parameter of the enclosing rule, by position.
    Parameter(usize),
    Call {
        template: TemplateId,
        generics: Vec<Item>,
        arguments: Vec<Code>,
    },
    /// The separator stands beside `kind`, which has none yet.
    Group {
        body: Vec<Alternative>,
        kind: GroupKind,
        separator: Option<Box<Item>>,
    },
    Block(Code),
    Numbered(u32),
    Span,
    Leading,
    Error,
}

impl Item {
    /// Where it first holds Rust code.
    pub fn first_code(&self) -> Option<Site> {
        let mut found = None;
        self.walk(&mut |item| match &item.form {
            Form::Block(_) => found = found.or(Some(item.site)),
            Form::Call { arguments, .. } if !arguments.is_empty() => found = found.or(Some(item.site)),
            _ => {}
        });
        found
    }

    /// Visits this item and all those inside it, generic arguments and separators included.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        visit(self);
        match &self.form {
            Form::Call { generics, .. } => generics.iter().for_each(|item| item.walk(visit)),
            Form::Group { body, separator, .. } => {
                body.iter().flat_map(|body| &body.items).chain(separator.as_deref()).for_each(|item| item.walk(visit));
            }
            _ => {}
        }
    }
}

/// The definition of a numbered action.
pub struct Action {
    pub number: u32,
    pub pops: Vec<(TokenStream, Type)>,
    pub lookahead: Option<(TokenStream, Item)>,
    /// Whether its block mentions a variable of the pattern before `@`.
    pub reads_token: bool,
    pub result: Option<Type>,
    pub body: Code,
    pub site: Site,
}
