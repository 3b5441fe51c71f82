//! Makes the rewritten grammar of the states that the entries reach: numbers and names them, and fills their rows.

use super::base::{self, DeferredId, Kind};
use super::late::Late;
use super::nesting::mark_levels;
use super::states::{Role, State, States, add_follow, call_sites, state_of};
use crate::graph::{Components, Derivation, Graph, cheapest, reachable};
use crate::index::{Id, IndexVec, Interner};
use crate::lean::{Gather, sort_by_key};
use crate::rewritten::{self, Grammar, Production, ProductionId, ResumeId, Rule, RuleId, Step, Tag, TagId, callees};
use crate::terminal_set::TerminalSet;
use crate::{lowered, written};

/// `tags` gives the rule that each tag is about.
pub fn finish(
    mut states: States,
    tags: &IndexVec<TagId, base::RuleId>,
    late: Late,
    lowered: &lowered::Grammar,
) -> Grammar {
    let base = late.grammar;
    mark_levels(&mut states);
    let live = reachable(&states.map(State::successors), base.entries.iter().map(|&entry| state_of(entry)));
    let root = |id: RuleId| &base.rules[states[id].root];
    let (frames, mut rules): (Vec<_>, Vec<_>) =
        states.ids().filter(|&id| live[id]).partition(|&id| matches!(states[id].role, Role::Frame));
    sort_by_key(&mut rules, |&id| {
        (root(id).kind == Kind::Entry, lowered.rules[root(id).origin].owner, root(id).origin)
    });
    let mut numbers = states.map(|_| 0);
    [&rules, &frames].into_iter().flat_map(|ids| ids.iter().enumerate()).for_each(|(at, &id)| numbers[id] = at);

    let (begins, follow) = (beginnings(&states, base, lowered), follow_sets(&states, &live));
    let mut productions = Productions { late, numbers: &numbers, all: IndexVec::default(), shared: Default::default() };
    let (mut grammar, mut primes) = (Grammar::default(), lowered.rules.map(|_| 0));
    let shortest = shortest_choices(&states, &live);
    for id in rules {
        let (state, origin) = (&states[id], &lowered.rules[root(id).origin]);
        let is_whole = id.index() < lowered.rules.len();
        let suffix = match root(id).kind {
            _ if is_whole => String::new(),
            Kind::Entry if id == state_of(state.root) => "$".to_owned(),
            _ => next_prime(&mut primes[root(id).origin]),
        };
        let (first, mut own, mut empty) = (state.first(), Vec::new(), None);
        for choice in &state.choices {
            let is_empty = choice.nullable && empty.is_none();
            let passes =
                if is_empty { follow[id].without(&first).without(&state.refused) } else { choice.passes.clone() };
            own.push(productions.add(state, &choice.steps, choice.first.clone(), passes));
            empty = empty.or(own.last().copied().filter(|_| is_empty));
        }
        let (kind, forced) = match &state.role {
            Role::Ascending(own) => {
                (rewritten::Kind::Ascending { items: own.items.clone(), is_guarded: own.is_guarded }, Some(&own.forced))
            }
            Role::Filler(steps) => (rewritten::Kind::Filler, Some(steps)),
            Role::Descending | Role::Frame => (rewritten::Kind::Descending, None),
        };
        let chosen = forced.map_or(shortest[id], |forced| state.choices.iter().position(|it| it.steps == *forced));
        let unchosen =
            || productions.add(state, forced.map_or(&[], |steps| steps), Default::default(), Default::default());
        grammar.rules.push(Rule {
            name: format!("{}{suffix}", origin.name),
            owner: origin.owner,
            kind,
            begins: begins[id],
            is_whole,
            shortest: chosen.map_or_else(unchosen, |at| own[at]),
            productions: own,
            empty,
            first,
            follow: if state.descends() { follow[id].clone() } else { TerminalSet::default() },
            refused: state.refused.clone(),
        });
    }
    for frame in frames.into_iter().map(|id| &states[id]) {
        let row = frame.choices.iter().filter_map(|choice| {
            Some((choice.tag?, productions.add(frame, &choice.steps, Default::default(), Default::default())))
        });
        grammar.resumes.push(row.into_vec());
    }
    let columns = columns(&grammar.resumes, tags.len());
    let name = |rule: base::RuleId| lowered.rules[base.rules[rule].origin].name.clone();
    grammar.tags = tags.entries().map(|(id, &rule)| Tag { name: name(rule), column: columns[id] }).collect();
    grammar.entries = base.entries.iter().map(|&entry| RuleId::new(numbers[state_of(entry)])).into_vec();
    Grammar { productions: productions.all, ..grammar }
}

/// The productions, with the final ids in their steps.
struct Productions<'a> {
    late: Late<'a>,
    /// The position of each state among the rules, or among the resumes.
    numbers: &'a IndexVec<RuleId, usize>,
    all: IndexVec<ProductionId, Production>,
    /// Those that several owners may have, and the position of each in `all`.
    shared: (Interner<ProductionId, Production>, IndexVec<ProductionId, ProductionId>),
}

