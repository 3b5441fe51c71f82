//! What `explain` and the page say of the rules that ascend: why they do, their states, and where each state resumes.

use ll1_compiler::lowered::Symbol;
use ll1_compiler::rewritten::{Item, Kind};

use crate::grid::Grid;
use crate::selector::{Selector, Shown};

/// A table that is empty unless some rule ascends.
pub struct Table {
    pub id: &'static str,
    pub title: &'static str,
    pub headings: &'static [&'static str],
    pub rows: Grid,
}

/// Each rule that ascends, with the reason.
pub fn reasons(selector: &Selector) -> Table {
    let lowered = &selector.project.analysis.lowered;
    let rows = selector.grammar.ascents.iter();
    let rows = rows.map(|&(rule, reason)| vec![lowered.rules[rule].name.clone(), reason.describe().to_owned()]);
    Table { id: "ascents", title: "Rules that ascend", headings: &["rule", "why"], rows: Grid(rows.collect()) }
}

/// The places in the written alternatives that each state stands for.
pub fn states(selector: &Selector) -> Table {
    let mut rows = Vec::new();
    for rule in selector.rules.iter().map(|&rule| &selector.grammar.rules[rule]) {
        if let Kind::Ascending { items, .. } = &rule.kind {
            rows.extend(under(rule.name.clone(), items.iter().map(|item| vec![place(selector, item)])));
        }
    }
    Table { id: "states", title: "States of the rules that ascend", headings: &["state", "is at"], rows: Grid(rows) }
}

/// What each `$resume` goes on with, after each thing that can rise to it.
pub fn resumes(selector: &Selector) -> Table {
    let rows = selector.grammar.resumes.entries().flat_map(|(row, cells)| {
        let cell = |&(tag, production): &(_, _)| vec![selector.name(Shown::Rise(tag)), selector.body(production)];
        under(selector.name(Shown::Resume(row)), cells.iter().map(cell))
    });
    let headings = &["resume", "after", "goes on with"];
    Table { id: "resumes", title: "Where a state goes on", headings, rows: Grid(rows.collect()) }
}

/// Rows that share a head, which only the first shows.
fn under(mut head: String, rows: impl Iterator<Item = Vec<String>>) -> impl Iterator<Item = Vec<String>> {
    rows.map(move |row| [std::mem::take(&mut head)].into_iter().chain(row).collect())
}

fn place(selector: &Selector, item: &Item) -> String {
    let lowered = &selector.project.analysis.lowered;
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => selector.project.terminal(terminal),
        Symbol::Rule(rule) => &lowered.rules[rule].name,
    };
    let mut words: Vec<&str> = item.symbols.iter().map(name).collect();
    words.insert(item.dot, "•");
    format!("{} -> {}", lowered.rules[item.rule].name, words.join(" "))
}
