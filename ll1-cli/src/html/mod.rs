//! `ll1 explain --html`: one page with nothing outside it. The text is all in the markup; the script only steps.
//!
//! Nothing from the grammar or the input goes into the script.

mod drawing;
mod markup;
mod picture;
mod railway;
mod walkthrough;

use ll1_compiler::index::Id;
use ll1_compiler::rewritten::{ProductionId, RuleId};
use ll1_compiler::written::TerminalId;

use crate::ascent;
use crate::failure::Outcome;
use crate::input::Parse;
use crate::listing::Listing;
use crate::selector::{Selector, Shown};
use markup::{each, escape, frame, preformatted, row};

/// A part of the page, with a link in its header.
struct Section {
    id: &'static str,
    title: &'static str,
    body: String,
}

pub fn page(listing: &Listing, selector: &Selector, parse: Option<&Parse>) -> Outcome<String> {
    let section = |id, title, body| Section { id, title, body };
    let (project, title) = (selector.project, selector.bnf_title());
    let messages = project.messages().map(|message| preformatted(&anstream::adapter::strip_str(&message).to_string()));
    let mut sections = vec![section("messages", "Messages", messages.collect())];
    let mut grammar = vec![
        section("written", "Grammar as written", written(listing)),
        ascent_section(ascent::reasons(selector)),
        section("productions", title, if selector.has_bnf() { productions(selector) } else { String::new() }),
        ascent_section(ascent::resumes(selector)),
        ascent_section(ascent::states(selector)),
        section("sets", "Sets", sets(selector)),
    ];
    let table =
        [section("table", "Selector table", table(selector)), section("conflicts", "Conflicts", clashes(selector))];
    let mut stepper = String::new();
    if let Some(parse) = parse {
        let walkthrough = walkthrough::Walkthrough::new(selector, parse)?;
        sections.extend([section("errors", "Errors in the input", walkthrough.errors)].into_iter().chain(table));
        sections.push(section("tree", "Parse tree", walkthrough.tree));
        grammar.push(section("steps", "All steps", walkthrough.steps));
        sections.extend(grammar);
        stepper = format!("{}<script>\n{}</script>\n", walkthrough.stepper, include_str!("stepper.js"));
    } else {
        sections.extend(grammar.into_iter().chain(table));
    }
    sections.retain(|section| !section.body.is_empty());
    Ok(document(&project.analysis.grammar.header.name.to_string(), &sections, &stepper))
}

fn document(name: &str, sections: &[Section], stepper: &str) -> String {
    let links = each(sections, |Section { id, title, .. }| format!("<a href=\"#{id}\">{title}</a>"));
    let sections = each(sections, |Section { id, title, body }| {
        format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n")
    });
    let (name, style) = (escape(name), include_str!("page.css"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: grammar</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <header><h1>{name}</h1><nav>{links}</nav></header>\n<main tabindex=\"-1\" autofocus>\n{sections}</main>\n{stepper}</body>\n</html>\n"
    )
}

fn written(listing: &Listing) -> String {
    let diagrams = each(listing.project.analysis.grammar.rules.ids(), |rule| {
        let (number, name, diagram) = (rule.index(), escape(&listing.head(rule)), railway::diagram(listing, rule));
        format!("<figure id=\"rule-{number}\"><figcaption>{name}</figcaption>{diagram}</figure>\n")
    });
    let actions: Vec<&str> = listing.actions.values().map(String::as_str).collect();
    let (declarations, actions) = (preformatted(&listing.declarations().join("\n")), preformatted(&actions.join("\n")));
    format!("<div class=\"diagrams\">{diagrams}</div>\n{declarations}{actions}")
}

/// The right-hand side of a production, with a colour for each kind of symbol.
fn body(selector: &Selector, production: ProductionId) -> String {
    let symbols = selector.symbols(production).into_iter().map(|symbol| {
        let class = match symbol {
            Shown::Terminal(_) => "token",
            Shown::Rule(_) => "rule",
            _ => "action",
        };
        format!("<span class=\"{class}\">{}</span>", escape(&selector.name(symbol)))
    });
    format!("<div>{}</div>", crate::listing::sequence(symbols))
}

fn productions(selector: &Selector) -> String {
    let rows = each(selector.rules.iter().map(|&rule| &selector.grammar.rules[rule]), |rule| {
        row(&rule.name, &format!("<td>{}</td>", each(&rule.productions, |&production| body(selector, production))))
    });
    frame(["rule", "alternatives"], &rows)
}

fn sets(selector: &Selector) -> String {
    let sets = selector.sets().0;
    text_table(sets[0].iter().map(String::as_str), &sets[1..])
}

fn ascent_section(table: ascent::Table) -> Section {
    Section { id: table.id, title: table.title, body: text_table(table.headings.iter().copied(), &table.rows.0) }
}

/// Nothing, if there are no rows.
fn text_table<'a>(headings: impl Iterator<Item = &'a str>, rows: &[Vec<String>]) -> String {
    let cells = |cells: &[String]| each(cells, |cell| format!("<td class=\"set\">{}</td>", escape(cell)));
    if rows.is_empty() { String::new() } else { frame(headings, &each(rows, |line| row(&line[0], &cells(&line[1..])))) }
}

fn table(selector: &Selector) -> String {
    let cell = |rule: RuleId, terminal: TerminalId| {
        let entries = selector.cell(rule, terminal);
        let mark = format!(" class=\"clash\" id=\"clash-{}-{}\"", rule.index(), terminal.index());
        let mark = if entries.len() > 1 { &mark } else { "" };
        format!("<td{mark}>{}</td>", each(entries, |production| body(selector, production)))
    };
    let rows = each(&selector.rules, |&rule| {
        row(&selector.grammar.rules[rule].name, &each(&selector.terminals, |&terminal| cell(rule, terminal)))
    });
    frame([""].into_iter().chain(selector.terminals.iter().map(|&terminal| selector.project.terminal(terminal))), &rows)
}

fn clashes(selector: &Selector) -> String {
    let rows = each(selector.clashes(), |(rule, terminal)| {
        let (name, entries) = (escape(&selector.cell_name(rule, terminal)), selector.cell(rule, terminal));
        let link = format!("<a href=\"#clash-{}-{}\">{name}</a>", rule.index(), terminal.index());
        format!("<tr><th scope=\"row\">{link}</th><td>{}</td></tr>\n", each(entries, |entry| body(selector, entry)))
    });
    if rows.is_empty() { rows } else { frame(["cell", "entries that clash"], &rows) }
}
