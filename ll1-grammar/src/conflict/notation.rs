//! Writes inputs, trees and alternatives as a user would, cut to the length of a line.

use super::tree::{NodeId, Tree, repeats, shapes};
use crate::index::Id;
use crate::lean::{Gather, both, sort};
use crate::lowered::{self, Symbol};
use crate::written::{self, Alternative, GroupKind, ItemKind, TerminalId};

/// The most words in an input or tree, and in a part that is only there as context.
pub const MOST_WORDS: usize = 48;
pub const FEW_WORDS: usize = 10;
/// The most characters in one word.
const LONGEST_WORD: usize = 40;
/// The most characters in an input or tree, and in a line. Rust puts seven more in front of each line.
const LONGEST_TEXT: usize = 96;
const LONGEST_LINE: usize = 113;

pub struct Notation<'g> {
    pub written: &'g written::Grammar,
    pub lowered: &'g lowered::Grammar,
    pub sample: &'g dyn Fn(TerminalId) -> String,
}

impl Notation<'_> {
    /// The written rule that `node` is, or is part of.
    pub fn owner(&self, tree: &Tree, node: NodeId) -> written::RuleId {
        written::RuleId::new(tree.rule(tree.written(node)).map_or(0, Id::index))
    }

    /// The name of the rule of `node`, or what kind of group it is.
    pub fn describe(&self, tree: &Tree, node: NodeId) -> String {
        let name = &self.written.rules[self.owner(tree, node)].name;
        if tree.is_group(node) { format!("the `$( … )` in `{name}`") } else { format!("`{name}`") }
    }

    pub fn describe_rule(&self, rule: lowered::RuleId) -> String {
        let rule = &self.lowered.rules[rule];
        let name = &self.written.rules[rule.owner].name;
        if rule.is_group { format!("a `$( … )` in `{name}`") } else { format!("`{name}`") }
    }

    /// The symbol that `node` stands for in its alternative.
    pub fn symbol(&self, tree: &Tree, node: NodeId) -> String {
        match tree.rule(node).map(|rule| &self.lowered.rules[rule]).filter(|rule| !rule.is_group) {
            Some(rule) => format!("`{}`", rule.name),
            None => "the `$( … )`".to_owned(),
        }
    }

    /// A sample of each token, at most `most` of them around the one at `focus`.
    pub fn text(&self, tokens: &[TerminalId], focus: usize, most: usize) -> String {
        let shown = tokens.iter().filter(|&&terminal| terminal != TerminalId::EOF);
        around(&shown.map(|&terminal| self.token(terminal)).into_vec(), focus, most)
    }

    pub fn input(&self, tree: &Tree, focus: NodeId) -> String {
        let text = self.text(&tree.tokens, tree.nodes[focus].start, MOST_WORDS);
        if text.is_empty() { "(empty)".to_owned() } else { text }
    }

    /// The parts of two trees under `tops`, with no detail where they agree.
    ///
    /// They show groups only if they look the same without, and then the numbers of alternatives likewise.
    pub fn trees(&self, trees: &[Tree; 2], tops: [NodeId; 2]) -> [String; 2] {
        let shapes = shapes(trees);
        let mut words = [Vec::new(), Vec::new()];
        for (groups, numbers) in [(false, false), (true, false), (false, true), (true, true)] {
            words = both(|side| {
                let mut theirs = shapes[1 - side].to_vec();
                sort(&mut theirs);
                let is_shared = |node| theirs.binary_search(&shapes[side][node]).is_ok();
                self.words(&trees[side], tops[side], &is_shared, Detail { groups, numbers })
            });
            if words[0] != words[1] {
                break;
            }
        }
        let focus = common(&words[0], &words[1]);
        words.map(|words| around(&words, focus, MOST_WORDS))
    }

    /// The written alternative that `node` is, or is part of.
    pub fn alternative(&self, tree: &Tree, node: NodeId) -> String {
        tree.nodes[tree.written(node)].production.map(|production| self.production(production)).unwrap_or_default()
    }

    /// A production as it was written, if it is one of a written rule.
    pub fn production(&self, id: lowered::ProductionId) -> String {
        let (rule, mut words) = (&self.lowered.rules[self.lowered.productions[id].rule], Vec::new());
        let number = rule.productions.iter().position(|&own| own == id).filter(|_| !rule.is_group);
        let mut alternatives = self.written.rules[rule.owner].alternatives.iter().filter(|own| !own.is_error());
        if let Some(own) = number.and_then(|number| alternatives.nth(number)) {
            self.spell(own, &mut words);
        }
        if words.is_empty() { "ε".to_owned() } else { around(&words, 0, FEW_WORDS) }
    }

    fn spell(&self, alternative: &Alternative, words: &mut Vec<String>) {
        for item in &alternative.items {
            match &item.kind {
                ItemKind::Terminal { id, .. } => words.push(self.written.terminals[*id].name.clone()),
                ItemKind::Call { rule, .. } => words.push(self.written.rules[*rule].name.clone()),
                ItemKind::Group(body, kind) => {
                    let mut inner = Vec::new();
                    for (at, alternative) in body.iter().enumerate() {
                        inner.extend((at > 0).then(|| "|".to_owned()));
                        self.spell(alternative, &mut inner);
                    }
                    let suffix = match *kind {
                        GroupKind::Optional => "?".to_owned(),
                        GroupKind::Repeated { at_least_once, separator } => {
                            let separator = separator.map_or("", |id| &self.written.terminals[id].name);
                            format!("{separator}{}", if at_least_once { '+' } else { '*' })
                        }
                        _ => String::new(),
                    };
                    words.push(format!("$({}){suffix}", around(&inner, 0, FEW_WORDS / 2)));
                }
                _ => {}
            }
        }
    }

    /// The position of the alternative of `node` in its rule.
    fn number(&self, tree: &Tree, node: NodeId) -> usize {
        let productions = tree.rule(node).map_or(&[][..], |rule| &self.lowered.rules[rule].productions);
        productions.iter().position(|&id| Some(id) == tree.nodes[node].production).unwrap_or(0)
    }

    fn words(&self, tree: &Tree, top: NodeId, is_shared: &dyn Fn(NodeId) -> bool, detail: Detail) -> Vec<String> {
        let quoted = |&terminal: &TerminalId| match terminal {
            TerminalId::EOF => "EOF".to_owned(),
            _ => format!("\"{}\"", self.token(terminal).replace('"', "\\\"")),
        };
        let (mut pending, mut words) = (vec![Some(top)], Vec::<String>::new());
        while let Some(next) = pending.pop() {
            let Some(id) = next else {
                words.last_mut().into_iter().for_each(|word| word.push(')'));
                continue;
            };
            let node = &tree.nodes[id];
            let tokens = &tree.tokens[node.start..node.end];
            let Symbol::Rule(rule) = node.symbol else {
                words.extend(tokens.iter().map(quoted));
                continue;
            };
            // A repetition is several nested groups in the tree, and one as written.
            let is_inner =
                node.parent.is_some_and(|(parent, at)| at == 0 && tree.is_group(parent) && repeats(self.lowered, rule));
            if !tree.is_group(id) || (detail.groups && (!is_inner || detail.numbers)) {
                let name = if tree.is_group(id) { "$" } else { &self.lowered.rules[rule].name };
                words.push(match detail.numbers && !is_shared(id) {
                    true => format!("({name}/{}", self.number(tree, id) + 1),
                    false => format!("({name}"),
                });
                pending.push(None);
            }
            if id == top || tree.is_group(id) || !is_shared(id) {
                pending.extend(node.children.iter().rev().map(|&child| Some(child)));
            } else if !tokens.is_empty() {
                words.push(around(&tokens.iter().map(quoted).into_vec(), 0, FEW_WORDS));
            }
        }
        words
    }

    /// A sample that shows, and that stays on one line.
    fn token(&self, terminal: TerminalId) -> String {
        let sample = (self.sample)(terminal);
        if sample.chars().all(|letter| letter == ' ') {
            return self.written.terminals[terminal].name.clone();
        }
        let mut text = String::new();
        for (at, letter) in sample.chars().enumerate().take(LONGEST_WORD + 1) {
            match letter {
                _ if at == LONGEST_WORD => text.push('…'),
                _ if letter.is_control() || (letter.is_whitespace() && letter != ' ') => {
                    text.extend(letter.escape_default())
                }
                _ => text.push(letter),
            }
        }
        text
    }
}

