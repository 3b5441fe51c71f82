//! The grammar as written, in words, with each action reduced to its number.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use ll1_compiler::lowered::{Block, Operation, PlanStep, Role};
use ll1_compiler::written::{Alternative, Code, Fixity, GroupKind, Guard, Item, ItemKind, Pattern, RuleId, TerminalId};

use crate::project::Project;
use crate::source::range;
use crate::text::{excerpt, printable};

/// How much of an action or an argument is shown.
const CODE_WIDTH: usize = 100;

/// A use of an inline action in the lowered grammar, which is where it gets its number.
struct Use<'a> {
    number: u32,
    block: &'a Block,
    owner: RuleId,
    alternative: Range<usize>,
}

pub struct Listing<'a> {
    pub project: &'a Project,
    /// The uses of the inline actions that have each text. Copies of an action may share one number.
    uses: HashMap<String, Vec<Use<'a>>>,
    /// The text of each action, by number.
    pub actions: BTreeMap<u32, String>,
}

impl<'a> Listing<'a> {
    pub fn new(project: &'a Project) -> Self {
        let lowered = &project.analysis.lowered;
        let mut listing = Listing { project, uses: HashMap::new(), actions: BTreeMap::new() };
        let shown = |site| excerpt(&project.line_of(site), CODE_WIDTH);
        for action in project.analysis.grammar.numbered.iter() {
            listing.actions.insert(action.number, shown(action.site.to(action.body.site)));
        }
        for production in lowered.productions.iter() {
            for step in &production.plan {
                let PlanStep::Act(action, _) = *step else { continue };
                let Operation::Run { block, .. } = lowered.actions[action].operation else { continue };
                let block @ &Block { role: Role::Action(number), .. } = &lowered.blocks[block] else { continue };
                listing.actions.entry(number).or_insert_with(|| format!("#{number} {}", shown(block.site)));
                let (owner, alternative) = (lowered.rules[production.rule].owner, range(production.site));
                let uses = listing.uses.entry(block.bodies[0].0.tokens.to_string()).or_default();
                uses.push(Use { number, block, owner, alternative });
            }
        }
        listing
    }

    /// The name of a rule, with its arguments.
    pub fn head(&self, rule: RuleId) -> String {
        let rule = &self.project.analysis.grammar.rules[rule];
        with_arguments(&rule.name, rule.arguments.iter().map(|argument| argument.name.to_string()))
    }

    /// An alternative of `rule`, or of a group in it.
    pub fn alternative(&self, rule: RuleId, alternative: &Alternative) -> String {
        let bound = |item: &Item| match &item.binding {
            Some(binding) => format!("{}:{}", pattern(binding), self.item(rule, item)),
            None => self.item(rule, item),
        };
        let mut words = self.attributes(alternative);
        for at in 0..=alternative.items.len() {
            words.extend(self.guards(alternative, at));
            words.extend(alternative.items.get(at).map(bound));
        }
        words.extend((alternative.items.is_empty() && !words.is_empty()).then(|| "ε".to_owned()));
        sequence(words.into_iter())
    }

    /// The `#[prefer]` and `#[level]` of an alternative.
    pub fn attributes(&self, alternative: &Alternative) -> Vec<String> {
        let prefer = |(weight, _)| if weight == 1 { "#[prefer]".to_owned() } else { format!("#[prefer({weight})]") };
        let level = alternative.cited.iter().map(|cited| format!("#[level({})]", printable(&cited.name)));
        alternative.prefer.map(prefer).into_iter().chain(level).collect()
    }

    /// The `$not`s that stand after the first `at` items of an alternative.
    pub fn guards(&self, alternative: &Alternative, at: usize) -> Vec<String> {
        let guards = alternative.guards.iter().filter(|guard| guard.before == at);
        let spell = |guard: &Guard| guard.terminals.iter().map(|id| self.project.terminal(id)).collect::<Vec<_>>();
        guards.map(|guard| format!("$not( {} )", spell(guard).join(" | "))).collect()
    }

