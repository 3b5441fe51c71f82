//! Instances of generic rules: their names and types, and the limits that keep them finite and small.

use super::spelling::quoted;
use super::{Instance, Resolver};
use crate::cursor::MAX_TYPE_TOKENS;
use crate::diagnostic::{Diagnostics, Site};
use crate::graph::{Components, Graph};
use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::limits::{MAX_NESTING, too_deep};
use crate::rust::substitute;
use crate::syntax::{self, File, Form, TemplateId};
use crate::written::{Alternative, Grammar, GroupKind, Item, ItemKind, Rule, RuleId, unraw};

/// How many symbols all the instances of generic rules may hold together.
pub const MAX_SYMBOLS: usize = 20_000;

/// How long an instance's name, with its arguments spelt out, may be.
const MAX_NAME: usize = 1000;

impl Resolver<'_> {
    /// The rule for a template with these generic arguments.
    pub(super) fn instance(&mut self, id: TemplateId, arguments: Vec<Item>, site: Site) -> Option<RuleId> {
        let template = &self.file.templates[id];
        let mut name = unraw(&template.name);
        if !arguments.is_empty() {
            name += &format!("<{}>", spell_all(&self.grammar, &arguments, ", "));
        }
        if let Some(&rule) = self.by_name.get(&name) {
            return Some(rule);
        }
        if !arguments.is_empty() && name.len() > MAX_NAME {
            return self
                .too_large(site, format!("these generic arguments, spelt out, take more than {MAX_NAME} characters"));
        }
        if arguments.iter().any(|argument| depth(argument) > MAX_NESTING) {
            return self.too_large(site, too_deep());
        }
        let types =
            template.parameters.iter().zip(arguments.iter().map(|item| self.grammar.item_type(item))).into_vec();
        let (ident, ty, alternatives) = (template.name.clone(), template.ty.clone(), Vec::new());
        let mut rule = Rule {
            ident,
            name: name.clone(),
            label: template.label.clone(),
            is_generic: !template.parameters.is_empty(),
            inline: template.inline,
            arguments: template.arguments.clone(),
            ty,
            alternatives,
            damaged: template.damaged,
        };
        for ty in rule
            .ty
            .iter_mut()
            .chain(rule.arguments.iter_mut().map(|argument| &mut argument.ty))
            .filter(|_| !types.is_empty())
        {
            let Some((substituted, size)) = substitute(ty, &types) else {
                return self
                    .too_large(site, format!("with these arguments a type has more than {MAX_TYPE_TOKENS} tokens"));
            };
            self.spend(size / 10, site)?;
            *ty = substituted;
        }
        rule.ty.take_if(|ty| ty.is_unit());
        self.instances.push(Instance { template: id, arguments });
        let rule = self.grammar.rules.push(rule);
        self.by_name.insert(name, rule);
        Some(rule)
    }

    /// Counts symbols of an instance against [`MAX_SYMBOLS`].
    pub(super) fn spend(&mut self, symbols: usize, site: Site) -> Option<()> {
        match self.budget?.checked_sub(symbols) {
            Some(left) => self.budget = Some(left),
            None => drop(self.too_large(site, format!("the generic rules expand to more than {MAX_SYMBOLS} symbols"))),
        }
        self.budget.map(drop)
    }

    /// Stops all further expansion, with one message.
    fn too_large(&mut self, site: Site, message: String) -> Option<RuleId> {
        self.budget.take()?;
        self.diagnostics.error(site, message);
        None
    }
}

/// How many items an item is made of.
pub fn size(item: &Item) -> usize {
    let mut size = 0;
    item.walk(&mut |_| size += 1);
    size
}

fn depth(item: &Item) -> usize {
    let ItemKind::Group(body, _) = &item.kind else { return 0 };
    1 + body.iter().flat_map(|body| &body.items).map(depth).max().unwrap_or(0)
}

fn spell_all(grammar: &Grammar, items: &[Item], between: &str) -> String {
    items.iter().map(|item| spell(grammar, item)).into_vec().join(between)
}

