//! Infers what each lowered rule and action does, as far as that decides whether an action may run after the rule.
//!
//! It may if the rule leaves older values alone, and at most one of the two runs the user's code.

use crate::graph::{Components, Graph, reachable};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::lowered::{self, Action, ActionId, Operation, PlanStep, Production, Role, RuleId, Stack, StackId, Symbol};

/// What the rules and actions of a grammar do.
#[derive(Clone)]
pub struct Effects {
    /// The stack of each value that a rule pushes, if it touches no older value and leaves no list open.
    pub outputs: IndexVec<RuleId, Option<Vec<StackId>>>,
    /// The same, also for a rule that leaves a list open.
    pub pushes: IndexVec<RuleId, Option<Vec<StackId>>>,
    /// Whether an action opens, adds to or closes a list.
    pub touches_lists: IndexVec<ActionId, bool>,
    /// Whether a rule may run code whose order the user can see.
    pub rule_is_visible: IndexVec<RuleId, bool>,
    /// Whether an action is such code.
    pub is_visible: IndexVec<ActionId, bool>,
    /// Whether an action looks at the last token.
    pub reads_last: IndexVec<ActionId, bool>,
}

/// For one stack: how far below its start something reaches, and how much higher it ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Change {
    reach: isize,
    growth: isize,
}

/// The changes, in the order of their stacks.
type Effect = Vec<(StackId, Change)>;

fn change_of(effect: &mut Effect, stack: StackId) -> &mut Change {
    let at = effect.partition_point(|(other, _)| *other < stack);
    if at == effect.len() || effect[at].0 != stack {
        effect.insert(at, (stack, Change::default()));
    }
    &mut effect[at].1
}

impl Effects {
    /// Infers the effects. With `ignore_actions` they are those of parsing alone, as in a `#[deferred]` grammar.
    pub fn infer(grammar: &lowered::Grammar, ignore_actions: bool) -> Effects {
        let is_visible = grammar.actions.map(|action| match action.operation {
            Operation::Run { block, .. } => {
                !matches!(grammar.blocks[block].role, Role::Conversion(_)) || !grammar.blocks[block].params.is_empty()
            }
            _ => false,
        });
        let reads_last = grammar.actions.map(|action| match action.operation {
            Operation::Run { block, .. } => grammar.blocks[block].fallible,
            Operation::Token(_) | Operation::TokenText | Operation::TokenStart | Operation::Span | Operation::Text => {
                true
            }
            _ => false,
        });
        let touches_lists = grammar.actions.map(|action| {
            matches!(action.operation, Operation::OpenList(_) | Operation::Append(_) | Operation::CloseList(_))
        });
        let callers = callers(grammar);
        let pushes = match ignore_actions {
            true => grammar.rules.map(|_| Some(Vec::new())),
            false => rule_effects(grammar, &callers).map(|effect| pushes(effect.as_ref()?)),
        };
        let closes_lists = |stacks: &Vec<StackId>| stacks.iter().all(|&stack| grammar.stacks[stack] != Stack::Marks);
        let outputs = pushes.map(|stacks| stacks.clone().filter(closes_lists));
        let rule_is_visible = visible_rules(grammar, &is_visible);
        Effects { outputs, pushes, touches_lists, rule_is_visible, is_visible, reads_last }
    }

    /// The effects if the blocks of `#[inline]` rules have no side effects, as that attribute promises.
    pub fn trusting_inline(&self, grammar: &lowered::Grammar) -> Effects {
        let mut is_visible = grammar.actions.map(|_| false);
        for (rule, action) in actions(grammar) {
            let is_conversion = matches!(grammar.actions[action].operation,
                Operation::Run { block, .. } if matches!(grammar.blocks[block].role, Role::Conversion(_)));
            is_visible[action] |= self.is_visible[action] && (is_conversion || !grammar.rules[rule].inline);
        }
        Effects { rule_is_visible: visible_rules(grammar, &is_visible), is_visible, ..self.clone() }
    }
}

