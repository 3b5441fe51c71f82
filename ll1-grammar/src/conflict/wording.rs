//! The text of a conflict error, and the places that it points at.

use super::causes::Clash;
use super::examples::Example;
use super::fixes::{Change, Fix};
use super::general::Way;
use super::levels::{Place, Proposal};
use super::notation::{FEW_WORDS, MOST_WORDS, Notation, fold};
use super::tree::{Handover, NodeId, repeats};
use crate::diagnostic::{Diagnostic, Diagnostics, Site};
use crate::lean::{Gather, both};
use crate::lowered::{self, Operation, PlanStep, Role};
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::ascent::timing::Blocked;
use crate::rewritten::Reason;
use crate::written::{self, Fixity, TerminalId};

pub struct Writer<'a> {
    pub notation: &'a Notation<'a>,
    pub example: &'a Example<'a>,
}

fn error(site: Site, lines: &[String], labels: Vec<(Site, String)>) -> Diagnostic {
    let mut diagnostics = Diagnostics::default();
    let labels = labels.into_iter().map(|(site, text)| (site, fold(&text))).into_vec();
    diagnostics.error(site, fold(&lines.join("\n"))).labels = labels;
    diagnostics.0.remove(0)
}

/// The error for a conflict at `item` that no sentence shows. `input` leads up to it, unless that is huge.
pub fn without_sentence(
    notation: &Notation,
    parser: &LrParser,
    item: Item,
    input: Option<Vec<TerminalId>>,
    terminal: Option<TerminalId>,
) -> (written::RuleId, Diagnostic) {
    let own = parser.grammar.of(item);
    let rule = &notation.lowered.rules[parser.grammar.origins[own.rule]];
    let what = match terminal {
        Some(terminal) => {
            format!("whether this alternative ends in front of {}", notation.written.terminals[terminal].name)
        }
        None => "in time whether to run an action of this alternative".to_owned(),
    };
    let input = input.map(|tokens| tokens.into_iter().chain(terminal).into_vec());
    let lines = [
        format!("conflict in `{}`: the parser cannot tell {what}", notation.written.rules[rule.owner].name),
        match input {
            Some(tokens) => format!("input: {} …", notation.text(&tokens, tokens.len(), MOST_WORDS)),
            None => "no input that shows it is short enough to print".to_owned(),
        },
        "help: look for another alternative that can match the same text".to_owned(),
    ];
    (rule.owner, error(own.origin.map_or(rule.site, |id| notation.lowered.productions[id].site), &lines, Vec::new()))
}

/// The error for a rule that would ascend. Its readings were `alike` for these tokens.
pub fn top_down(
    notation: &Notation,
    rule: &lowered::Rule,
    reason: Reason,
    example: Option<&Example>,
    alike: &[TerminalId],
) -> Diagnostic {
    let (name, writer) =
        (&notation.written.rules[rule.owner].name, example.map(|example| Writer { notation, example }));
    let mut lines = vec![match &writer {
        Some(writer) => format!("conflict in `{name}`: a top-down parser cannot {}", writer.choice()),
        None => format!("conflict in `{name}`: it cannot be parsed from the top down, as {}", reason.describe()),
    }];
    if !alike.is_empty() {
        lines.push(format!("the two can begin alike: {}", notation.text(alike, 0, FEW_WORDS)));
    }
    lines.extend(writer.iter().flat_map(Writer::two_inputs));
    if reason != Reason::Declared {
        lines.push(
            "help: write the part that they share as one rule, or begin them with different terminals".to_owned(),
        );
    }
    lines.push(format!("help: without `#[top_down]`, `{name}` ascends and the grammar is taken"));
    match writer {
        Some(writer) => writer.error(&lines, Vec::new()),
        None => error(rule.site, &lines, Vec::new()),
    }
}

