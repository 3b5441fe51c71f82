//! The grammar as the user wrote it, with names resolved and generic rules instantiated.

mod included;
mod levels;
mod lexicon;
mod rust;
mod values;

pub use included::*;
pub use levels::*;
pub use lexicon::*;
pub use rust::*;
pub use values::*;

use proc_macro2::{Ident, Span, TokenStream};

use crate::diagnostic::Site;
use crate::index::{IndexVec, id};

id! {
    /// A written rule, or one instance of a generic rule.
    pub struct RuleId;
}

id! {
    /// The definition of a numbered action.
    pub struct NumberedId;
}

/// A whole grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// The struct and what belongs to all its methods.
    pub header: Header,
    /// The terminals. The first is [`TerminalId::EOF`].
    pub terminals: IndexVec<TerminalId, Terminal>,
    /// Where tokens come from.
    pub input: Input,
    /// The rules.
    pub rules: IndexVec<RuleId, Rule>,
    /// The methods that parse. The first is `parse`. No entry rule has arguments.
    pub entries: Vec<Entry>,
    /// The numbered actions. A grammar that has some has no blocks, bindings, arguments or `$span`s.
    pub numbered: IndexVec<NumberedId, NumberedAction>,
    /// The precedence levels, loosest first.
    pub levels: Vec<Level>,
    /// The `greedy` terminals.
    pub greedy: Vec<(TerminalId, Site)>,
    /// The `reserved` terminals, which a `#[contextual]` lexer considers everywhere.
    pub reserved: Vec<(TerminalId, Site)>,
    /// The `fragment`s, in the order written. No two have one name.
    pub fragments: Vec<Fragment>,
    /// The names of the named skips.
    pub skips: IndexVec<SkipId, Ident>,
    /// The files that it includes, directly or not.
    pub included: Vec<Included>,
    /// Whether a mistake outside the alternatives leaves doubt about which rules and levels were meant.
    pub misread: bool,
    /// Whether `ε` stands in it.
    pub has_epsilon: bool,
}

impl Grammar {
    /// The included file that holds `span`. Nothing means the grammar's own text.
    pub fn file_of(&self, span: Span) -> Option<&Included> {
        self.included.iter().find(|file| file.holds(span))
    }
}

/// The struct declaration, with `param` and `error`.
#[derive(Clone, Debug)]
pub struct Header {
    /// The attributes that are not ours: doc comments, derives, lint levels.
    pub attributes: Vec<TokenStream>,
    /// `pub`, or the like.
    pub visibility: TokenStream,
    /// The struct's name.
    pub name: Ident,
    /// Its generics and `where` clause.
    pub generics: Generics,
    /// The path of the `ll1` crate.
    pub krate: TokenStream,
    /// `#[bytes]`.
    pub bytes: bool,
    /// `#[ignore_case]`, in either form.
    pub ignore_case: bool,
    /// `#[ignore_case(unicode)]`.
    pub unicode_case: bool,
    /// `#[contextual]`.
    pub contextual: bool,
    /// `#[top_down]`.
    pub top_down: bool,
    /// The limit in `#[max_height(…)]`.
    pub max_height: Option<u32>,
    /// `#[deferred]`.
    pub deferred: bool,
    /// The `param`s, in order.
    pub params: Vec<Variable>,
    /// The declared `error` type.
    pub error: Option<Type>,
    /// The lint levels set on other declarations, inner ones first.
    pub lints: Vec<Lints>,
}

/// The lint levels set on one declaration.
#[derive(Clone, Debug)]
pub struct Lints {
    /// Its attributes, such as `#[allow(unused)]`.
    pub attributes: TokenStream,
    /// Where each of its tokens stands.
    pub tokens: Vec<Span>,
}

/// A way into the grammar.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The rule that must match the whole input.
    pub rule: RuleId,
    /// What follows `parse` in the method's name: nothing for the start rule, else such as `_type_name`.
    pub suffix: String,
}

/// All the alternatives written under one name.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The name as declared: `Comma` for each instance of `Comma<X>`.
    pub ident: Ident,
    /// The name for messages: `Comma<Expr>`.
    pub name: String,
    /// What `#[label(…)]` calls it in the parser's messages.
    pub label: Option<String>,
    /// Whether it is an instance of a generic rule.
    pub is_generic: bool,
    /// `#[inline]`: its blocks have no side effects.
    pub inline: bool,
    /// Its arguments.
    pub arguments: Vec<Variable>,
    /// The type of its value, unless that is `()`. With numbered actions only entry rules have one, from the stack check.
    pub ty: Option<Type>,
    /// Its alternatives.
    pub alternatives: Vec<Alternative>,
    /// Whether an alternative was left out because of a mistake.
    pub damaged: bool,
}

