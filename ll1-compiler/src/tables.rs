//! Encodes the rewritten grammar as the runtime's tables.

mod failures;
mod neighbours;
mod pairs;

pub use failures::Failures;

use ll1_runtime::__private::{self as runtime, Choice, Op, RuleInfo, Shape, WrittenId};

use crate::diagnostic::Diagnostics;
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::Gather;
use crate::lowered::{self, ActionId, Operation, Role};
use crate::rewrite::base;
use crate::rewritten::{self, ProductionId, ResumeId, Step};
use crate::terminal_set::TerminalSet;
use crate::written::{self, TerminalId};

/// How many cells the selector table may have.
const MOST_CELLS: usize = 1 << 23;

id! {
    /// The name of a written rule, which the instances of a generic rule share.
    struct NameId;
}

/// The owned form of [`runtime::Tables`] and [`runtime::Shapes`].
#[derive(Default)]
pub struct Encoded {
    /// How many terminals there are.
    pub terminal_count: u16,
    /// The names of the terminals and the written rules.
    pub names: String,
    /// Where each name starts, and where the last ends.
    pub name_starts: Vec<u32>,
    /// The labels of some of those.
    pub labels: Vec<(u16, String)>,
    /// The names of the skips.
    pub skips: Vec<String>,
    /// The terminals that open and close a construct.
    pub pairs: Vec<(runtime::Terminal, runtime::Terminal)>,
    /// The openers that may instead go on with another terminal, each after that one.
    pub continuations: Vec<(runtime::Terminal, runtime::Terminal)>,
    /// The FIRST bits of each written rule.
    pub firsts: Vec<u8>,
    /// The bits of the terminals that can follow each terminal.
    pub followers: Vec<u8>,
    /// Facts about the rewritten rules.
    pub rules: Vec<RuleInfo>,
    /// The selector table.
    pub select: Vec<u8>,
    /// The productions that each `Resume` goes on with.
    pub resumes: Vec<u8>,
    /// The name of each tag, for traces.
    pub tag_names: Vec<String>,
    /// Where each production begins.
    pub productions: Vec<u32>,
    /// The productions.
    pub code: Vec<u8>,
    /// The lowered productions.
    pub shapes: Vec<Shape>,
    /// The entry rules.
    pub entries: Vec<runtime::Rule>,
    /// For each `Match` and `Call` step of each production, by position, an item from which the rest can be read.
    pub items: IndexVec<ProductionId, Vec<u32>>,
}

/// Reports a grammar whose tables would not fit their index types.
pub fn check_size(
    grammar: &written::Grammar,
    lowered: &lowered::Grammar,
    rewritten: &rewritten::Grammar,
    diagnostics: &mut Diagnostics,
) {
    let longest = lowered.productions.iter().map(|production| production.symbols.len()).max().unwrap_or(0);
    let calls: usize =
        rewritten.productions.iter().map(|production| rewritten::callees(&production.steps).count()).sum();
    let sizes = [
        (
            "productions after rewriting",
            rewritten.productions.len().max(lowered.productions.len()),
            Choice::PRODUCTIONS,
        ),
        ("uses of rules after rewriting", calls + rewritten.rules.len(), Choice::PRODUCTIONS),
        ("tags", rewritten.tags.len(), usize::from(u16::MAX)),
        ("terminals", grammar.terminals.len(), Choice::PRODUCTIONS),
        ("actions", lowered.actions.len(), usize::from(u16::MAX)),
        ("symbols in one alternative", longest, usize::from(u16::MAX)),
        ("cells in its selector table", rewritten.rules.len() * grammar.terminals.len(), MOST_CELLS),
    ];
    if let Some((what, count, limit)) = sizes.into_iter().find(|(_, count, limit)| count > limit) {
        diagnostics.error(
            grammar.header.name.span(),
            format!("this grammar is too large: it has {count} {what}, and the limit is {limit}"),
        );
    }
}

