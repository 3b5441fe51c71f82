//! Lowers `$( … )` forms. One with a single way through is spliced into its alternative; the others become rules.

use super::frame::{SlotId, Stretch, consumed};
use super::scopes::{Element, Sequence, VariableId};
use super::sequence::{Goal, Made, Wants};
use super::starts::silhouette;
use super::{Lowerer, ProductionKey};
use crate::diagnostic::Site;
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered::{Operation, Production, Rule, RuleId, Stack, Symbol};
use crate::written::{Alternative, Grammar, GroupKind, ItemKind, TerminalId, TokenValue, Type};

/// Stands for a group's own rule until that has an id.
const ITSELF: RuleId = RuleId(u32::MAX);

/// Whether some repetition of one look is bound, and whether some is not.
#[derive(Default)]
pub struct ListUses {
    pub bound: bool,
    pub unbound: bool,
}

/// One way through a group.
#[derive(Clone, Copy)]
enum Arm<'g> {
    /// An alternative, whose value is the group's.
    Plain(&'g Sequence<'g>),
    /// An alternative, whose value goes in a `Some`.
    Present(&'g Sequence<'g>),
    /// One or more repeats, with this separator.
    Repeats(Option<TerminalId>),
    /// Nothing, with the operation that gives its value.
    Absent(&'static Operation),
}

impl<'g> Lowerer<'g> {
    pub(super) fn group(
        &mut self,
        element: &'g Element<'g>,
        kind: GroupKind,
        wants: &Wants,
        live: &[VariableId],
    ) -> (Stretch, Made) {
        if matches!(kind, GroupKind::Repeated { .. }) && self.builds_for_another(element, wants) {
            let value = Some(self.grammar.item_type(element.item));
            let (mut stretch, made) = self.group(element, kind, &Wants { value, ..*wants }, live);
            self.discard(&mut stretch, made.value.as_slice());
            return (stretch, Made { value: None, ..made });
        }
        let mut arms: Vec<Arm> = Vec::new();
        match kind {
            GroupKind::Spanned | GroupKind::Text if wants.value.is_some() => {
                return self.measured(element, kind, wants, live);
            }
            GroupKind::Once | GroupKind::Spanned | GroupKind::Text => return self.body(element, wants, live),
            GroupKind::Optional => {
                arms.extend(element.body.iter().map(Arm::Present).chain([Arm::Absent(&Operation::None)]))
            }
            GroupKind::Repeated { at_least_once, separator } => {
                if at_least_once && wants.value.is_none() {
                    return self.repeats(element, separator, wants, live);
                }
                arms.push(Arm::Repeats(separator));
                arms.extend((!at_least_once).then_some(Arm::Absent(&Operation::EmptyList)));
            }
        }
        self.choice(element, &arms, wants, live)
    }

    /// Notes how a repetition is used, and says whether it is unbound and must build its list as a bound one does.
    fn builds_for_another(&mut self, element: &Element, wants: &Wants) -> bool {
        let (Some(lists), ItemKind::Group(body, _)) = (&mut self.kept.lists, &element.item.kind) else { return false };
        if wants.value.is_none() && !builds_unseen(self.grammar, body) {
            return false;
        }
        let uses = lists.entry((silhouette(body), self.grammar.item_type(element.item))).or_default();
        self.kept.stale |= wants.value.is_some() && uses.unbound && !uses.bound;
        *(if wants.value.is_some() { &mut uses.bound } else { &mut uses.unbound }) = true;
        wants.value.is_none() && uses.bound
    }

    /// The alternatives of a group, once.
    fn body(&mut self, element: &'g Element<'g>, wants: &Wants, live: &[VariableId]) -> (Stretch, Made) {
        match &element.body[..] {
            // A level or a rank is about the end of a production, so an alternative that has one is not spliced.
            [only] if only.written.level.is_none() && only.written.prefer.is_none() => {
                self.sequence(only, Goal::Group, wants.clone(), live)
            }
            several => self.choice(element, &several.iter().map(Arm::Plain).into_vec(), wants, live),
        }
    }