impl Rule {
    /// Visits all its items, those inside groups included.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        self.alternatives.iter().flat_map(|alternative| &alternative.items).for_each(|item| item.walk(visit));
    }
}

/// One alternative of a rule or group.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// What it holds.
    pub items: Vec<Item>,
    /// Its `$not( … )`s, left to right.
    pub guards: Vec<Guard>,
    /// The level that its `#[level(…)]` gives it.
    pub level: Option<LevelId>,
    /// What that attribute cites.
    pub cited: Option<Citation>,
    /// The rank in its `#[prefer]`, and where that stands.
    pub prefer: Option<(u32, Site)>,
    /// Where it stands; for an empty one, the `->` or `|` before it.
    pub site: Site,
}

impl Alternative {
    /// An alternative with no guard and no attribute.
    pub fn new(items: Vec<Item>, site: Site) -> Alternative {
        Alternative { items, guards: Vec::new(), level: None, cited: None, prefer: None, site }
    }

    /// Visits this alternative, and then those of the groups inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Alternative)) {
        visit(self);
        for item in &self.items {
            if let ItemKind::Group(body, _) = &item.kind {
                body.iter().for_each(|inner| inner.walk(visit));
            }
        }
    }

    /// Whether this is an `$error` alternative.
    pub fn is_error(&self) -> bool {
        self.items.iter().any(|item| matches!(item.kind, ItemKind::Error))
    }
}

/// A symbol or action in an alternative.
#[derive(Clone, Debug)]
pub struct Item {
    /// The pattern before its colon.
    pub binding: Option<Pattern>,
    /// What it is.
    pub kind: ItemKind,
    /// Where it stands, without the binding.
    pub site: Site,
}

impl Item {
    /// Whether it is a terminal, a use of a rule or a group.
    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, ItemKind::Terminal { .. } | ItemKind::Call { .. } | ItemKind::Group(..))
    }

    /// Visits this item, and then those inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        visit(self);
        if let ItemKind::Group(body, _) = &self.kind {
            body.iter().flat_map(|alternative| &alternative.items).for_each(|item| item.walk(visit));
        }
    }
}

/// The kinds of [`Item`].
#[derive(Clone, Debug)]
pub enum ItemKind {
    /// A terminal.
    Terminal {
        /// Which.
        id: TerminalId,
        /// Whether it is used by its name, which makes it a valued symbol, and not by its text.
        named: bool,
    },
    /// A use of a rule.
    Call {
        /// Which.
        rule: RuleId,
        /// An expression for each of the rule's arguments.
        arguments: Vec<Code>,
    },
    /// `$( … )` in any of its forms.
    Group(Vec<Alternative>, GroupKind),
    /// An inline action, braces included.
    Block(Code),
    /// `#k`.
    Numbered(NumberedId),
    /// `$span`.
    Span,
    /// `$leading`.
    Leading,
    /// `$error`. Only `$span`, `$leading` and actions stand with it.
    Error,
}

/// What a group does with its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GroupKind {
    /// `$( … )`.
    Once,
    /// `$( … )?`.
    Optional,
    /// `$( … )*` or `$( … )+`. The body cannot be empty.
    Repeated {
        /// Whether it is `+`.
        at_least_once: bool,
        /// The terminal between repeats.
        separator: Option<TerminalId>,
    },
    /// `$spanned( … )`.
    Spanned,
    /// `$text( … )`.
    Text,
}

/// `#k(a: A, n @ token) -> C { … }`.
#[derive(Clone, Debug)]
pub struct NumberedAction {
    /// The `k`.
    pub number: u32,
    /// What it pops, deepest first.
    pub pops: Vec<(TokenStream, Type)>,
    /// The pattern for the lookahead token's value, and the terminal that stands directly after each use.
    pub lookahead: Option<(TokenStream, TerminalId)>,
    /// Whether its block mentions a variable of that pattern. If not, the token is never converted.
    pub reads_token: bool,
    /// What it pushes.
    pub result: Option<Type>,
    /// Its block, braces included.
    pub body: Code,
    /// Where its head stands.
    pub site: Site,
}
