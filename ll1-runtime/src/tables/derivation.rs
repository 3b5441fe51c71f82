//! What it takes to build the derivation of the written grammar, and to run actions over it.

use super::{ActionId, ShapeId, Terminal, WrittenId};

/// An alternative of a written rule or of a group, as a node of a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many terminals and rules it holds.
    pub children: u16,
    /// The rule that it belongs to. A group has none, and gets no node in the tree.
    pub written: Option<WrittenId>,
}

/// What it takes to rebuild the derivation of the written grammar.
#[derive(Clone, Copy, Debug)]
pub struct Shapes {
    /// All the alternatives.
    pub shapes: &'static [Shape],
    /// The names of the skips that have one.
    pub skips: &'static [&'static str],
}

/// One step in evaluating an alternative.
#[derive(Clone, Copy, Debug)]
pub enum PlanStep {
    /// Evaluates the rule or group at this position.
    Child(u16),
    /// Runs an action that stands after this many children. It is told the last token before that place.
    Act(ActionId, u16),
    /// As `Act`, for an action that takes the text or value of that token. It never runs on one that recovery made up.
    Read(ActionId, u16),
}

/// How to evaluate an alternative over a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The steps, in the order of evaluation.
    pub steps: &'static [PlanStep],
    /// The `$error` alternative of the same rule. Its actions are told the span of the whole node as the last token.
    pub on_error: Option<ShapeId>,
    /// Whether the rule leaves older values alone. Only then can `on_error` stand in for a half-evaluated node.
    pub closed: bool,
}

/// How a token gets its value, where that can fail.
#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    /// The kind of token.
    pub terminal: Terminal,
    /// The actions that convert it. They take nothing from the stacks that they did not put there.
    pub actions: &'static [ActionId],
    /// Whether `parse` runs them, where it does, before it looks at the next token.
    pub is_prompt: bool,
    /// Whether it also runs them on each such token.
    pub is_certain: bool,
}

/// What it takes to run actions over a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Actions {
    /// The alternatives.
    pub shapes: &'static Shapes,
    /// The plan of each.
    pub plans: &'static [Plan],
    /// The conversions that `parse` may fail in before it meets a syntax error.
    pub conversions: &'static [Conversion],
    /// The numbers of the other such actions, in order. A conversion that is not certain is here too.
    pub fallible: &'static [u16],
    /// Whether any action reads `$leading`.
    pub reads_leading: bool,
}

impl Actions {
    pub(crate) fn conversion(&self, terminal: Terminal) -> Option<&Conversion> {
        self.conversions.iter().find(|conversion| conversion.terminal == terminal)
    }
}
