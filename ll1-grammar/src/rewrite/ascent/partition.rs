//! Decides which rules ascend: those that factoring failed on, and the callers that they cannot do without.
//!
//! Only a whole lowered rule can ascend. So a failure in one of the parts that the rewriting made of a rule spreads to
//! all that call the part, up to the whole rules.

use super::cores::Callee;
use super::facts::Facts;
use crate::graph::{Graph, close_sets, reachable};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::rewrite::base;
use crate::rewrite::factor::Factored;
use crate::rewrite::states::{CallSite, State, add_follow, call_sites, state_of};
use crate::rewritten::{Reason, RuleId};
use crate::terminal_set::TerminalSet;

pub struct Partition<'a> {
    factored: &'a Factored,
    /// How many whole rules and entries there are. Their states come first.
    whole: usize,
    calls: Graph<RuleId>,
    /// Why each factored state is given up, if it is.
    given_up: IndexVec<RuleId, Option<Reason>>,
}

/// The calls that the descending rules make.
pub struct Descent {
    sites: Vec<CallSite>,
    follow: IndexVec<RuleId, TerminalSet>,
    /// The ascending rules that they call, and the entries that ascend.
    pub starts: Vec<base::RuleId>,
}

impl Descent {
    /// What may follow a call of `rule`.
    pub fn follow(&self, rule: base::RuleId) -> &TerminalSet {
        &self.follow[state_of(rule)]
    }
}

impl<'a> Partition<'a> {
    pub fn new(factored: &'a Factored, whole: usize) -> Self {
        let (calls, given_up) = (factored.states.map(State::successors), factored.states.map(|_| None));
        let mut partition = Partition { factored, whole, calls, given_up };
        partition
            .give_up(factored.conflicts.iter().map(|conflict| (state_of(conflict.rule), conflict.reason)).into_vec());
        partition
    }

    fn give_up(&mut self, mut pending: Vec<(RuleId, Reason)>) {
        let mut callers = self.calls.map(|_| Vec::new());
        self.calls.entries().for_each(|(id, callees)| callees.iter().for_each(|&callee| callers[callee].push(id)));
        pending.reverse();
        while let Some((state, reason)) = pending.pop() {
            if self.given_up[state].is_none() {
                self.given_up[state] = Some(reason);
                let is_part = state.index() >= self.whole;
                pending.extend(callers[state].iter().filter(|_| is_part).map(|&caller| (caller, reason)));
            }
        }
    }

    /// Why `rule` ascends, if it does.
    pub fn reason(&self, rule: base::RuleId) -> Option<Reason> {
        self.given_up[state_of(rule)]
    }

    /// Whether `rule` has a factored form. One that is only ever part of another's left recursion has none.
    fn descends(&self, rule: base::RuleId) -> bool {
        self.reason(rule).is_none() && !self.factored.states[state_of(rule)].choices.is_empty()
    }

    /// How an ascending state can call `rule`.
    pub fn callee(&self, rule: base::RuleId, facts: &Facts) -> Option<Callee> {
        if self.reason(rule).is_some() {
            return Some(Callee { ascends: true, open_end: facts.loops[rule].clone() });
        }
        self.descends(rule).then(|| Callee { ascends: false, open_end: self.factored.open[rule].all.clone() })
    }

    /// Which factored rules the ascending ones will call is not known yet, so all are taken to be called.
    pub fn descent(&self, facts: &Facts, entries: &[base::RuleId]) -> Descent {
        let (states, mut follow) = (&self.factored.states, self.calls.map(|_| TerminalSet::default()));
        let roots = facts.follow.ids().filter(|&rule| self.descends(rule) || entries.contains(&rule)).into_vec();
        roots.iter().for_each(|&rule| follow[state_of(rule)] = facts.follow[rule].clone());
        let kept = |(id, callees): (RuleId, &Vec<RuleId>)| {
            if self.given_up[id].is_none() { callees.clone() } else { Vec::new() }
        };
        let live = reachable(&self.calls.entries().map(kept).collect(), roots.into_iter().map(state_of));
        let sites = call_sites(states, &|id| live[id] && self.given_up[id].is_none());
        add_follow(&sites, &mut follow);
        let starts = facts.follow.ids().filter(|&rule| live[state_of(rule)] && self.reason(rule).is_some()).into_vec();
        Descent { sites, follow, starts }
    }

    /// Makes each rule ascend that calls one of the starts in front of the terminals that `needs` gives for it.
    ///
    /// Says whether there was any.
    pub fn take_in_callers(&mut self, descent: &Descent, needs: &[TerminalSet]) -> bool {
        let (mut needed, mut tails) = (self.calls.map(|_| TerminalSet::default()), self.calls.map(|_| Vec::new()));
        descent.starts.iter().zip(needs).for_each(|(&rule, terminals)| needed[state_of(rule)] = terminals.clone());
        descent.sites.iter().filter(|site| site.is_last).for_each(|site| tails[site.caller].push(site.callee));
        close_sets(&tails, &mut needed);
        let clashes = |site: &&CallSite| {
            needed[site.callee].meets(&site.after)
                || (site.is_last && needed[site.callee].meets(&descent.follow[site.caller]))
        };
        let callers = descent.sites.iter().filter(clashes).map(|site| (site.caller, Reason::EndsAscent)).into_vec();
        let is_any = !callers.is_empty();
        self.give_up(callers);
        is_any
    }
}