/// What a tree shows beside written rules and tokens.
#[derive(Clone, Copy)]
struct Detail {
    groups: bool,
    /// The number of each alternative.
    numbers: bool,
}

/// At most `most` of the `words` and no more than fit a line, from a little before `focus`.
fn around(words: &[String], focus: usize, mut most: usize) -> String {
    loop {
        let start = focus.saturating_sub(most / 4).min(words.len().saturating_sub(most));
        let end = words.len().min(start + most);
        let (before, after) = (if start > 0 { "… " } else { "" }, if end < words.len() { " …" } else { "" });
        let text = format!("{before}{}{after}", words[start..end].join(" "));
        if most <= 1 || text.chars().count() <= LONGEST_TEXT {
            return text;
        }
        most -= 1;
    }
}

/// `message`, with each line that is too long broken at a space, or else wherever it must be.
pub fn fold(message: &str) -> String {
    let mut lines = Vec::new();
    for line in message.lines() {
        let mut rest = line.to_owned();
        while let Some((limit, _)) = rest.char_indices().nth(LONGEST_LINE) {
            let at = rest[..limit].rfind(' ').filter(|&at| at > limit / 4).unwrap_or(limit);
            lines.push(rest[..at].to_owned());
            rest = format!("      {}", rest[at..].trim_start());
        }
        lines.push(rest);
    }
    lines.join("\n")
}

/// The length of what two slices both begin with.
pub fn common<T: PartialEq>(ours: &[T], theirs: &[T]) -> usize {
    ours.iter().zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}
