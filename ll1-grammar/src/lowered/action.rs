//! Actions: the user's code, and the bookkeeping around it, as operations on typed stacks.

use proc_macro2::TokenStream;

use crate::diagnostic::Site;
use crate::index::id;
use crate::written::{Code, TerminalId, Type};

id! {
    /// An action. Equal actions have one id, so alternatives that share one can be factored.
    pub struct ActionId;
}

id! {
    /// A piece of the user's code.
    pub struct BlockId;
}

id! {
    /// A stack.
    pub struct StackId;
}

/// What a stack holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stack {
    /// Values of one type.
    Values(Type),
    /// The items of all open lists of one type. Only the list operations touch it.
    Items(Type),
    /// For each open list, where its items begin.
    Marks,
    /// Offsets at which symbols began, or `usize::MAX` for a symbol that matched nothing.
    Starts,
}

/// A value on a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The stack.
    pub stack: StackId,
    /// How many values of that stack lie above it before the action.
    pub depth: usize,
    /// Whether it is still in its place after the action.
    pub keep: bool,
}

/// Takes values from the stacks, computes, and pushes the results.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    /// The operands, in the order that `operation` lists them.
    pub takes: Vec<Place>,
    /// What it computes.
    pub operation: Operation,
    /// The stack of each result, in the order pushed.
    pub gives: Vec<StackId>,
}

/// What an action computes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Runs the user's code on a value for each of its inputs. Operands beyond those are dropped after it.
    Run {
        /// The code.
        block: BlockId,
        /// Whether the last operand is the start of the alternative, where an error from the code is to point.
        located: bool,
    },
    /// Gives the value of the last token, which is this terminal.
    Token(TerminalId),
    /// Gives the text of the last token.
    TokenText,
    /// Gives a fixed text: that of literals, where tokens come from an `extern` lexer.
    Fixed(String),
    /// Drops its operands.
    Drop,
    /// Gives its operand unchanged, under another spelling of its type. The block checks that the types agree.
    Retype(BlockId),
    /// Gives the tuple of its operands.
    Tuple,
    /// Gives each field of a tuple.
    Split,
    /// Gives `Some(operand)`.
    Some,
    /// Gives `None`.
    None,
    /// Gives an empty `Vec`.
    EmptyList,
    /// Opens a list on this [`Stack::Items`] with its operand as the first item, and gives the mark.
    OpenList(StackId),
    /// Adds its operand to the newest list.
    Append(StackId),
    /// Takes a mark, and gives the items since as a `Vec`.
    CloseList(StackId),
    /// Gives the start of the last token.
    TokenStart,
    /// Gives the least of the starts that it takes, or `usize::MAX` for none.
    EarliestStart,
    /// Takes a start, and gives the span from there to the end of the last token.
    Span,
    /// Takes a start, and gives the text from there to the end of the last token.
    Text,
    /// Takes a start, and gives the skipped text in front of it. It does not look at the last token.
    Leading,
}

/// The user's code as a function.
#[derive(Clone, Debug)]
pub struct Block {
    /// What it is for.
    pub role: Role,
    /// Its inputs.
    pub inputs: Vec<Input>,
    /// Bindings of tokens that no code mentions. They get no value, and exist for rustc's `unused_variables`.
    pub unread: Vec<TokenStream>,
    /// Borrows of the inputs that other code shares, so that this part of their life draws no `unused` warning.
    pub touches: Vec<TokenStream>,
    /// An expression for each result; several only for the arguments of a rule.
    pub bodies: Vec<(Code, Option<Type>)>,
    /// The `param`s that it mentions, by position.
    pub params: Vec<usize>,
    /// Whether it may end in an error.
    pub fallible: bool,
    /// Whether it holds a `return`.
    pub returns: bool,
    /// Where it first stands.
    pub site: Site,
}

/// What a [`Block`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// An action, with the number that the user or the macro gave it.
    Action(u32),
    /// A numbered action written before the terminal whose value is its last input.
    Lookahead(u32),
    /// The arguments of a rule.
    Arguments,
    /// The conversion of a token, from its text.
    Conversion(TerminalId),
    /// An identity function, for [`Operation::Retype`].
    Identity,
}

/// An input of a [`Block`].
#[derive(Clone, Debug)]
pub struct Input {
    /// The pattern that binds it.
    pub pattern: TokenStream,
    /// Its type.
    pub ty: Type,
    /// The variable that is handed back after the code has run, where later code needs it.
    pub returned: Option<proc_macro2::Ident>,
    /// What the code may do to it.
    pub change: Change,
}

impl Input {
    /// Whether `code` is this input's name and nothing else.
    pub fn is_all_of(&self, code: &Code) -> bool {
        self.pattern.clone().into_iter().last().is_some_and(|name| name.to_string() == code.tokens.to_string())
    }
}

/// What code may do to a binding, as far as `#[max_height]` needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Nothing: it is not `mut`.
    None,
    /// Add the other inputs to it, as `list.push(item)` does.
    Extended,
    /// Put a new value in its place, which may hold the old one.
    Replaced,
}
