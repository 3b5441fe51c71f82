//! The names of rules and tokens, and the nearest one to a name that is unknown.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenTree};

use super::ast::TemplateId;
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::lean::{Gather, sort};
use crate::written::unraw;

/// How many unknown names get a suggestion, each of which costs a pass over all names.
const MAX_SUGGESTIONS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    End,
    Empty,
    Token,
    Skip,
    Rule(TemplateId),
}

pub struct Scope {
    names: HashMap<String, Meaning>,
    /// Names that are not reported as unknown: they have been, or stand in a declaration that could not be read.
    lost: HashSet<String>,
    /// Whether that holds for every name.
    all_lost: bool,
    reported: usize,
    pub met_epsilon: bool,
}

impl Scope {
    pub fn new() -> Scope {
        let names = HashMap::from([("EOF".to_owned(), Meaning::End), ("ε".to_owned(), Meaning::Empty)]);
        Scope { names, lost: HashSet::new(), all_lost: false, reported: 0, met_epsilon: false }
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).copied()
    }

    /// Gives a name its meaning. A token may be declared again, for another mode.
    pub fn declare(&mut self, name: &Ident, meaning: Meaning) -> Parsed<()> {
        let taken = match *self.names.entry(unraw(name)).or_insert(meaning) {
            earlier if earlier == meaning => return Ok(()),
            Meaning::End => "the end of input",
            Meaning::Empty => "the empty alternative",
            Meaning::Token => "a token",
            Meaning::Skip => "a skip",
            Meaning::Rule(_) => "a rule",
        };
        Err(fault(name.span(), format!("`{name}` is already the name of {taken}")))
    }

    pub fn lose(&mut self, declaration: Cursor) {
        declaration.visit(&mut |tree| {
            if let TokenTree::Ident(name) = tree {
                self.lost.insert(unraw(name));
            }
        });
    }

    pub fn lose_all(&mut self) {
        self.all_lost = true;
    }

    pub fn is_lost(&self, name: &str) -> bool {
        self.all_lost || self.lost.contains(name)
    }

    /// The fault for an unknown name, the first time that it is met.
    pub fn unknown(&mut self, ident: &Ident, parameters: &[Ident]) -> Option<Fault> {
        let name = unraw(ident);
        if self.all_lost || !self.lost.insert(name.clone()) {
            return None;
        }
        self.reported += 1;
        let parameters = parameters.iter().map(unraw).into_vec();
        let nearest = if self.reported <= MAX_SUGGESTIONS { self.nearest(&name, &parameters) } else { None };
        let help = match (&*name, nearest) {
            ("epsilon" | "eps" | "empty" | "ϵ" | "λ", _) => {
                "\nfor an empty alternative write `ε`, or nothing".to_owned()
            }
            (_, Some(nearest)) => nearest,
            _ if name.starts_with(char::is_uppercase) => {
                format!("\ndeclare it, as in `{ident} -> …;`, or quote it to match the text itself: `\"{name}\"`")
            }
            _ => format!("\nquote it to match the text itself, `\"{name}\"`, or declare it: `token {ident} = r\"…\";`"),
        };
        Some(fault(ident.span(), format!("no rule or token is named `{name}`{help}")))
    }

    fn nearest(&self, name: &str, parameters: &[String]) -> Option<String> {
        let mut names = self.names.keys().into_vec();
        sort(&mut names);
        suggestion(name, &mut parameters.iter().chain(names).map(String::as_str))
    }
}

/// The end of a message that offers the candidate nearest to `name`, if any is near.
pub fn suggestion(name: &str, candidates: &mut dyn Iterator<Item = &str>) -> Option<String> {
    let letters = |text: &str| text.to_lowercase().chars().take(64).into_vec();
    let wanted = letters(name);
    let mut best = ((wanted.len() + 1) / 3 + usize::from(wanted.len() != 2), None);
    for candidate in candidates {
        let spelt = letters(candidate);
        if spelt.len().abs_diff(wanted.len()) < best.0 && distance(&wanted, &spelt) < best.0 {
            best = (distance(&wanted, &spelt), Some(candidate));
        }
    }
    best.1.map(|nearest| format!(": did you mean `{nearest}`?"))
}

/// How many insertions, deletions, replacements and swaps of neighbours turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).into_vec()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let edited = (rows[i][j] + usize::from(a[i] != b[j])).min(rows[i][j + 1] + 1).min(row[j] + 1);
            let swapped = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
            row.push(if swapped { edited.min(rows[i - 1][j - 1] + 1) } else { edited });
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
