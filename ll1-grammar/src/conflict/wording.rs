//! The text of a conflict error, and the places that it points at. With its labels, it has at most 15 lines.

use super::advice::Advice;
use super::finding::Finding;
use super::levels::{NewLevel, Place};
use super::likeness::Likeness;
use super::notation::{FEW_WORDS, Notation};
use super::tree::{Handover, NodeId};
use crate::diagnostic::{Diagnostics, Site};
use crate::lean::{Gather, both};
use crate::written::{self, Fixity, TerminalId};

/// The most lines of declarations in one error.
const MOST_DECLARATIONS: usize = 5;

/// The error for `finding`.
pub fn explain(notation: &Notation, finding: &Finding, advice: &Advice) -> Diagnostics {
    let writer = Writer { notation, finding };
    let mut lines = match &finding.likeness {
        None => writer.ambiguity(advice),
        Some(likeness) => writer.conflict(likeness),
    };
    lines.push(writer.help(advice));
    let (mut diagnostics, side) = (Diagnostics::default(), writer.first_side());
    let error = diagnostics.error(finding.trees[side].site(finding.forks[side]), lines.join("\n"));
    error.labels = writer.labels(advice);
    diagnostics
}

/// The one error for the conflicts in `rules`, whose examples are too long or too costly to find.
pub fn without_example(notation: &Notation, rules: &[written::RuleId]) -> Diagnostics {
    let (mut diagnostics, written) = (Diagnostics::default(), &notation.written.rules);
    let mut names = rules.iter().take(FEW_WORDS).map(|&rule| format!("`{}`", written[rule].name)).into_vec();
    names.extend((rules.len() > FEW_WORDS).then(|| format!("and {} more", rules.len() - FEW_WORDS)));
    let message = format!(
        "conflict in {}: the parser cannot always tell how to go on\n\
         an example would be too long, or take too long to find\n\
         help: fix any other errors first; then look for alternatives that can begin with the same text",
        names.join(", ")
    );
    diagnostics.error(written[rules[0]].ident.span(), message);
    diagnostics
}

struct Writer<'a> {
    notation: &'a Notation<'a>,
    finding: &'a Finding<'a>,
}

