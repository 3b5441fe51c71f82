//! Precedence levels, `greedy`, and the level that each `#[level(…)]` gives its alternative.
//!
//! This comes after the rules, because only they make a literal a terminal.

use std::collections::{HashMap, HashSet};

use super::Resolver;
use super::spelling::quoted;
use crate::diagnostic::{Diagnostics, Severity, Site};
use crate::index::Id;
use crate::syntax::{self, Form, suggestion};
use crate::written::{Alternative, Citation, Fixity, ItemKind, Level, LevelId, TerminalId};

/// What a level can hold.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Member {
    Terminal(TerminalId),
    /// A name or literal that stands only in levels.
    Name(String),
}

/// The place of an operator. A member has at most one level for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Prefix,
    Infix,
    Postfix,
}

impl<'a> Resolver<'a> {
    /// Notes the argument of a `#[level(…)]`, which [`Self::levels`] resolves.
    pub(super) fn cite(&mut self, item: &'a syntax::Item) -> Citation {
        let name = spelling(&item.form);
        self.cited.insert(name.clone(), &item.form);
        Citation { name, terminal: None, site: item.site }
    }

    pub(super) fn levels(&mut self) {
        let cited: HashMap<_, _> = self.cited.iter().map(|(name, form)| (name.clone(), self.member(form))).collect();
        let (mut levels, mut taken) = (HashMap::new(), HashSet::new());
        for (fixity, items) in &self.file.levels {
            let position = fixity.map(|fixity| match fixity {
                Fixity::Prefix => Position::Prefix,
                Fixity::Postfix => Position::Postfix,
                Fixity::Left | Fixity::Right | Fixity::Nonassoc => Position::Infix,
            });
            let (mut terminals, mut names) = (Vec::new(), Vec::new());
            for item in items {
                let member = self.member(&item.form);
                let is_cited = || position.is_some() && cited.values().any(|other| *other == member);
                if matches!(member, Member::Name(_)) && !is_cited() {
                    self.warn_of_unknown(item);
                } else if !taken.insert((member.clone(), position)) {
                    self.report_repeat(&member, position, item.site);
                } else {
                    levels.insert((member.clone(), position), LevelId::new(self.grammar.levels.len()));
                    match member {
                        Member::Terminal(id) => terminals.push((id, item.site)),
                        Member::Name(name) => names.push((name, item.site)),
                    }
                }
            }
            match *fixity {
                None => self.grammar.greedy.extend(terminals),
                Some(_) if terminals.is_empty() && names.is_empty() => {}
                Some(fixity) => self.grammar.levels.push(Level { fixity, terminals, names }),
            }
        }
        let mut ignored = Diagnostics::default();
        let diagnostics = if self.file.misread { &mut ignored } else { &mut *self.diagnostics };
        for rule in self.grammar.rules.iter_mut() {
            assign(&mut rule.alternatives, &cited, &levels, diagnostics);
        }
    }

    fn member(&self, form: &Form) -> Member {
        self.known_terminal(form).map_or_else(|| Member::Name(spelling(form)), Member::Terminal)
    }

    /// Making a literal a terminal here would change how the input is cut into tokens, so it is only reported.
    fn warn_of_unknown(&mut self, item: &syntax::Item) {
        let message = match &item.form {
            Form::Literal(text) => format!("no rule uses `{}`, so this is never needed", quoted(text)),
            Form::LevelName(name) => {
                let tokens = self.grammar.terminals.iter().filter(|terminal| terminal.ident.is_some());
                let help = suggestion(name, &mut tokens.map(|terminal| &*terminal.name)).unwrap_or_default();
                format!("no token is named `{name}` and no `#[level]` cites it, so this is never needed{help}")
            }
            _ => return,
        };
        self.diagnostics.report(Severity::Unused, item.site, message);
    }

    fn report_repeat(&mut self, member: &Member, position: Option<Position>, site: Site) {
        let name = match member {
            Member::Terminal(id) => &self.grammar.terminals[*id].name,
            Member::Name(name) => name,
        };
        let (severity, state) = match position {
            Some(Position::Prefix) => (Severity::Error, "has a `prefix` level"),
            Some(Position::Postfix) => (Severity::Error, "has a `postfix` level"),
            Some(Position::Infix) => (Severity::Error, "has a level as an infix operator"),
            None => (Severity::Unused, "is `greedy`"),
        };
        self.diagnostics.report(severity, site, format!("`{name}` already {state}: remove one of the two"));
    }
}

/// Gives their levels to the alternatives that cite one, those of groups included.
fn assign(
    alternatives: &mut [Alternative],
    cited: &HashMap<String, Member>,
    levels: &HashMap<(Member, Option<Position>), LevelId>,
    diagnostics: &mut Diagnostics,
) {
    for alternative in alternatives {
        for item in &mut alternative.items {
            if let ItemKind::Group(body, _) = &mut item.kind {
                assign(body, cited, levels, diagnostics);
            }
        }
        let positions = match begins_with_terminal(alternative) {
            true => [Position::Prefix, Position::Infix, Position::Postfix],
            false => [Position::Infix, Position::Postfix, Position::Prefix],
        };
        let Some(citation) = &mut alternative.cited else { continue };
        let member = &cited[&citation.name];
        if let Member::Terminal(id) = member {
            citation.terminal = Some(*id);
        }
        alternative.level = positions.iter().find_map(|&at| levels.get(&(member.clone(), Some(at))).copied());
        if alternative.level.is_none() {
            let name = &citation.name;
            let message = format!("`{name}` has no level: declare one, as in `left {name};` or `prefix {name};`");
            diagnostics.error(citation.site, message);
        }
    }
}

fn begins_with_terminal(alternative: &Alternative) -> bool {
    match alternative.items.iter().find(|item| item.is_symbol()).map(|item| &item.kind) {
        Some(ItemKind::Terminal { .. }) => true,
        Some(ItemKind::Group(body, _)) => body.iter().all(begins_with_terminal),
        _ => false,
    }
}

fn spelling(form: &Form) -> String {
    match form {
        Form::Token(name) | Form::LevelName(name) => name.clone(),
        Form::Literal(text) => quoted(text),
        _ => String::new(),
    }
}
