//! Which parts of a repaired derivation may be evaluated.
//!
//! A repair is harmless if it leaves out one token, supplies the only literal that fits and no action reads, or skips
//! text beside a rule that has an `$error` alternative, as between statements. Any other damages its part, and so each
//! part around that up to the nearest one with an `$error` alternative.

use alloc::vec;
use alloc::vec::Vec;

use super::derive::{Derivation, Part};
use super::token::Role;
use crate::tables::{Plan, PlanStep};

/// For each part, whether it is damaged. One whose rule has an `$error` alternative does not damage its parent.
pub(super) fn damage(derivation: &Derivation, plans: &[Plan]) -> Vec<bool> {
    let survey = Survey::new(derivation, plans);
    let mut damaged: Vec<bool> = Vec::with_capacity(derivation.parts.len());
    for &part in &derivation.parts {
        let inherits = part.children().any(|child| damaged[child] && !survey.is_covered(derivation.parts[child]));
        damaged.push(inherits || survey.is_damaged(part));
    }
    let root = derivation.root();
    if !root.is_empty() && (survey.has_junk(0, root.start) || survey.has_junk(root.end, survey.last_token())) {
        damaged[derivation.parts.len() - 1] = true;
    }
    damaged
}

struct Survey<'a> {
    derivation: &'a Derivation,
    plans: &'a [Plan],
    /// For each token, whether a rule with an `$error` alternative starts at it or ends before it.
    is_border: Vec<bool>,
}

impl<'a> Survey<'a> {
    fn new(derivation: &'a Derivation, plans: &'a [Plan]) -> Self {
        let mut survey = Survey { derivation, plans, is_border: vec![false; derivation.token_count() as usize] };
        for &part in &derivation.parts[..derivation.parts.len() - 1] {
            if !part.is_empty() && survey.is_covered(part) {
                survey.is_border[part.start as usize] = true;
                survey.is_border[part.end as usize] = true;
            }
        }
        survey
    }

    fn last_token(&self) -> u32 {
        self.derivation.token_count() - 1
    }

    fn plan(&self, part: Part) -> Option<&Plan> {
        part.shape().map(|shape| &self.plans[usize::from(shape.0)])
    }

    fn is_covered(&self, part: Part) -> bool {
        self.plan(part).is_some_and(|plan| plan.on_error.is_some())
    }

    /// Whether `part` itself is damaged, whatever its children are.
    fn is_damaged(&self, part: Part) -> bool {
        let last_role = |part: Part| self.derivation.token_before(part.end).map(|token| token.role);
        let Some(plan) = self.plan(part) else {
            return matches!(self.derivation.token(part.start).role, Role::Guessed | Role::Illegal);
        };
        let children = &self.derivation.parts[part.children()];
        let reads_invented = plan.steps.iter().any(|&step| match step {
            PlanStep::Read(_, after) => {
                children[..after.into()].last().is_some_and(|&child| last_role(child) == Some(Role::Implied))
            }
            _ => false,
        });
        let solid = || children.iter().filter(|child| !child.is_empty());
        reads_invented || solid().zip(solid().skip(1)).any(|(left, right)| self.has_junk(left.end, right.start))
    }

    /// Whether harmful text is left out in the gap `from..to`.
    fn has_junk(&self, from: u32, to: u32) -> bool {
        let (from, to) = (from as usize, to as usize);
        let is_beside_cover = self.is_border[from] || self.is_border[to];
        !is_beside_cover && self.derivation.tokens.list[from..to].iter().any(|token| token.role == Role::Junk)
    }
}
