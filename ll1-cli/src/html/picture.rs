//! What the drawing of a parse tree holds: the written rules, the tokens, the actions in their places, and which
//! values each action takes. Nothing here recurses, because a list is as deep as it is long.

use ll1_compiler::lowered::{Block, PlanStep, Role};
use ll1_compiler::simulate::{Term, Terms, Token, Value};
use ll1_runtime::{Event, Kind, Span, Text, Tree};

use crate::selector::Selector;
use crate::text::{excerpt, printable};
use crate::trace::{Growth, Tracer};

const LABEL_WIDTH: usize = 16;
const DETAIL_WIDTH: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Rule,
    Token,
    Action,
    Error,
}

/// A node of the tree, as it is drawn.
pub struct Bubble {
    pub class: Class,
    pub label: String,
    /// What a pointer resting on it shows.
    pub detail: String,
    /// The row of the trace in which it is complete.
    pub row: Option<usize>,
    /// Positions in [`Picture::nodes`], all before its own.
    pub children: Vec<usize>,
}

#[derive(Default)]
pub struct Picture {
    pub nodes: Vec<Bubble>,
    pub root: usize,
    /// From a token or an action to an action that takes its value.
    pub dependencies: Vec<(usize, usize)>,
}

impl Picture {
    pub fn tokens(&self) -> usize {
        self.nodes.iter().filter(|node| node.class != Class::Rule).count()
    }

    fn add(&mut self, class: Class, label: &str, detail: String, row: Option<usize>) -> usize {
        self.nodes.push(Bubble { class, label: label.to_owned(), detail, row, children: Vec::new() });
        self.nodes.len() - 1
    }

    fn add_token(&mut self, class: Class, name: &str, source: &[u8], span: Span, row: Option<usize>) -> usize {
        let text = String::from_utf8_lossy(&source[span.start..span.end]);
        let label = if text.is_empty() { format!("missing {name}") } else { excerpt(&text, LABEL_WIDTH) };
        self.add(class, &label, format!("{name} {}..{}", span.start, span.end), row)
    }

    fn add_rule(&mut self, name: &str, children: Vec<usize>, row: Option<usize>) -> usize {
        self.root = self.add(Class::Rule, name, name.to_owned(), row);
        self.nodes[self.root].children = children;
        self.root
    }
}

/// The picture of an input with errors, for which no action runs.
pub fn of_repaired<I: Text + ?Sized>(tree: &Tree<I>, source: &[u8]) -> Picture {
    let (mut picture, mut open) = (Picture::default(), Vec::<Vec<usize>>::new());
    for event in tree.root().walk() {
        let Event::Leave(node) = event else {
            open.push(Vec::new());
            continue;
        };
        let children = open.pop().unwrap_or_default();
        let class = if node.is_missing() || node.kind() == Kind::ERROR { Class::Error } else { Class::Token };
        let added = match node.is_token() {
            true => picture.add_token(class, node.name(), source, node.span(), None),
            false => picture.add_rule(node.name(), children, None),
        };
        open.last_mut().into_iter().for_each(|siblings| siblings.push(added));
    }
    picture
}

/// A token or an alternative of the lowered grammar.
struct Part {
    growth: Growth,
    row: usize,
    children: Vec<usize>,
    /// The user's code that belongs to it: how many symbols stand before each piece, and its position among the runs.
    runs: Vec<(usize, usize)>,
}

/// The picture of an input that `tracer` has accepted.
pub fn of_trace(selector: &Selector, tracer: &Tracer, tokens: &[Token], source: &[u8]) -> Picture {
    let (analysis, mut picture) = (&selector.project.analysis, Picture::default());
    let (mut parts, root) = derive(selector, tracer);
    place_runs(selector, &mut parts, root);
    let actions = add_actions(&mut picture, selector, tracer, source);
    // The nodes that each part gives its parent: a group has none of its own.
    let (mut given, mut leaves) = (Vec::<Vec<usize>>::new(), Vec::new());
    for part in &parts {
        let nodes = match part.growth {
            Growth::Token(at) if at < tokens.len() => {
                let name = &analysis.grammar.terminals[tokens[at].terminal].name;
                leaves.push(picture.add_token(Class::Token, name, source, tokens[at].span, Some(part.row)));
                vec![leaves[at]]
            }
            Growth::Alternative(production, _) => {
                let children = interleave(part, &mut given, &actions);
                let rule = &analysis.lowered.rules[analysis.lowered.productions[production].rule];
                if rule.is_group { children } else { vec![picture.add_rule(&rule.name, children, Some(part.row))] }
            }
            _ => Vec::new(),
        };
        given.push(nodes);
    }
    let token_at =
        |span: &Span| tokens.binary_search_by_key(&span.start, |token| token.span.start).ok().map(|at| leaves[at]);
    for (run, action) in actions.iter().enumerate().filter_map(|(run, action)| Some((run, (*action)?))) {
        let sources = sources(tracer.terms(), run, &actions, &token_at);
        picture.dependencies.extend(sources.into_iter().map(|source| (source, action)));
    }
    picture
}