impl Encoded {
    /// Encodes a grammar that has no errors.
    pub fn new(grammar: &written::Grammar, lowered: &lowered::Grammar, rewritten: &rewritten::Grammar) -> Encoded {
        let mut names = Interner::<NameId, String>::default();
        let written_ids = grammar.rules.map(|rule| WrittenId(narrow(names.intern(rule_name(rule)))));
        let mut firsts = vec![TerminalSet::default(); names.values.len()];
        let plain = base::Grammar::new(lowered, true);
        let sets = base::Sets::new(&plain);
        for ((id, written), (rule, first)) in written_ids.iter().zip(grammar.rules.iter()).zip(sets.first.entries()) {
            // What may be empty is never what is missing: "expected Stmt" says more than "expected Block".
            let is_hidden = sets.nullable[rule] || written.is_generic || rule_name(written).starts_with('_');
            if written.label.is_some() || !is_hidden {
                firsts[usize::from(id.0)].add(first);
            }
        }
        let shape = |production: &lowered::Production| {
            let rule = &lowered.rules[production.rule];
            Shape {
                children: production.symbols.len() as u16,
                written: (!rule.is_group).then(|| written_ids[rule.owner]),
            }
        };
        let info = |rule: &rewritten::Rule| RuleInfo {
            nullable: rule.empty.is_some(),
            shortest: runtime::Production(narrow(rule.shortest)),
            begins: rule.begins.map(|rule| written_ids[rule]),
        };
        let pairs = pairs::find(grammar, lowered);
        let mut encoded = Encoded {
            terminal_count: narrow(grammar.terminals.next_id()),
            name_starts: vec![0],
            skips: grammar.skips.iter().map(|name| name.to_string().replace("r#", "")).into_vec(),
            pairs: encode_pairs(&pairs.pairs),
            continuations: encode_pairs(&pairs.continuations),
            rules: rewritten.rules.iter().map(info).into_vec(),
            shapes: lowered.productions.iter().map(shape).into_vec(),
            entries: rewritten.entries.iter().map(|&entry| runtime::Rule(narrow(entry))).into_vec(),
            ..Default::default()
        };
        grammar.terminals.iter().for_each(|terminal| encoded.add_name(&terminal.name));
        names.values.iter().for_each(|name| encoded.add_name(name));
        let terminals = grammar.terminals.entries().map(|(id, terminal)| (narrow(id), &terminal.label));
        let rules = written_ids
            .iter()
            .zip(grammar.rules.iter())
            .map(|(id, rule)| (narrow(grammar.terminals.next_id()) + id.0, &rule.label));
        encoded.labels = terminals.chain(rules).filter_map(|(name, label)| Some((name, label.clone()?))).into_vec();
        encoded.firsts = encoded.bit_rows(firsts.iter());
        encoded.followers = encoded.bit_rows(neighbours::followers(grammar, &plain, &sets).iter());
        rewritten.rules.iter().for_each(|rule| encoded.add_row(rule, rewritten));
        encoded.tag_names = rewritten.tags.iter().map(|tag| tag.name.clone()).into_vec();
        encoded.resumes = rewritten.tags.iter().flat_map(|tag| (tag.column as u16).to_le_bytes()).into_vec();
        let rows = rewritten.resumes.map(|row| encoded.add_resume(row, rewritten));
        for production in rewritten.productions.iter() {
            encoded.add_production(&production.steps, &rows, lowered);
        }
        encoded
    }

    fn add_name(&mut self, name: &str) {
        self.names.push_str(name);
        self.name_starts.push(self.names.len() as u32);
    }

    /// A row of whole bytes for each of `sets`.
    fn bit_rows(&self, sets: std::slice::Iter<'_, TerminalSet>) -> Vec<u8> {
        let width = usize::from(self.terminal_count.div_ceil(8));
        let mut rows = vec![0; sets.len() * width];
        for (row, set) in sets.enumerate() {
            set.iter().for_each(|terminal| rows[row * width + terminal.index() / 8] |= 1 << (terminal.index() % 8));
        }
        rows
    }

    fn add_row(&mut self, rule: &rewritten::Rule, grammar: &rewritten::Grammar) {
        let row = self.select.len();
        self.select.extend_from_slice(&vec![0; (usize::from(self.terminal_count) + 1) * 2]);
        let mut fill = |terminals: &TerminalSet, choice: Choice| {
            terminals.iter().for_each(|terminal| set_cell(&mut self.select[row..], terminal.index(), choice.encode()))
        };
        fill(&rule.refused, Choice::Refuse);
        for &id in &rule.productions {
            fill(&grammar.productions[id].passes, Choice::Pass(runtime::Production(narrow(id))));
            fill(&grammar.productions[id].first, Choice::Read(runtime::Production(narrow(id))));
        }
    }

    /// Adds the row of a resume, and gives its offset.
    fn add_resume(&mut self, row: &[(rewritten::TagId, ProductionId)], grammar: &rewritten::Grammar) -> u32 {
        let (start, width) = (self.resumes.len() / 2, row.iter().map(|&(tag, _)| grammar.tags[tag].column + 1).max());
        self.resumes.resize((start + width.unwrap_or(0)) * 2, 0);
        for &(tag, production) in row {
            set_cell(&mut self.resumes, start + grammar.tags[tag].column, narrow(production));
        }
        start as u32
    }