    /// What a group's body must make for the group to make what is wanted of it.
    fn body_wants(&self, element: &Element, wants: &Wants) -> Wants {
        let ItemKind::Group(body, _) = &element.item.kind else { return Wants::default() };
        Wants { value: wants.value.as_ref().map(|_| self.grammar.body_type(body)), start: wants.start }
    }

    /// `$spanned( … )` or `$text( … )`.
    fn measured(
        &mut self,
        element: &'g Element<'g>,
        kind: GroupKind,
        wants: &Wants,
        live: &[VariableId],
    ) -> (Stretch, Made) {
        let value = self.body_wants(element, wants).value.filter(|_| kind == GroupKind::Spanned);
        let (mut whole, inner) = self.body(element, &Wants { value, start: true }, live);
        let (start, ty) = (self.earliest(&mut whole, [inner.start, None]), self.grammar.item_type(element.item));
        let value = match inner.value {
            Some(value) => {
                let span = self.measure(&mut whole, start, Operation::Span, &self.grammar.span_type());
                self.compute(&mut whole, &[value, span], Operation::Tuple, &ty)
            }
            None => self.measure(&mut whole, start, Operation::Text, &ty),
        };
        if !wants.start {
            self.discard(&mut whole, &[start]);
        }
        (whole, Made { value: Some(value), start: wants.start.then_some(start) })
    }