fn spell_alternative(grammar: &Grammar, alternative: &Alternative) -> String {
    let mut words = alternative.items.iter().map(|item| spell(grammar, item)).into_vec();
    for guard in alternative.guards.iter().rev() {
        let names = guard.terminals.iter().map(|id| &*grammar.terminals[id].name).into_vec();
        words.insert(guard.before, format!("$not({})", names.join(" | ")));
    }
    if let Some((rank, _)) = alternative.prefer {
        words.insert(0, format!("#[prefer({rank})]"));
    }
    if let Some(cited) = &alternative.cited {
        words.insert(0, format!("#[level({})]", cited.name));
    }
    words.join(" ")
}

/// A generic argument in the notation. Arguments that are spelt alike share an instance.
fn spell(grammar: &Grammar, item: &Item) -> String {
    match &item.kind {
        ItemKind::Terminal { id, named } => match &grammar.terminals[*id] {
            declared if !named && declared.ident.is_some() => {
                declared.literal.as_ref().map_or_else(|| format!("'{}'", declared.name), |text| quoted(text.as_bytes()))
            }
            terminal => terminal.name.clone(),
        },
        ItemKind::Call { rule, .. } => grammar.rules[*rule].name.clone(),
        ItemKind::Group(body, kind) => {
            let body = body.iter().map(|body| spell_alternative(grammar, body)).into_vec().join(" | ");
            match kind {
                GroupKind::Once => format!("$({body})"),
                GroupKind::Optional => format!("$({body})?"),
                GroupKind::Repeated { at_least_once, separator } => {
                    let separator = separator.map_or("", |id| &grammar.terminals[id].name);
                    format!("$({body}){separator}{}", if *at_least_once { '+' } else { '*' })
                }
                GroupKind::Spanned => format!("$spanned({body})"),
                GroupKind::Text => format!("$text({body})"),
            }
        }
        ItemKind::Numbered(id) => format!("#{}", grammar.numbered[*id].number),
        ItemKind::Span => "$span".to_owned(),
        ItemKind::Leading => "$leading".to_owned(),
        ItemKind::Block(_) | ItemKind::Error => String::new(),
    }
}

id! {
    /// A generic parameter of some rule.
    struct ParameterId;
}

/// Reports and marks the rules whose instances never end: a parameter comes back to itself inside something larger.
pub fn endless(file: &File, diagnostics: &mut Diagnostics) -> IndexVec<TemplateId, bool> {
    let mut count = 0;
    let first = file.templates.map(|template| {
        count += template.parameters.len();
        count - template.parameters.len()
    });
    let mut flows: Graph<ParameterId> = (0..count).map(|_| Vec::new()).collect();
    let mut growing = Vec::new();
    for (id, template) in file.templates.entries().filter(|(_, template)| !template.parameters.is_empty()) {
        let mut visit = |call: &syntax::Item| {
            let Form::Call { template: callee, generics, .. } = &call.form else { return };
            for (position, argument) in generics.iter().enumerate() {
                argument.walk(&mut |inner| {
                    let Form::Parameter(at) = inner.form else { return };
                    let (from, to) = (ParameterId::new(first[id] + at), ParameterId::new(first[*callee] + position));
                    flows[from].push(to);
                    if !std::ptr::eq(inner, argument) {
                        growing.push((id, at, from, to, argument.site));
                    }
                });
            }
        };
        template.alternatives.iter().flat_map(|body| &body.items).for_each(|item| item.walk(&mut visit));
    }
    let (components, mut endless) = (Components::new(&flows), file.templates.map(|_| false));
    for (id, at, from, to, site) in growing {
        if components.together(from, to) && !std::mem::replace(&mut endless[id], true) {
            let (name, parameter) = (&file.templates[id].name, &file.templates[id].parameters[at]);
            let message = format!(
                "endless instantiation of the generic rule `{name}`\n\
                 this argument is larger than `{parameter}` and becomes `{parameter}` in turn, without end\n\
                 where a generic rule leads back to itself, pass `{parameter}` unchanged"
            );
            diagnostics.error(site, message);
        }
    }
    endless
}