impl Productions<'_> {
    fn add(&mut self, owner: &State, steps: &[Step], first: TerminalSet, passes: TerminalSet) -> ProductionId {
        let mut steps = steps.to_vec();
        for step in steps.iter_mut().rev() {
            match step {
                Step::Call { rule, .. } => *rule = RuleId::new(self.numbers[*rule]),
                Step::Resume(frame) => *frame = ResumeId::new(self.numbers[RuleId::new(frame.index())]),
                Step::Defer(run) => {
                    let symbols = &self.late.grammar.deferred[DeferredId::new(run.index())];
                    let steps = symbols.iter().filter_map(|&symbol| self.late.step(symbol, &[])).into_vec();
                    *run = self.share(Production { steps, ..Production::default() });
                }
                _ => {}
            }
        }
        let production = Production { steps, first, passes };
        // The fast path moves the opening of a list out of a descending rule, which must so own its productions.
        if owner.descends() { self.all.push(production) } else { self.share(production) }
    }

    fn share(&mut self, production: Production) -> ProductionId {
        let (known, positions) = &mut self.shared;
        let id = known.intern(production);
        if id == positions.next_id() {
            positions.push(self.all.push(known.values[id].clone()));
        }
        positions[id]
    }
}

fn next_prime(count: &mut usize) -> String {
    *count += 1;
    if *count <= 3 { "'".repeat(*count) } else { format!("'{count}") }
}

/// For each state, the written rule that it is, or else the widest one that it can begin with.
fn beginnings(
    states: &States,
    base: &base::Grammar,
    lowered: &lowered::Grammar,
) -> IndexVec<RuleId, Option<written::RuleId>> {
    let leads: Graph<RuleId> = states.map(|state| state.leads.iter().map(|&lead| state_of(lead)).into_vec());
    let mut widest = states.map(|_| None);
    for id in Components::new(&leads).members.into_iter().flatten() {
        let (state, rule) = (&states[id], &base.rules[states[id].root]);
        let is_written = id == state_of(state.root)
            && matches!(rule.kind, Kind::Lowered | Kind::Operand)
            && !lowered.rules[rule.origin].is_group;
        widest[id] = match is_written {
            true => Some((state.first().iter().count(), lowered.rules[rule.origin].owner)),
            false => leads[id].iter().filter_map(|&lead| widest[lead]).max(),
        };
    }
    widest.map(|widest| widest.map(|(_, rule)| rule))
}

fn follow_sets(states: &States, live: &IndexVec<RuleId, bool>) -> IndexVec<RuleId, TerminalSet> {
    let mut follow = states.map(|_| TerminalSet::default());
    for (_, state) in states.entries().filter(|&(id, _)| live[id]) {
        let Role::Ascending(ascending) = &state.role else { continue };
        for (callee, terminals) in &ascending.follows {
            follow[*callee].add(terminals);
        }
    }
    add_follow(&call_sites(states, &|id| live[id] && states[id].descends()), &mut follow);
    follow
}

/// For each descending state, the position of a choice that derives the fewest terminals.
fn shortest_choices(states: &States, live: &IndexVec<RuleId, bool>) -> IndexVec<RuleId, Option<usize>> {
    let (mut derivations, mut positions) = (Vec::new(), Vec::new());
    for (node, state) in states.entries().filter(|&(id, _)| live[id]) {
        // What an ascending rule is forced to match is the filler that it begins with.
        let (skipped, parts) = if state.descends() { (0, usize::MAX) } else { (state.choices.len(), 1) };
        let parts = if matches!(state.role, Role::Filler(_)) { usize::MAX } else { parts };
        for (at, steps) in state.productions().enumerate().skip(skipped) {
            let cost = steps.iter().filter(|step| matches!(step, Step::Match(_))).count() as u64;
            derivations.push(Derivation { node, cost, parts: callees(steps).take(parts).into_vec() });
            positions.push(at);
        }
    }
    cheapest(states.len(), &derivations).map(|best| best.map(|best| positions[best.derivation]))
}

/// Gives each tag the first column that no other tag has in any row with it. Frequent tags go first, to keep rows short.
fn columns(rows: &IndexVec<ResumeId, Vec<(TagId, ProductionId)>>, count: usize) -> IndexVec<TagId, usize> {
    let mut users: IndexVec<TagId, Vec<ResumeId>> = (0..count).map(|_| Vec::new()).collect();
    rows.entries().for_each(|(id, row)| row.iter().for_each(|&(tag, _)| users[tag].push(id)));
    let (mut order, mut columns) = (users.ids().into_vec(), users.map(|_| 0));
    sort_by_key(&mut order, |&tag| usize::MAX - users[tag].len());
    let mut is_taken = rows.map(|_| Vec::new());
    for tag in order {
        while users[tag].iter().any(|&row| is_taken[row].get(columns[tag]) == Some(&true)) {
            columns[tag] += 1;
        }
        for &row in &users[tag] {
            let length = is_taken[row].len().max(columns[tag] + 1);
            is_taken[row].resize(length, false);
            is_taken[row][columns[tag]] = true;
        }
    }
    columns
}