impl Writer<'_> {
    fn ambiguity(&self, advice: &Advice) -> Vec<String> {
        let Finding { trees, forks, .. } = self.finding;
        let [first, second] = self.notation.trees(trees, both(|side| trees[side].written(forks[side])));
        let mut lines = vec![
            format!("`{}` is ambiguous: this input can be read in two ways", self.name(0, forks[0])),
            self.input(0),
            format!("reading 1: {first}"),
            format!("reading 2: {second}"),
        ];
        lines.extend(
            self.finding.handover.filter(|_| !matches!(advice, Advice::Levels(..))).map(|it| self.handover(it)),
        );
        lines
    }

    fn conflict(&self, likeness: &Likeness) -> Vec<String> {
        let Finding { trees, forks, origin, handover, .. } = self.finding;
        let owners = both(|side| self.notation.owner(&trees[side], forks[side]));
        let is_local = owners[0] == owners[1] && handover.is_none();
        let owner = if is_local { owners[0] } else { self.notation.lowered.rules[*origin].owner };
        let [first, second] = both(|side| self.notation.alternative(&trees[side], forks[side]));
        let choice = match handover {
            Some(handover) => {
                let ended = self.notation.describe(&trees[handover.ends_in], handover.ended);
                format!("tell whether {} continues {ended} or follows it", self.terminal(*handover))
            }
            None if first == second => format!("choose between two ways to read `{first}`"),
            None => format!("choose between `{first}` and `{second}`"),
        };
        let (text, count) = (self.notation.text(&likeness.tokens, 0, FEW_WORDS), likeness.tokens.len());
        let extent = if count == 1 { "1 token".to_owned() } else { format!("{count} tokens") };
        let mut lines = vec![
            format!("conflict in `{}`: the parser cannot {choice}", self.notation.written.rules[owner].name),
            format!("the two can look alike for at least {extent}: {text}"),
        ];
        let tops = both(|side| {
            let (tree, fork) = (&trees[side], forks[side]);
            let is_owner = |&node: &NodeId| !tree.is_group(node) && self.notation.owner(tree, node) == owner;
            tree.above(fork).filter(is_owner).last().unwrap_or(tree.root)
        });
        for (side, tree) in self.notation.trees(trees, tops).iter().enumerate() {
            lines.extend([self.input(side), format!("  read as {tree}")]);
        }
        lines
    }

    fn input(&self, side: usize) -> String {
        let (tree, written) = (&self.finding.trees[side], self.notation.written);
        let text = self.notation.input(tree, self.finding.forks[side]);
        match self.finding.entry {
            0 => format!("input: {text}"),
            entry => format!("input to `parse{}`: {text}", written.entries[entry].suffix),
        }
    }

    fn handover(&self, handover: Handover) -> String {
        let ended = self.notation.describe(&self.finding.trees[handover.ends_in], handover.ended);
        let (terminal, ends, goes_on) = (self.terminal(handover), handover.ends_in + 1, 2 - handover.ends_in);
        format!("{terminal} can continue {ended} (reading {goes_on}) or follow it (reading {ends})")
    }

    fn help(&self, advice: &Advice) -> String {
        let keeps =
            |kept: &Option<usize>| kept.map_or(String::new(), |side| format!(", which keeps reading {}", side + 1));
        let advice = match (advice, &self.finding.likeness) {
            (Advice::Levels(levels, kept), _) => {
                let is_guess = levels.len() > 1 || levels[0].place != Place::Alone;
                let check = if is_guess { "; the loosest level comes first, so check the order" } else { "" };
                format!("declare how the operators bind{}{check}:\n{}", keeps(kept), self.levels(levels))
            }
            (Advice::Greedy(terminals, kept), _) => {
                format!("let it always continue{}:\n    greedy{};", keeps(kept), self.names(terminals.iter()))
            }
            (Advice::Defer(_), _) => {
                "only an action is in the way, as it must run before the parser can know which reading \
                 holds\n      move it behind the part that they share, or put `#[deferred]` on the grammar's struct"
                    .to_owned()
            }
            (Advice::Twins(_, Some(_)), _) => "one repetition collects its items and the other does not\n      \
                 bind both, as in `_items:$( … )*`, or move the repetition to a rule that both use"
                .to_owned(),
            (Advice::Twins(_, None), _) => "two repetitions match the same text, but their actions differ\n      \
                 move the repetition to a rule that both use"
                .to_owned(),
            (_, Some(Likeness { recurs: false, .. })) => {
                "the grammar may be sound, but looking this far ahead is more \
                 than ll1's budget allows\n      write the part that they share as one rule, and use it in both"
                    .to_owned()
            }
            (_, Some(_)) if self.finding.handover.is_some() => {
                "mark the end with a terminal of its own, or accept both forms in one rule and check in an action"
                    .to_owned()
            }
            (_, Some(_)) => "write the part that they share as one rule and tell them apart after it,\n      \
                 or begin them with different terminals"
                .to_owned(),
            (Advice::Untried, None) if self.finding.handover.is_some() => {
                "change the rules so that only one reading is left\n      \
                 once the other conflicts are fixed, ll1 may be able to suggest a declaration"
                    .to_owned()
            }
            (_, None) if self.finding.handover.is_some() => self.inner_operand().unwrap_or_else(|| {
                "put a terminal between the two parts, or let only one of them match this text".to_owned()
            }),
            (_, None) => "remove one of the alternatives, or change it so that only one matches this text".to_owned(),
        };
        format!("help: {advice}")
    }

    /// The help where an operator is also the terminal after an inner operand, as in `E "between" E "and" E`.
    fn inner_operand(&self) -> Option<String> {
        let handover = self.finding.handover?;
        let (tree, other) = (&self.finding.trees[handover.ends_in], &self.finding.trees[1 - handover.ends_in]);
        let (parent, at) = tree.nodes[tree.beginning_at(handover.at)?].parent?;
        let operand = *tree.nodes[parent].children[..at].last().filter(|_| at > 1)?;
        let (operation, place) = other.nodes[other.beginning_at(handover.at)?].parent?;
        let rule = tree.rule(operand).filter(|_| !tree.is_group(operand))?;
        (place == 1
            && other.rule(operation) == Some(rule)
            && other.rule(other.nodes[operation].children[0]) == Some(rule))
        .then_some(())?;
        let (name, terminal) = (self.name(handover.ends_in, operand), self.terminal(handover));
        Some(format!(
            "no level applies to the `{name}` before this {terminal}, so it may hold the operator {terminal} itself\n      \
             move the tighter operators and the operands to a rule of their own, and use that rule there"
        ))
    }

    /// The declarations, each run with a comment on its place if there is room for that.
    fn levels(&self, levels: &[NewLevel]) -> String {
        let declare = |new: &NewLevel| {
            let keyword = match new.level.fixity {
                Fixity::Left => "left",
                Fixity::Right => "right",
                Fixity::Nonassoc => "nonassoc",
                Fixity::Prefix => "prefix",
                Fixity::Postfix => "postfix",
            };
            format!("{keyword}{};", self.names(new.level.terminals.iter().map(|&(terminal, _)| terminal)))
        };
        let mut runs = levels.chunk_by(|a, b| a.place == b.place && a.place != Place::Alone).into_vec();
        let has_room = runs.len() <= MOST_DECLARATIONS;
        if !has_room {
            runs = levels.chunks(levels.len().div_ceil(MOST_DECLARATIONS)).into_vec();
        }
        let line = |run: &&[NewLevel]| {
            let comment = match if has_room { run[0].place } else { Place::Alone } {
                Place::Alone => String::new(),
                Place::Before(other) => format!(" // before the level of{}", self.names([other].into_iter())),
                Place::After(other) => format!(" // after the level of{}", self.names([other].into_iter())),
                Place::Beside(other) => {
                    format!(" // or, better, add to the level of{}", self.names([other].into_iter()))
                }
            };
            format!("    {}{comment}", run.iter().map(declare).into_vec().join(" "))
        };
        runs.iter().map(line).into_vec().join("\n")
    }

    /// The other places involved. Each is one more error in the user's build, so no alternative is pointed at twice.
    fn labels(&self, advice: &Advice) -> Vec<(Site, String)> {
        let Finding { trees, forks, handover, .. } = self.finding;
        let (first, other) = (self.first_side(), 1 - self.first_side());
        let (mut labels, mut shown) = (Vec::new(), vec![trees[first].nodes[forks[first]].production]);
        let mut point = |side: usize, node: NodeId, text: String| {
            let tree = &trees[side];
            let alternative = tree.above(node).find_map(|node| tree.nodes[node].production);
            if !shown.contains(&alternative) {
                shown.push(alternative);
                labels.push((tree.site(node), text));
            }
        };
        // Whether a group goes on or not is no choice between alternatives that the user wrote.
        if handover.is_none() || !trees[other].is_group(forks[other]) {
            point(other, forks[other], "this is the alternative of the other reading".to_owned());
        }
        if let Some(handover) = handover.filter(|_| !matches!(advice, Advice::Levels(..))) {
            let terminal = self.terminal(handover);
            let ended = self.notation.describe(&trees[handover.ends_in], handover.ended);
            for (side, verb) in [(handover.ends_in, "follow"), (1 - handover.ends_in, "continue")] {
                let tree = &trees[side];
                let Some(leaf) = tree.leaf(handover.at) else { continue };
                // The alternative in which the token meets what comes before it, unless that is mere context.
                let own = tree.written(forks[side]);
                let after = tree.beginning_at(handover.at).filter(|&after| tree.above(own).all(|node| node != after));
                let joint = after.and_then(|after| Some(tree.nodes[after].parent?.0));
                let joint = joint.filter(|&joint| tree.written(joint) != own);
                if let Some(joint) = joint {
                    point(side, joint, format!("here {terminal} can {verb} {ended}"));
                }
                if side == handover.ends_in || joint.is_none() {
                    point(side, leaf, format!("this is where the {terminal} that can {verb} {ended} comes from"));
                }
            }
        }
        match *advice {
            Advice::Defer(Some((_, site))) => {
                labels.push((site, "this is the action that must run too early".to_owned()))
            }
            Advice::Twins(nodes, Some(bound)) => {
                labels.push((trees[1 - bound].site(nodes[1 - bound]), "this repetition is not bound".to_owned()));
            }
            _ => {}
        }
        labels
    }

    /// The side whose alternative was written first.
    fn first_side(&self) -> usize {
        let [ours, theirs] = both(|side| self.finding.trees[side].nodes[self.finding.forks[side]].production);
        usize::from(theirs < ours)
    }

    fn name(&self, side: usize, node: NodeId) -> &str {
        &self.notation.written.rules[self.notation.owner(&self.finding.trees[side], node)].name
    }

    fn terminal(&self, handover: Handover) -> &str {
        let terminal = self.finding.trees[1 - handover.ends_in].tokens[handover.at];
        &self.notation.written.terminals[terminal].name
    }

    /// The name of each terminal, after a space.
    fn names(&self, terminals: impl Iterator<Item = TerminalId>) -> String {
        terminals.map(|terminal| format!(" {}", self.notation.written.terminals[terminal].name)).collect()
    }
}