/// The parts, each after its children, and the one that is the root.
fn derive(selector: &Selector, tracer: &Tracer) -> (Vec<Part>, usize) {
    let (mut parts, mut open) = (Vec::new(), Vec::new());
    for &(growth, row) in &tracer.growth {
        let (length, under) = match growth {
            Growth::Token(_) => (0, 0),
            Growth::Alternative(id, under) => (selector.project.analysis.lowered.productions[id].symbols.len(), under),
            Growth::Run => continue,
        };
        let end = open.len() - under;
        let children = open.splice(end - length..end, [parts.len()]).collect();
        parts.push(Part { growth, row, children, runs: Vec::new() });
    }
    (parts, open[0])
}

/// The user's code runs in the order of the plans, however late the rewriting has made it.
fn place_runs(selector: &Selector, parts: &mut [Part], root: usize) {
    let (lowered, mut path, mut run) = (&selector.project.analysis.lowered, vec![(root, 0)], 0);
    while let Some((at, step)) = path.pop() {
        let Growth::Alternative(production, _) = parts[at].growth else { continue };
        let Some(&planned) = lowered.productions[production].plan.get(step) else { continue };
        path.push((at, step + 1));
        match planned {
            PlanStep::Child(child) => path.push((parts[at].children[child], 0)),
            PlanStep::Act(action, after) => {
                if let Some(role) = selector.role(action) {
                    parts[at].runs.push((after - usize::from(matches!(role, Role::Lookahead(_))), run));
                    run += 1;
                }
            }
        }
    }
}

/// A node for each run that is an action or the arguments of a rule.
fn add_actions(picture: &mut Picture, selector: &Selector, tracer: &Tracer, source: &[u8]) -> Vec<Option<usize>> {
    let rows = tracer.growth.iter().filter(|(growth, _)| matches!(growth, Growth::Run));
    let add = |((block, inputs), &(_, row)): (&(_, Vec<Value>), _)| {
        let block: &Block = &selector.project.analysis.lowered.blocks[*block];
        let code = selector.project.line_of(block.site);
        let label = match block.role {
            Role::Action(number) | Role::Lookahead(number) => format!("#{number}"),
            Role::Arguments => format!("({})", excerpt(&code, LABEL_WIDTH)),
            Role::Conversion(_) | Role::Identity => return None,
        };
        let inputs = inputs.iter().map(|&input| printable(&tracer.terms().show(input, source, DETAIL_WIDTH)));
        let takes: String = inputs.map(|input| format!("\ntakes {input}")).collect();
        Some(picture.add(Class::Action, &label, excerpt(&code, DETAIL_WIDTH) + &takes, Some(row)))
    };
    tracer.terms().runs.iter().zip(rows).map(add).collect()
}

/// The nodes of an alternative's symbols and actions, as they are written.
fn interleave(part: &Part, given: &mut [Vec<usize>], actions: &[Option<usize>]) -> Vec<usize> {
    let mut nodes = Vec::new();
    for at in 0..=part.children.len() {
        nodes.extend(part.runs.iter().filter(|(before, _)| *before == at).filter_map(|&(_, run)| actions[run]));
        nodes.extend(part.children.get(at).map(|&child| std::mem::take(&mut given[child])).unwrap_or_default());
    }
    nodes
}

/// The nodes that made the inputs of a run, seen through lists, tuples and conversions.
fn sources(
    terms: &Terms,
    run: usize,
    actions: &[Option<usize>],
    token_at: &dyn Fn(&Span) -> Option<usize>,
) -> Vec<usize> {
    let (mut pending, mut found) = (terms.runs[run].1.clone(), Vec::new());
    while let Some(value) = pending.pop() {
        match &terms[value] {
            Term::Text(span) => found.extend(token_at(span).filter(|_| span.start < span.end)),
            Term::Result { run, .. } if actions[*run].is_some() => found.extend(actions[*run]),
            Term::Result { run, .. } => pending.extend(&terms.runs[*run].1),
            Term::Changed(whole, _) | Term::Field(whole, _) => pending.push(*whole),
            Term::Tuple(parts) | Term::List(parts) => pending.extend(parts),
            Term::Option(part) => pending.extend(part),
            _ => {}
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