    fn add_production(&mut self, steps: &[Step], rows: &IndexVec<ResumeId, u32>, lowered: &lowered::Grammar) {
        let (start, mut ops, mut offsets) = ((self.code.len() / 6) as u32, Vec::new(), Vec::new());
        for step in steps {
            offsets.push(start + ops.len() as u32);
            let Step::Act(action, _) = *step else {
                ops.extend(match *step {
                    Step::Resume(row) => Some(Op::Resume(rows[row])),
                    _ => op(step),
                });
                continue;
            };
            match role(lowered, action) {
                // A trace shows it in front of its terminal, as it was written.
                Some(Role::Lookahead(number)) if matches!(ops.last(), Some(Op::Match(_))) => {
                    ops.insert(ops.len() - 1, Op::Act { number })
                }
                Some(Role::Action(number) | Role::Lookahead(number)) => ops.push(Op::Act { number }),
                _ => {}
            }
        }
        Op::encode_all(&ops, &mut self.code);
        self.productions.push(start);
        self.items.push(offsets);
    }

    /// The tables, the shapes and the entry rules, for a process that runs the interpreter on them.
    #[cfg(feature = "tools")]
    pub fn leak(self) -> (&'static runtime::Tables, &'static runtime::Shapes, Vec<runtime::Rule>) {
        let tables = runtime::Tables {
            terminal_count: self.terminal_count,
            names: self.names.leak(),
            name_starts: self.name_starts.leak(),
            labels: self.labels.into_iter().map(|(name, label)| (name, &*label.leak())).into_vec().leak(),
            pairs: self.pairs.leak(),
            continuations: self.continuations.leak(),
            firsts: self.firsts.leak(),
            followers: self.followers.leak(),
            rules: self.rules.leak(),
            select: runtime::Cells::new(self.select.leak()),
            resumes: runtime::Cells::new(self.resumes.leak()),
            productions: self.productions.leak(),
            code: self.code.leak().as_chunks().0,
        };
        let skips = self.skips.into_iter().map(|name| &*name.leak()).into_vec().leak();
        let shapes = runtime::Shapes { shapes: self.shapes.leak(), skips };
        (Box::leak(Box::new(tables)), Box::leak(Box::new(shapes)), self.entries)
    }
}

/// What the stepper does for `step`, unless that only works on values. A resume keeps its id as its row.
pub fn op(step: &Step) -> Option<Op> {
    Some(match *step {
        Step::Match(terminal) => Op::Match(runtime::Terminal(narrow(terminal))),
        Step::Call { rule, nests: false } => Op::Call(runtime::Rule(narrow(rule))),
        Step::Call { rule, nests: true } => Op::Nest(runtime::Rule(narrow(rule))),
        Step::Reduce(production, ref window) => {
            Op::Reduce { shape: runtime::ShapeId(narrow(production)), under: window.symbols as u16 }
        }
        Step::Open => Op::Open,
        Step::Defer(production) => Op::Defer(runtime::Production(narrow(production))),
        Step::Flush(ref window) => Op::Flush { under: window.symbols as u16 },
        Step::Rise(tag) => Op::Rise(runtime::Tag(narrow(tag))),
        Step::Resume(row) => Op::Resume(row.index() as u32),
        Step::Act(..) | Step::Hold | Step::HoldAgain | Step::Release(_) => return None,
    })
}

/// An index as the runtime holds it. [`check_size`] has shown that it fits.
pub fn narrow(id: impl Id) -> u16 {
    id.index() as u16
}

/// Sets one of the [`runtime::Cells`] in `bytes`.
pub fn set_cell(bytes: &mut [u8], index: usize, value: u16) {
    (bytes[index * 2], bytes[index * 2 + 1]) = (value as u8, (value >> 8) as u8);
}

/// The name of a rule in trees and messages.
pub fn rule_name(rule: &written::Rule) -> String {
    rule.ident.to_string().trim_start_matches("r#").to_owned()
}

fn role(grammar: &lowered::Grammar, action: ActionId) -> Option<Role> {
    if let Operation::Run { block, .. } = grammar.actions[action].operation {
        Some(grammar.blocks[block].role)
    } else {
        None
    }
}

fn encode_pairs(pairs: &[(TerminalId, TerminalId)]) -> Vec<(runtime::Terminal, runtime::Terminal)> {
    pairs
        .iter()
        .map(|&(first, second)| (runtime::Terminal(narrow(first)), runtime::Terminal(narrow(second))))
        .into_vec()
}