    /// A rule with a production for each arm. A variable that is last needed inside is gone after each of them.
    fn choice(
        &mut self,
        element: &'g Element<'g>,
        arms: &[Arm<'g>],
        wants: &Wants,
        live: &[VariableId],
    ) -> (Stretch, Made) {
        let repeats = matches!(arms.first(), Some(Arm::Repeats(_)));
        let dying = element.uses.iter().copied().filter(|variable| !repeats && !live.contains(variable)).into_vec();
        let (before, mut productions) = (self.frame.clone(), Vec::new());
        for &arm in arms {
            let mut stretch = self.arm(element, arm, wants, live);
            let left_over = self.slots_of(&dying);
            self.discard(&mut stretch, &left_over);
            productions.push(match arm {
                Arm::Plain(sequence) | Arm::Present(sequence) => stretch.of_alternative(ITSELF, sequence.written),
                Arm::Repeats(_) | Arm::Absent(_) => stretch.into_production(ITSELF, element.item.site),
            });
            self.frame.clone_from(&before);
        }
        self.forget(&self.slots_of(&dying));
        let stack = wants.value.as_ref().map(|ty| self.values(ty));
        let made = Made { value: stack.map(|stack| self.push(stack)), start: wants.start.then(|| self.push_start()) };
        (self.group_rule(productions, element.item.site), made)
    }

    fn arm(&mut self, element: &'g Element<'g>, arm: Arm<'g>, wants: &Wants, live: &[VariableId]) -> Stretch {
        let (mut stretch, made) = match arm {
            Arm::Plain(sequence) => self.sequence(sequence, Goal::Group, wants.clone(), live),
            Arm::Present(sequence) => self.sequence(sequence, Goal::Group, self.body_wants(element, wants), live),
            Arm::Repeats(separator) => self.repeats(element, separator, wants, live),
            Arm::Absent(_) => Default::default(),
        };
        match (arm, &wants.value) {
            (Arm::Present(_), Some(ty)) => _ = self.compute(&mut stretch, made.value.as_slice(), Operation::Some, ty),
            (Arm::Absent(operation), Some(ty)) => _ = self.compute(&mut stretch, &[], operation.clone(), ty),
            _ => {}
        }
        if wants.start {
            self.earliest(&mut stretch, [made.start, None]);
        }
        stretch
    }

    /// One or more repeats: `L -> body | L separator body`.
    fn repeats(
        &mut self,
        element: &'g Element<'g>,
        separator: Option<TerminalId>,
        wants: &Wants,
        live: &[VariableId],
    ) -> (Stretch, Made) {
        let (site, mut inner) = (element.item.site, self.body_wants(element, wants));
        let written = if let ItemKind::Group(body, _) = &element.item.kind { &body[..] } else { &[] };
        inner.start |= self.starts.repetition_gives_start(written);
        let (body, made) = self.body(element, &inner, &[live, &element.uses].concat());
        let list = inner.value.map(|ty| self.list_stacks(ty));

        let mut first = body.clone();
        let mark = made.value.zip(list).map(|(value, [items, marks, _])| {
            self.act(&mut first, &consumed(&[value]), Operation::OpenList(items), vec![marks])[0]
        });

        // The body reaches no outer mark or start, so its actions hold with the list's own lying below them.
        let (mut more, mut start) = (Stretch::of(Symbol::Rule(ITSELF), site), made.start);
        if let Some(separator) = separator {
            more.append(&Stretch::of(Symbol::Terminal(separator), site));
            if inner.start && self.starts.body_is_blank(written) {
                let own = self.compute_start(&mut more, &[], Operation::TokenStart);
                start = Some(self.earliest(&mut more, [start, Some(own)]));
            }
        }
        more.append(&body);
        if let Some([items, _, values]) = list {
            let value = self.push(values);
            self.act(&mut more, &consumed(&[value]), Operation::Append(items), Vec::new());
        }
        if inner.start {
            let own = self.push_start();
            start = Some(self.earliest(&mut more, [start, Some(own)]));
        }

        let mut whole =
            self.group_rule(vec![first.into_production(ITSELF, site), more.into_production(ITSELF, site)], site);
        let closing = mark.zip(list).zip(wants.value.as_ref());
        let value =
            closing.map(|((mark, [items, ..]), ty)| self.compute(&mut whole, &[mark], Operation::CloseList(items), ty));
        let unwanted = start.take_if(|_| !wants.start);
        self.discard(&mut whole, unwanted.as_slice());
        (whole, Made { value, start })
    }

    /// The stacks of a list's items, of its mark, and of an item that is not yet in it.
    fn list_stacks(&mut self, item: Type) -> [crate::lowered::StackId; 3] {
        [Stack::Items(item.clone()), Stack::Marks, Stack::Values(item)].map(|stack| self.stacks.intern(stack))
    }

    fn slots_of(&self, variables: &[VariableId]) -> Vec<SlotId> {
        self.frame
            .iter()
            .filter(|slot| slot.variable.is_some_and(|variable| variables.contains(&variable)))
            .map(|slot| slot.id)
            .into_vec()
    }

    /// A use of the rule that has these productions.
    fn group_rule(&mut self, productions: Vec<Production>, site: Site) -> Stretch {
        let key = productions.iter().map(ProductionKey::of).into_vec();
        let id = *self.groups.entry(key).or_insert(self.out.rules.next_id());
        let owner = self.owner.0;
        if id.index() == self.out.rules.len() {
            self.owner.1 += 1;
            let name = format!("{}.{}", self.grammar.rules[owner].name, self.owner.1);
            let mut rule =
                Rule { name, owner, is_group: true, inline: false, productions: Vec::new(), on_error: None, site };
            for mut production in productions {
                production.rule = id;
                for symbol in production.symbols.iter_mut().filter(|symbol| **symbol == Symbol::Rule(ITSELF)) {
                    *symbol = Symbol::Rule(id);
                }
                rule.productions.push(self.out.productions.push(production));
            }
            self.out.rules.push(rule);
        }
        // Groups that share a rule have the same blocks, so what one owner says of them holds for all.
        self.out.rules[id].inline |= self.grammar.rules[owner].inline;
        Stretch::of(Symbol::Rule(id), site)
    }
}

/// Whether making the values of `body` converts no token, and takes no value from a block that could move it.
fn builds_unseen(grammar: &Grammar, body: &[Alternative]) -> bool {
    body.iter().flat_map(|alternative| &alternative.items).all(|item| match &item.kind {
        _ if item.binding.is_some() => false,
        ItemKind::Terminal { id, .. } => {
            !matches!(grammar.terminals[*id].value, TokenValue::Parsed(_) | TokenValue::Converted { .. })
        }
        ItemKind::Group(inner, _) => builds_unseen(grammar, inner),
        _ => true,
    })
}