fn productions(grammar: &lowered::Grammar) -> impl Iterator<Item = &Production> {
    grammar.rules.iter().flat_map(|rule| &rule.productions).map(|&id| &grammar.productions[id])
}

/// Each use of an action, with the rule that it stands in.
fn actions(grammar: &lowered::Grammar) -> Vec<(RuleId, ActionId)> {
    let mut uses = Vec::new();
    for production in productions(grammar) {
        let action = |step: &PlanStep| if let PlanStep::Act(action, _) = *step { Some(action) } else { None };
        uses.extend(production.plan.iter().filter_map(action).map(|action| (production.rule, action)));
    }
    uses
}

fn callers(grammar: &lowered::Grammar) -> Graph<RuleId> {
    let mut callers = grammar.rules.map(|_| Vec::new());
    for production in productions(grammar) {
        for symbol in &production.symbols {
            if let Symbol::Rule(callee) = *symbol {
                callers[callee].push(production.rule);
            }
        }
    }
    callers
}

fn visible_rules(grammar: &lowered::Grammar, is_visible: &IndexVec<ActionId, bool>) -> IndexVec<RuleId, bool> {
    let holders = actions(grammar).into_iter().filter(|&(_, action)| is_visible[action]).map(|(rule, _)| rule);
    reachable(&callers(grammar), holders)
}

fn pushes(effect: &Effect) -> Option<Vec<StackId>> {
    let leaves_older_alone = effect.iter().all(|(_, change)| change.reach == 0);
    let each = |&(stack, change): &(StackId, Change)| (0..change.growth).map(move |_| stack);
    leaves_older_alone.then(|| effect.iter().flat_map(each).into_vec())
}

/// Ends because lowering and the stack check leave no rule whose reach is unbounded.
fn rule_effects(grammar: &lowered::Grammar, callers: &Graph<RuleId>) -> IndexVec<RuleId, Option<Effect>> {
    let (mut effects, mut queued) = (grammar.rules.map(|_| None::<Effect>), grammar.rules.map(|_| true));
    let actions = grammar.actions.map(action_effect);
    let mut queue: std::collections::VecDeque<RuleId> =
        Components::new(callers).members.into_iter().rev().flatten().collect();
    while let Some(rule) = queue.pop_front() {
        queued[rule] = false;
        let known = grammar.rules[rule]
            .productions
            .iter()
            .filter_map(|&id| production_effect(&grammar.productions[id], &actions, &effects));
        let effect = known.reduce(|mut all, other| {
            for (stack, change) in other {
                let reach = &mut change_of(&mut all, stack).reach;
                *reach = change.reach.max(*reach);
            }
            all
        });
        if effect != effects[rule] {
            effects[rule] = effect;
            queue.extend(callers[rule].iter().filter(|&&caller| !std::mem::replace(&mut queued[caller], true)));
        }
    }
    effects
}

fn production_effect(
    production: &Production,
    actions: &IndexVec<ActionId, Effect>,
    rules: &IndexVec<RuleId, Option<Effect>>,
) -> Option<Effect> {
    let mut total = Effect::new();
    for step in &production.plan {
        let effect = match *step {
            PlanStep::Act(action, _) => &actions[action],
            PlanStep::Child(at) => match production.symbols[at] {
                Symbol::Rule(rule) => rules[rule].as_ref()?,
                Symbol::Terminal(_) => continue,
            },
        };
        for &(stack, next) in effect {
            let change = change_of(&mut total, stack);
            *change =
                Change { reach: change.reach.max(next.reach - change.growth), growth: change.growth + next.growth };
        }
    }
    total.retain(|(_, change)| *change != Change::default());
    Some(total)
}

fn action_effect(action: &Action) -> Effect {
    let mut effect = Effect::new();
    for place in &action.takes {
        let change = change_of(&mut effect, place.stack);
        *change = Change {
            reach: change.reach.max(place.depth as isize + 1),
            growth: change.growth - isize::from(!place.keep),
        };
    }
    action.gives.iter().for_each(|&stack| change_of(&mut effect, stack).growth += 1);
    effect
}