    /// An item of `rule`, without its binding.
    pub fn item(&self, rule: RuleId, item: &Item) -> String {
        let (project, grammar) = (self.project, &self.project.analysis.grammar);
        match &item.kind {
            ItemKind::Terminal { id, .. } => project.terminal(*id).to_owned(),
            ItemKind::Call { rule, arguments } => {
                let shown = |argument: &Code| excerpt(&project.line_of(argument.site), CODE_WIDTH);
                with_arguments(&grammar.rules[*rule].name, arguments.iter().map(shown))
            }
            ItemKind::Group(body, kind) => {
                let body: Vec<String> = body.iter().map(|body| self.alternative(rule, body)).collect();
                self.group(&body.join(" | "), *kind)
            }
            ItemKind::Block(code) => {
                self.number(rule, code).map_or("{ … }".to_owned(), |number| format!("#{number}"))
            }
            ItemKind::Numbered(action) => format!("#{}", grammar.numbered[*action].number),
            ItemKind::Span => "$span".to_owned(),
            ItemKind::Leading => "$leading".to_owned(),
            ItemKind::Error => "$error".to_owned(),
        }
    }

    /// The precedence levels and the `greedy` terminals, a declaration on each line.
    pub fn declarations(&self) -> Vec<String> {
        let grammar = &self.project.analysis.grammar;
        let name = |&(terminal, _): &(TerminalId, _)| grammar.terminals[terminal].name.clone();
        let levels = grammar.levels.iter().map(|level| {
            let names = level.names.iter().map(|(name, _)| printable(name));
            (keyword(level.fixity), level.terminals.iter().map(name).chain(names).collect::<Vec<_>>())
        });
        let declared = levels.chain([("greedy", grammar.greedy.iter().map(name).collect())]);
        let declared = declared.filter(|(_, members)| !members.is_empty());
        declared.map(|(keyword, members)| format!("{keyword} {};", members.join(" "))).collect()
    }

    fn group(&self, body: &str, kind: GroupKind) -> String {
        match kind {
            GroupKind::Once => format!("$( {body} )"),
            GroupKind::Optional => format!("$( {body} )?"),
            GroupKind::Repeated { at_least_once, separator } => {
                let separator =
                    separator.map_or("", |separator| &self.project.analysis.grammar.terminals[separator].name);
                format!("$( {body} ){separator}{}", if at_least_once { '+' } else { '*' })
            }
            GroupKind::Spanned => format!("$spanned( {body} )"),
            GroupKind::Text => format!("$text( {body} )"),
        }
    }

    /// The number of the use that is this very block, or else of the nearest copy.
    fn number(&self, rule: RuleId, code: &Code) -> Option<u32> {
        let start = range(code.site).start;
        let likeness = |candidate: &&Use| {
            let (same_rule, same_site) = (candidate.owner == rule, range(candidate.block.site).start == start);
            (same_rule && same_site, same_rule && candidate.alternative.contains(&start), same_site)
        };
        self.uses.get(&code.tokens.to_string())?.iter().rev().max_by_key(likeness).map(|found| found.number)
    }
}

/// Symbols side by side, or `ε` for none.
pub fn sequence(symbols: impl Iterator<Item = String>) -> String {
    Some(symbols.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty()).unwrap_or_else(|| "ε".to_owned())
}

fn with_arguments(name: &str, arguments: impl ExactSizeIterator<Item = String>) -> String {
    let name = printable(name);
    if arguments.len() == 0 { name } else { format!("{name}({})", arguments.collect::<Vec<_>>().join(", ")) }
}

fn pattern(binding: &Pattern) -> String {
    match binding {
        Pattern::Ignore(_) => "_".to_owned(),
        Pattern::Name { name, .. } => name.to_string(),
        Pattern::Tuple(fields, _) => format!("({})", fields.iter().map(pattern).collect::<Vec<_>>().join(", ")),
    }
}

fn keyword(fixity: Fixity) -> &'static str {
    match fixity {
        Fixity::Left => "left",
        Fixity::Right => "right",
        Fixity::Nonassoc => "nonassoc",
        Fixity::Prefix => "prefix",
        Fixity::Postfix => "postfix",
    }
}