impl Writer<'_> {
    /// The rule that the error is about.
    pub fn owner(&self) -> written::RuleId {
        self.notation.owner(&self.example.trees[0], self.example.forks[0])
    }

    /// The error for a cause. If it was not possible to try fixes, there are none.
    pub fn conflict(&self, parser: &LrParser, clash: Clash, fixes: &[Fix], could_try: bool) -> Diagnostic {
        let has_levels = matches!(fixes, [Fix { change: Change::Levels(_), .. }, ..]);
        let mut lines =
            if self.example.is_ambiguous { self.ambiguity(has_levels) } else { self.likeness(parser, clash) };
        // Rewriting the rules loses nothing, so it comes before a fix that does, or that leaves an alternative idle.
        if fixes.iter().all(|fix| fix.loses.is_some() || matches!(fix.change, Change::Prefer { .. })) {
            lines.push(format!("help: {}", self.rewriting(parser, clash)));
        }
        for fix in fixes {
            let start = if lines.iter().any(|line| line.starts_with("help: ")) { "help: or" } else { "help:" };
            lines.push(format!("{start} {}", self.fix(fix)));
            let lost = |tokens: &Vec<TerminalId>| self.notation.text(tokens, 0, MOST_WORDS);
            lines.extend(
                fix.loses.iter().map(|tokens| format!("      this input would then no longer parse: {}", lost(tokens))),
            );
        }
        if !could_try {
            lines.push("note: once the other conflicts are fixed, ll1 may be able to suggest a declaration".to_owned());
        }
        self.error(&lines, if has_levels { Vec::new() } else { self.handover_labels() })
    }

    /// The error for an action that cannot wait until the parser knows which alternative it is in.
    pub fn late_action(&self, blocked: &Blocked) -> Diagnostic {
        let lowered = self.notation.lowered;
        let mut lines =
            vec![format!("conflict in `{}`: the parser cannot {}", self.name(0, self.example.forks[0]), self.choice())];
        lines.extend(self.two_inputs());
        lines.push(
            "help: only an action is in the way, as it must run before the parser can know which reading holds"
                .to_owned(),
        );
        lines.push(
            "      move it behind the part that they share, or put `#[deferred]` on the grammar's struct".to_owned(),
        );
        let Operation::Run { block, .. } = lowered.actions[blocked.action].operation else {
            return self.error(&lines, Vec::new());
        };
        let runs_it = |step: &PlanStep| matches!(*step, PlanStep::Act(action, _) if action == blocked.action);
        let holder = lowered.productions.iter().find(|production| production.plan.iter().any(runs_it));
        let rule = holder.map(|production| &self.notation.written.rules[lowered.rules[production.rule].owner]);
        let is_block = matches!(lowered.blocks[block].role, Role::Action(_) | Role::Lookahead(_));
        if let Some(rule) = rule.filter(|rule| blocked.is_only_order && is_block && !rule.inline) {
            lines.push(format!(
                "help: or, if the blocks of `{0}` have no side effects, put `#[inline]` on `{0}`",
                rule.name
            ));
        }
        self.error(&lines, vec![(lowered.blocks[block].site, "this is the action that must run too early".to_owned())])
    }

    /// The error stands at the alternative that was written first, and points at the other.
    fn error(&self, lines: &[String], mut labels: Vec<(Site, String)>) -> Diagnostic {
        let Example { trees, forks, handover, .. } = self.example;
        let [ours, theirs] = both(|side| trees[side].nodes[forks[side]].production);
        let (first, other) = if theirs < ours { (1, 0) } else { (0, 1) };
        let site = trees[first].site(forks[first]);
        // Whether a group goes on or not is no choice between alternatives that the user wrote.
        if ours != theirs && (handover.is_none() || !trees[other].is_group(forks[other])) {
            labels.insert(
                0,
                (trees[other].site(forks[other]), "this is the alternative of the other reading".to_owned()),
            );
        }
        error(site, lines, labels)
    }

    fn ambiguity(&self, has_levels: bool) -> Vec<String> {
        let Example { trees, forks, handover, .. } = self.example;
        let [first, second] = self.notation.trees(trees, both(|side| trees[side].written(forks[side])));
        let mut lines = vec![
            format!("`{}` is ambiguous: this input can be read in two ways", self.name(0, forks[0])),
            self.input(0),
            format!("reading 1: {first}"),
            format!("reading 2: {second}"),
        ];
        if let Some(handover) = handover.filter(|_| !has_levels) {
            let (terminal, ended) = (self.terminal(handover), self.notation.describe(&trees[0], handover.ended));
            lines.push(format!("{terminal} can continue {ended} (reading 2) or follow it (reading 1)"));
        }
        lines
    }

    fn likeness(&self, parser: &LrParser, clash: Clash) -> Vec<String> {
        let [ours, theirs] = both(|side| &self.example.trees[side].tokens);
        let alike = &ours[..super::notation::common(ours, theirs)];
        let terminal = &self.notation.written.terminals[clash.terminal].name;
        let ending = |item: Item| self.notation.describe_rule(parser.grammar.origins[parser.grammar.of(item).rule]);
        let doubt = match clash.other {
            Way::End(other) if ending(other) != ending(clash.ending) => {
                format!("whether {} or {} ends", ending(clash.ending), ending(other))
            }
            Way::End(other) if parser.grammar.of(other).rule != parser.grammar.of(clash.ending).rule => {
                format!("which {} ends", ending(other).trim_start_matches("a "))
            }
            Way::End(_) => format!("which alternative of {} ends", ending(clash.ending)),
            Way::Read => format!("whether {} ends", ending(clash.ending)),
        };
        let mut lines = vec![
            format!("conflict in `{}`: the parser cannot {}", self.name(0, self.example.forks[0]), self.choice()),
            format!(
                "it must know {doubt} in front of {terminal}, and both inputs begin: {}",
                self.notation.text(alike, alike.len(), FEW_WORDS)
            ),
        ];
        lines.extend(self.two_inputs());
        lines
    }

    fn choice(&self) -> String {
        let [first, second] =
            both(|side| self.notation.alternative(&self.example.trees[side], self.example.forks[side]));
        if first == second {
            format!("choose between two ways to read `{first}`")
        } else {
            format!("choose between `{first}` and `{second}`")
        }
    }

    fn two_inputs(&self) -> Vec<String> {
        let Example { trees, forks, .. } = self.example;
        let are_short = trees.iter().all(|tree| tree.tokens.len() <= FEW_WORDS);
        let tops = both(|side| if are_short { trees[side].root } else { trees[side].written(forks[side]) });
        let shown = self.notation.trees(trees, tops);
        (0..2).flat_map(|side| [self.input(side), format!("  read as {}", shown[side])]).into_vec()
    }

    fn input(&self, side: usize) -> String {
        let text = self.notation.input(&self.example.trees[side], self.example.forks[side]);
        match self.example.entry {
            0 => format!("input: {text}"),
            entry => format!("input to `parse{}`: {text}", self.notation.written.entries[entry].suffix),
        }
    }

    /// How to change the rules.
    fn rewriting(&self, parser: &LrParser, clash: Clash) -> String {
        let is_repetition =
            |item: Item| repeats(self.notation.lowered, parser.grammar.origins[parser.grammar.of(item).rule]);
        let advice = match (self.example.is_ambiguous, self.example.handover, clash.other) {
            (true, Some(handover), _) => {
                return self.inner_operand(handover).unwrap_or_else(|| {
                    "put a terminal between the two parts, or let only one of them match this text".to_owned()
                });
            }
            (true, None, _) => "remove one of the alternatives, or change it so that only one matches this text",
            (false, _, Way::End(other)) if is_repetition(other) && is_repetition(clash.ending) => {
                "two repetitions match the same text, but differ in their actions or in what they hold\n      \
                 bind both or neither, or move the repetition to a rule that both use"
            }
            (false, _, Way::End(_)) => {
                "write the part that they share as one rule and tell them apart after it,\n      \
                 or begin them with different terminals"
            }
            (false, _, Way::Read) => {
                "mark the end with a terminal of its own, or accept both forms in one rule and check in an action"
            }
        };
        advice.to_owned()
    }

    /// The help where an operator is also the terminal after an inner operand, as in `E "between" E "and" E`.
    fn inner_operand(&self, handover: Handover) -> Option<String> {
        let [tree, other] = &self.example.trees;
        let (parent, at) = tree.nodes[tree.beginning_at(handover.at)?].parent?;
        let operand = *tree.nodes[parent].children[..at].last().filter(|_| at > 1)?;
        let (operation, place) = other.nodes[other.beginning_at(handover.at)?].parent?;
        let rule = tree.rule(operand).filter(|_| !tree.is_group(operand))?;
        let is_operator = place == 1
            && [operation, other.nodes[operation].children[0]].iter().all(|&node| other.rule(node) == Some(rule));
        let (name, terminal) = (self.name(0, operand), self.terminal(handover));
        is_operator.then(|| {
            format!(
                "no level applies to the `{name}` before this {terminal}, so it may hold the operator {terminal} itself\n      \
                 move the tighter operators and the operands to a rule of their own, and use that rule there"
            )
        })
    }

    fn fix(&self, fix: &Fix) -> String {
        let keeps = fix.keeps.map_or(String::new(), |side| format!(", which keeps reading {}", side + 1));
        let alternative = |side: usize, node| self.notation.alternative(&self.example.trees[side], node);
        match &fix.change {
            Change::Levels(proposal) => {
                let is_guess = proposal.levels.len() > 1 || proposal.levels.iter().any(|new| new.place != Place::Alone);
                let check = if is_guess { "; the loosest level comes first, so check the order" } else { "" };
                let mut text = format!("declare how the operators bind{keeps}{check}:{}", self.levels(proposal));
                for (production, name) in proposal.citations() {
                    let shown = self.notation.production(production);
                    text.push_str(&format!("\n      and put `#[level({name})]` in front of `{shown}`"));
                }
                text
            }
            Change::Greedy(terminals) => {
                format!("let it always continue{keeps}:\n    greedy{};", self.names(terminals.iter()))
            }
            &Change::Prefer { side, node, rank } => {
                let attribute = if rank == 1 { "#[prefer]".to_owned() } else { format!("#[prefer({rank})]") };
                format!(
                    "put `{attribute}` in front of `{}` in `{}`{keeps}",
                    alternative(side, node),
                    self.name(side, node)
                )
            }
            Change::Not { side, node, terminals } => {
                let (tree, names) = (
                    &self.example.trees[*side],
                    terminals.iter().map(|it| self.notation.written.terminals[it].name.clone()),
                );
                let (symbol, parent) =
                    (self.notation.symbol(tree, *node), tree.nodes[*node].parent.map_or(*node, |it| it.0));
                format!(
                    "put `$not({})` in front of {symbol} in `{} -> {}`{keeps}",
                    names.into_vec().join(" | "),
                    self.name(*side, parent),
                    alternative(*side, parent)
                )
            }
        }
    }

    /// The declarations, each run on a line of its own with a comment on its place.
    fn levels(&self, proposal: &Proposal) -> String {
        let name = |level: &written::Level| match level.terminals.first() {
            Some(&(terminal, _)) => self.notation.written.terminals[terminal].name.clone(),
            None => level.names.first().map(|(name, _)| name.clone()).unwrap_or_default(),
        };
        let mut text = String::new();
        for new in &proposal.levels {
            let keyword = match new.level.fixity {
                Fixity::Left => "left",
                Fixity::Right => "right",
                Fixity::Nonassoc => "nonassoc",
                Fixity::Prefix => "prefix",
                Fixity::Postfix => "postfix",
            };
            let names: String = new.level.names.iter().map(|(name, _)| format!(" {name}")).collect();
            let comment = match &new.place {
                Place::Alone => String::new(),
                Place::Before(other) => format!(" // before the level of {}", name(&proposal.declared[*other])),
                Place::After(other) => format!(" // after the level of {}", name(&proposal.declared[*other])),
                Place::Beside(other) => {
                    format!(" // or, better, add to the level of {}", name(&proposal.declared[*other]))
                }
            };
            text.push_str(&format!(
                "\n    {keyword}{}{names};{comment}",
                self.names(new.level.terminals.iter().map(|it| it.0))
            ));
        }
        text
    }

    /// Where the terminal that can continue or follow comes from. Each label is one more error, so none is given twice.
    fn handover_labels(&self) -> Vec<(Site, String)> {
        let Example { trees, forks, handover: Some(handover), .. } = self.example else { return Vec::new() };
        let (terminal, ended) = (self.terminal(*handover), self.notation.describe(&trees[0], handover.ended));
        let (mut labels, mut shown) = (Vec::new(), both(|side| trees[side].nodes[forks[side]].production).to_vec());
        for (side, verb) in [(0, "follow"), (1, "continue")] {
            let (tree, own) = (&trees[side], trees[side].written(forks[side]));
            let mut point = |node: NodeId, text: String| {
                let alternative = tree.above(node).find_map(|node| tree.nodes[node].production);
                if !shown.contains(&alternative) {
                    shown.push(alternative);
                    labels.push((tree.site(node), text));
                }
            };
            // The alternative in which the token meets what comes before it, unless that is mere context.
            let after = tree.beginning_at(handover.at).filter(|&after| tree.above(own).all(|node| node != after));
            let joint =
                after.and_then(|after| Some(tree.nodes[after].parent?.0)).filter(|&joint| tree.written(joint) != own);
            if let Some(joint) = joint {
                point(joint, format!("here {terminal} can {verb} {ended}"));
            }
            let is_elsewhere = |&leaf: &NodeId| (side == 0 || joint.is_none()) && tree.written(leaf) != own;
            if let Some(leaf) = tree.leaf(handover.at).filter(is_elsewhere) {
                point(leaf, format!("this is where the {terminal} that can {verb} {ended} comes from"));
            }
        }
        labels
    }

    fn name(&self, side: usize, node: NodeId) -> &str {
        &self.notation.written.rules[self.notation.owner(&self.example.trees[side], node)].name
    }

    fn terminal(&self, handover: Handover) -> &str {
        &self.notation.written.terminals[self.example.trees[1].tokens[handover.at]].name
    }

    /// The name of each terminal, after a space.
    fn names(&self, terminals: impl Iterator<Item = TerminalId>) -> String {
        terminals.map(|terminal| format!(" {}", self.notation.written.terminals[terminal].name)).collect()
    }
}
