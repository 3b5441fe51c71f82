//! Warnings for the rules, tokens, modes and actions that nothing uses.

use crate::diagnostic::{Diagnostics, Severity, Site};
use crate::graph::reachable;
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::report::is_allowed;
use crate::syntax::{File, TemplateId};
use crate::written::{Grammar, GroupKind, Input, ItemKind, RuleId, Switch, TerminalId, unraw};

/// Warns of what is unused. `origins` gives the declaration of each rule.
pub fn warn(grammar: &Grammar, file: &File, origins: &IndexVec<RuleId, TemplateId>, diagnostics: &mut Diagnostics) {
    let mut warn = |site: Site, kind: &str, name: &str| {
        if !name.starts_with('_') {
            let warning = diagnostics.report(Severity::Unused, site, format!("{kind} `{name}` is never used"));
            warning.subject = Some(format!("{kind}_{}", name.trim_start_matches('#'))).filter(|_| !name.contains('"'));
        }
    };
    let used = used_templates(grammar, file, origins);
    for (_, template) in file.templates.entries().filter(|(id, _)| !used[*id]) {
        warn(template.name.span().into(), "rule", &unraw(&template.name));
    }
    let (mut terminals, mut actions) = (grammar.terminals.map(|_| false), grammar.numbered.map(|_| false));
    terminals[TerminalId::EOF] = true;
    grammar.reserved.iter().for_each(|&(id, _)| terminals[id] = true);
    for rule in grammar.rules.iter() {
        for alternative in &rule.alternatives {
            alternative.walk(&mut |alternative| {
                alternative.guards.iter().flat_map(|guard| guard.terminals.iter()).for_each(|id| terminals[id] = true)
            });
        }
        rule.walk(&mut |item| match item.kind {
            ItemKind::Terminal { id, .. } | ItemKind::Group(_, GroupKind::Repeated { separator: Some(id), .. }) => {
                terminals[id] = true
            }
            ItemKind::Numbered(id) => actions[id] = true,
            _ => {}
        });
    }
    for (_, terminal) in grammar.terminals.entries().filter(|(id, _)| !terminals[*id]) {
        warn(terminal.site, "token", &terminal.name);
    }
    for (_, action) in grammar.numbered.entries().filter(|(id, _)| !actions[*id]) {
        warn(action.site, "action", &format!("#{}", action.number));
    }
    let Input::Text(modes) = &grammar.input else { return };
    let pushes = modes.map(|mode| {
        let pushed = mode
            .lexemes
            .iter()
            .filter_map(|lexeme| if let Some(Switch::Push(to)) = lexeme.switch { Some(to) } else { None });
        pushed.into_vec()
    });
    let entered = reachable(&pushes, modes.ids().take(1));
    for name in &file.modes {
        if modes.entries().any(|(id, mode)| !entered[id] && mode.name == unraw(name)) {
            warn(name.span().into(), "mode", &unraw(name));
        }
    }
}

/// Which rules the entries reach. As in Rust, what is allowed to be unused keeps alive what it uses.
fn used_templates(
    grammar: &Grammar,
    file: &File,
    origins: &IndexVec<RuleId, TemplateId>,
) -> IndexVec<TemplateId, bool> {
    let is_kept = |rule: &RuleId| {
        let rule = &grammar.rules[*rule];
        rule.name.starts_with('_') || is_allowed(rule.ident.span().into(), grammar)
    };
    let roots = grammar.entries.iter().map(|entry| entry.rule).chain(grammar.rules.ids().filter(is_kept));
    let calls = grammar.rules.map(|rule| {
        let mut called = Vec::new();
        rule.walk(&mut |item| {
            if let ItemKind::Call { rule, .. } = item.kind {
                called.push(rule);
            }
        });
        called
    });
    let reached = reachable(&calls, roots);
    let mut used = file.templates.map(|_| false);
    origins.entries().for_each(|(rule, &template)| used[template] |= reached[rule]);
    used
}
