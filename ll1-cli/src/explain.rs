//! `ll1 explain`: the grammar, its sets and its selector table, as text or as a page.

use std::io::{self, Write};

use ll1_compiler::rewrite::as_written;
use ll1_compiler::rewritten::RuleId;
use ll1_compiler::written::TerminalId;

use crate::args::Explain;
use crate::failure::Outcome;
use crate::grid::Grid;
use crate::input::Parse;
use crate::listing::Listing;
use crate::project::Project;
use crate::selector::Selector;
use crate::{ascent, html, output};

/// A wider table is printed as a list.
const PAGE_WIDTH: usize = 140;

pub fn run(args: &Explain) -> Outcome {
    let (grammar, input) = (&args.run.grammar, &args.run.input);
    let project = Project::open(grammar, Some(input))?;
    if let Some(page) = &args.html {
        project.protect(page, input.input.as_deref())?;
    }
    if !project.is_whole() {
        return project.report();
    }
    let unrewritten;
    let selector = match project.analysis.rewritten.as_ref().filter(|_| !args.as_written) {
        Some(rewritten) => Selector::new(&project, rewritten, true),
        None => {
            unrewritten = as_written(&project.analysis.grammar, &project.analysis.lowered);
            Selector::new(&project, &unrewritten, false)
        }
    };
    let listing = Listing::new(&project);
    let Some(page) = &args.html else {
        output::print(|out| write(out, &listing, &selector))?;
        return project.report();
    };
    let verdict = project.report();
    let parse = (input.is_given() && verdict.is_ok()).then(|| Parse::new(&project, input)).transpose()?;
    output::save(page, &html::page(&listing, &selector, parse.as_ref())?)?;
    parse.map_or(verdict, |parse| parse.report(&parse.errors()))
}

fn write(out: &mut dyn Write, listing: &Listing, selector: &Selector) -> io::Result<()> {
    writeln!(out, "Grammar as written\n")?;
    written(listing).write(out, " ")?;
    lines(out, "Precedence, loosest first", listing.declarations())?;
    lines(out, "Actions", listing.actions.values().cloned())?;
    write_if_any(out, &ascent::reasons(selector))?;
    if selector.has_bnf() {
        writeln!(out, "\n{}\n", selector.bnf_title())?;
        bnf(selector).write(out, " ")?;
    }
    write_if_any(out, &ascent::resumes(selector))?;
    write_if_any(out, &ascent::states(selector))?;
    let sets = selector.sets();
    if sets.0.len() > 1 {
        writeln!(out, "\nSets\n")?;
        if sets.ruled_width() <= PAGE_WIDTH { sets.write_ruled(out)? } else { write_sets_as_list(out, &sets)? }
    }
    writeln!(out, "\nSelector table\n")?;
    let table = (selector.terminals.len() < PAGE_WIDTH / 4).then(|| table(selector));
    match table.filter(|table| table.ruled_width() <= PAGE_WIDTH) {
        Some(table) => table.write_ruled(out)?,
        None => write_table_as_list(out, selector)?,
    }
    lines(out, "Conflicts: the cells marked !! hold more than one entry", clashes(selector))
}

/// A section that is left out when it has no lines.
fn lines(out: &mut dyn Write, title: &str, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    let grid = Grid(lines.into_iter().map(|line| vec![line]).collect());
    if grid.0.is_empty() { Ok(()) } else { writeln!(out, "\n{title}\n").and_then(|()| grid.write(out, "")) }
}

fn write_if_any(out: &mut dyn Write, table: &ascent::Table) -> io::Result<()> {
    if table.rows.0.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n{}\n", table.title)?;
    table.rows.write(out, "  ")
}

/// A row for each alternative of a rule.
fn rule_rows(head: String, bodies: impl Iterator<Item = String>) -> impl Iterator<Item = Vec<String>> {
    bodies.enumerate().map(move |(at, body)| match at {
        0 => vec![head.clone(), "->".to_owned(), body],
        _ => vec![String::new(), " |".to_owned(), body],
    })
}

fn written(listing: &Listing) -> Grid {
    let rules = listing.project.analysis.grammar.rules.entries().flat_map(|(id, rule)| {
        rule_rows(listing.head(id), rule.alternatives.iter().map(move |body| listing.alternative(id, body)))
    });
    Grid(rules.collect())
}

fn bnf(selector: &Selector) -> Grid {
    let rules = selector.rules.iter().map(|&rule| &selector.grammar.rules[rule]).flat_map(|rule| {
        rule_rows(rule.name.clone(), rule.productions.iter().map(|&production| selector.body(production)))
    });
    Grid(rules.collect())
}

fn write_sets_as_list(out: &mut dyn Write, sets: &Grid) -> io::Result<()> {
    sets.0[1..].iter().try_for_each(|row| {
        writeln!(out, "  {}", row[0])?;
        sets.0[0].iter().zip(row).skip(1).try_for_each(|(heading, cell)| writeln!(out, "    {heading:8}  {cell}"))
    })
}

fn cell(selector: &Selector, rule: RuleId, terminal: TerminalId) -> String {
    let bodies: Vec<String> = selector.cell(rule, terminal).into_iter().map(|entry| selector.body(entry)).collect();
    if bodies.len() > 1 { format!("!! {}", bodies.join(" !! ")) } else { bodies.concat() }
}

fn table(selector: &Selector) -> Grid {
    let row = |head: &str, cell: &dyn Fn(TerminalId) -> String| {
        [head.to_owned()].into_iter().chain(selector.terminals.iter().map(|&terminal| cell(terminal))).collect()
    };
    let heading = row("", &|terminal| selector.project.terminal(terminal).to_owned());
    let rows =
        selector.rules.iter().map(|&rule| row(&selector.grammar.rules[rule].name, &|at| cell(selector, rule, at)));
    Grid([heading].into_iter().chain(rows).collect())
}

/// For each rule, its distinct cells, each with the terminals that select it.
fn write_table_as_list(out: &mut dyn Write, selector: &Selector) -> io::Result<()> {
    for &rule in &selector.rules {
        let mut entries: Vec<(String, Vec<TerminalId>)> = Vec::new();
        for &terminal in &selector.terminals {
            let cell = cell(selector, rule, terminal);
            match entries.iter_mut().find(|(known, _)| *known == cell) {
                Some((_, terminals)) => terminals.push(terminal),
                None => entries.extend((!cell.is_empty()).then(|| (cell, vec![terminal]))),
            }
        }
        writeln!(out, "  {}", selector.grammar.rules[rule].name)?;
        for (cell, terminals) in entries {
            writeln!(out, "    at {} -> {cell}", selector.set(&terminals.into_iter().collect()))?;
        }
    }
    Ok(())
}

fn clashes(selector: &Selector) -> Vec<String> {
    let described = selector.clashes().into_iter().flat_map(|(rule, terminal)| {
        let entries = selector.cell(rule, terminal).into_iter();
        let entries = entries.map(move |production| format!("  {}", selector.production(rule, production)));
        [selector.cell_name(rule, terminal)].into_iter().chain(entries)
    });
    described.collect()
}
