//! Symbolic values, such as `#1(7, 8)`. They share their parts, so each action adds only its own operands.

use ll1_runtime::Span;

use crate::index::{IndexVec, id};
use crate::lowered::{Block, BlockId, Grammar, Role, StackId};

id! {
    /// A value: an index of [`Terms`].
    pub struct Value;
}

/// What a value stands for.
#[derive(Clone, Debug)]
pub enum Term {
    /// Text of the input, or the value of the token there.
    Text(Span),
    /// Text from the grammar.
    Fixed(String),
    /// A span.
    Span(Span),
    /// What the user's code gave.
    Result {
        /// A position in [`Terms::runs`].
        run: usize,
        /// Which of its results; only arguments have several.
        result: usize,
    },
    /// A `mut` binding after this code, which may have changed it.
    Changed(Value, BlockId),
    /// A field of a tuple that the user's code gave.
    Field(Value, usize),
    /// A tuple.
    Tuple(Vec<Value>),
    /// An `Option`.
    Option(Option<Value>),
    /// A `Vec`.
    List(Vec<Value>),
    /// An open list: the stack of its items, and where they begin.
    Mark(StackId, usize),
    /// Where a symbol began, unless it matched nothing.
    Start(Option<usize>),
}

/// All the values of one parse.
pub struct Terms<'g> {
    grammar: &'g Grammar,
    terms: IndexVec<Value, Term>,
    /// The pieces of the user's code that have run, in order, each with a value for each of its inputs.
    pub runs: Vec<(BlockId, Vec<Value>)>,
}

/// What is yet to be written of a value.
enum Piece {
    Text(String),
    Value(Value),
    /// The items of a list from this position on.
    Items(Value, usize),
}

impl<'g> Terms<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        Terms { grammar, terms: IndexVec::default(), runs: Vec::new() }
    }

    pub(super) fn add(&mut self, term: Term) -> Value {
        self.terms.push(term)
    }

    /// A value as text, cut off with `…` after `limit` characters. A token shows as its text in `source`.
    pub fn show(&self, value: Value, source: &[u8], limit: usize) -> String {
        let (mut shown, mut room, mut pending) = (String::new(), limit, vec![Piece::Value(value)]);
        while let Some(piece) = pending.pop() {
            let pieces = match piece {
                Piece::Text(text) => {
                    shown.extend(text.chars().take(room));
                    match room.checked_sub(text.chars().count()) {
                        Some(left) => room = left,
                        None => return shown + "…",
                    }
                    continue;
                }
                Piece::Value(value) => self.pieces(value, source, room),
                Piece::Items(whole, at) => match self.parts(whole).get(at) {
                    Some(&part) => {
                        vec![text(if at > 0 { ", " } else { "" }), Piece::Value(part), Piece::Items(whole, at + 1)]
                    }
                    None => continue,
                },
            };
            pending.extend(pieces.into_iter().rev());
        }
        shown
    }

    fn parts(&self, value: Value) -> &[Value] {
        match &self[value] {
            Term::Result { run, .. } => &self.runs[*run].1,
            Term::Tuple(parts) | Term::List(parts) => parts,
            Term::Option(part) => part.as_slice(),
            _ => &[],
        }
    }

    fn pieces(&self, value: Value, source: &[u8], room: usize) -> Vec<Piece> {
        let around = |open: &str, close: &str| vec![text(open), Piece::Items(value, 0), text(close)];
        match &self[value] {
            Term::Text(span) => {
                let end = span.end.min(span.start.saturating_add(room.saturating_add(1).saturating_mul(4)));
                vec![text(&String::from_utf8_lossy(source.get(span.start..end).unwrap_or_default()))]
            }
            Term::Fixed(fixed) => vec![text(fixed)],
            Term::Span(span) => vec![text(&format!("{}..{}", span.start, span.end))],
            Term::Result { run, result } => {
                let block = &self.grammar.blocks[self.runs[*run].0];
                match block.role {
                    _ if is_identity(block) => around("", ""),
                    Role::Action(number) | Role::Lookahead(number) => around(&format!("#{number}("), ")"),
                    Role::Arguments if block.bodies.len() > 1 => around("arguments(", &format!(").{result}")),
                    Role::Arguments => around("argument(", ")"),
                    Role::Conversion(_) | Role::Identity => around("", ""),
                }
            }
            Term::Changed(before, _) => vec![Piece::Value(*before), text("'")],
            Term::Field(whole, field) => vec![Piece::Value(*whole), text(&format!(".{field}"))],
            Term::Tuple(_) => around("(", ")"),
            Term::Option(Some(_)) => around("Some(", ")"),
            Term::Option(None) => vec![text("None")],
            Term::List(_) => around("[", "]"),
            Term::Mark(..) => vec![text("[…")],
            Term::Start(start) => vec![text(&start.map_or("@".to_owned(), |start| format!("@{start}")))],
        }
    }
}

impl std::ops::Index<Value> for Terms<'_> {
    type Output = Term;

    fn index(&self, value: Value) -> &Term {
        &self.terms[value]
    }
}

fn text(text: &str) -> Piece {
    Piece::Text(text.to_owned())
}

/// Whether the code only names its one input, as `#3(n @ intlit) -> i64 { n }` does.
fn is_identity(block: &Block) -> bool {
    let ([input], [(code, _)]) = (&block.inputs[..], &block.bodies[..]) else { return false };
    code.tokens.to_string().trim_matches(['{', '}', ' ']) == input.pattern.to_string()
}
