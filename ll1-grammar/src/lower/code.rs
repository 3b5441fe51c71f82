//! Turns each piece of the user's code into a [`Block`], and an action that feeds it from the stacks.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Lowerer;
use super::copies::CopyId;
use super::frame::{SlotId, Stretch, consumed};
use super::scopes::{Element, Sequence, VariableId};
use crate::diagnostic::Site;
use crate::lean::Gather;
use crate::lowered::{Block, BlockId, Change, Input, Operation, Role};
use crate::written::{self, Code, NumberedId, TerminalId, TokenValue, Type, unraw};

/// What makes two pieces of code one block.
#[derive(PartialEq, Eq, Hash)]
pub enum Key {
    Numbered(NumberedId),
    Conversion(TerminalId),
    Identity(Type, Type),
    /// Copies with the same inputs, `param`s and result types.
    Copies(CopyId, Vec<(String, Type, bool)>, Vec<usize>, Vec<Option<Type>>),
}

/// A block with the slots that feed it, each with whether it stays.
struct Call {
    block: Block,
    takes: Vec<(SlotId, bool)>,
}

impl Lowerer<'_> {
    /// The block that ends an alternative of a rule. It takes all the alternative's values but the `live` ones.
    pub(super) fn final_block(
        &mut self,
        to: &mut Stretch,
        sequence: &Sequence,
        ty: Option<&Type>,
        start: Option<SlotId>,
        live: &[VariableId],
    ) -> Option<SlotId> {
        let (element, variables) = (sequence.elements.last()?, &self.scopes.variables);
        let written::ItemKind::Block(code) = &element.item.kind else { return None };
        let mut call = Call::new(self.next_action(), element.params.clone(), vec![(code.clone(), ty.cloned())]);
        // An unmentioned binding is an input too, so that rustc can warn of it, unless its name is taken.
        let mut names = element.uses.iter().map(|&variable| variables[variable].name.clone()).into_vec();
        names.extend(element.params.iter().map(|&param| unraw(&self.grammar.header.params[param].name)));
        let mut warns = |variable: VariableId| {
            let variable = &variables[variable];
            let warns = variable.users == 0 && !variable.is_argument && !names.contains(&variable.name);
            names.push(variable.name.clone());
            warns
        };
        let mut dropped = Vec::new();
        for (slot, variable) in self.frame.iter().filter_map(|slot| Some((slot.id, slot.variable?))) {
            if element.uses.contains(&variable) || warns(variable) {
                self.feed(&mut call, slot, variable, live.contains(&variable));
            } else if !live.contains(&variable) {
                dropped.push(slot);
            }
        }
        let unread =
            sequence.elements.iter().filter(|element| !self.is_bound(element)).flat_map(|element| &element.binds);
        call.block.unread = unread
            .filter(|&&variable| warns(variable))
            .map(|&variable| variables[variable].ident.to_token_stream())
            .into_vec();
        call.takes.extend(consumed(&dropped));
        self.run(to, call, None, start.filter(|_| code.facts.fails)).pop()
    }

    /// A block that has no value.
    pub(super) fn middle_block(
        &mut self,
        to: &mut Stretch,
        element: &Element,
        code: &Code,
        start: Option<SlotId>,
        live: &[VariableId],
    ) {
        let role = self.next_action();
        let (call, key) = self.shareable(role, element, vec![(code.clone(), None)], live);
        if self.shared_blocks.contains_key(&key) {
            self.action_count -= 1;
        }
        self.run(to, call, Some(key), start.filter(|_| code.facts.fails));
    }

    /// Pushes the arguments for a use of `rule`.
    pub(super) fn arguments(
        &mut self,
        to: &mut Stretch,
        element: &Element,
        rule: written::RuleId,
        arguments: &[Code],
        live: &[VariableId],
    ) -> Vec<SlotId> {
        if arguments.is_empty() {
            return Vec::new();
        }
        let types = self.grammar.rules[rule].arguments.iter().map(|argument| Some(argument.ty.clone()));
        let (call, key) =
            self.shareable(Role::Arguments, element, arguments.iter().cloned().zip(types).into_vec(), live);
        self.run(to, call, Some(key), None)
    }

    /// Runs `#k` in its place or, if it reads a token, just after that token, which is then given as `after`.
    pub(super) fn numbered(&mut self, to: &mut Stretch, id: NumberedId, after: Option<TerminalId>) {
        let action = &self.grammar.numbered[id];
        if action.lookahead.as_ref().map(|(_, terminal)| *terminal) != after {
            return;
        }
        let params = self.mentioned_params(&action.body);
        let role = if after.is_some() { Role::Lookahead(action.number) } else { Role::Action(action.number) };
        let mut call = Call::new(role, params, vec![(action.body.clone(), action.result.clone())]);
        // The stack check has shown that these are there.
        for (pattern, ty) in &action.pops {
            let stack = self.values(ty);
            call.input(self.push(stack), pattern.clone(), ty.clone());
        }
        if let Some((pattern, terminal)) = &action.lookahead {
            match self.grammar.token_type(*terminal) {
                Some(ty) if action.reads_token => call.input(self.token_value(to, *terminal, &ty), pattern.clone(), ty),
                _ => call.block.unread.extend(
                    pattern
                        .clone()
                        .into_iter()
                        .all(|tree| matches!(tree, TokenTree::Ident(_)))
                        .then(|| pattern.clone()),
                ),
            }
        }
        let results = self.run(to, call, Some(Key::Numbered(id)), None);
        self.forget(&results);
    }

    /// The value of the terminal just read.
    pub(super) fn token_value(&mut self, to: &mut Stretch, terminal: TerminalId, ty: &Type) -> SlotId {
        match &self.grammar.terminals[terminal].value {
            TokenValue::None => self.compute(to, &[], Operation::Tuple, ty),
            TokenValue::Text => self.compute(to, &[], Operation::TokenText, ty),
            TokenValue::Parsed(_) | TokenValue::Payload { .. } => self.compute(to, &[], Operation::Token(terminal), ty),
            TokenValue::Converted { text, body, .. } => {
                let (params, text_type) = (self.mentioned_params(body), self.grammar.text_type());
                let mut call = Call::new(Role::Conversion(terminal), params, vec![(body.clone(), Some(ty.clone()))]);
                call.input(self.compute(to, &[], Operation::TokenText, &text_type), text.clone(), text_type);
                self.run(to, call, Some(Key::Conversion(terminal)), None)[0]
            }
        }
    }

    /// Moves a value to the stack of `ty`. If the types differ in more than spelling, rustc says so at `site`.
    pub(super) fn retype(&mut self, to: &mut Stretch, value: SlotId, ty: &Type, site: Site) -> SlotId {
        let from = self.type_of(value);
        if from == *ty {
            return value;
        }
        let name = Ident::new("__value", site.first.resolved_at(Span::mixed_site()));
        let body = Code { tokens: name.to_token_stream(), site, facts: Box::default(), origin: None };
        let mut call = Call::new(Role::Identity, Vec::new(), vec![(body, Some(ty.clone()))]);
        call.input(value, name.to_token_stream(), from.clone());
        let block = self.block_id(call.block, Some(Key::Identity(from, ty.clone())));
        self.compute(to, &[value], Operation::Retype(block), ty)
    }

    /// Code in the middle of an alternative, with the key under which copies of it in other alternatives are the same.
    fn shareable(
        &mut self,
        role: Role,
        element: &Element,
        bodies: Vec<(Code, Option<Type>)>,
        live: &[VariableId],
    ) -> (Call, Key) {
        let copy = self.scopes.copies.of(element.item);
        let mut call = Call::new(role, element.params.clone(), bodies);
        let mut inputs = Vec::new();
        for &variable in &element.uses {
            // A variable has no slot only in a cycle of arguments, which has been reported.
            let Some(slot) = self.slot_of(variable) else { continue };
            let (name, ty) = (&self.scopes.variables[variable].name, self.type_of(slot));
            let input = (copy, name.clone(), ty.clone());
            let keep = live.contains(&variable) || self.kept.inputs.contains(&input);
            self.kept.stale |= keep && self.kept.dropped.contains(&input);
            if keep { &mut self.kept.inputs } else { &mut self.kept.dropped }.insert(input);
            self.feed(&mut call, slot, variable, keep);
            inputs.extend(call.block.inputs.last().map(|input| (input.pattern.to_string(), ty, keep)));
        }
        let results = call.block.bodies.iter().map(|(_, ty)| ty.clone()).into_vec();
        (call, Key::Copies(copy, inputs, element.params.clone(), results))
    }

    fn feed(&self, call: &mut Call, slot: SlotId, variable: VariableId, keep: bool) {
        let variable = &self.scopes.variables[variable];
        let (name, mutable) = (&variable.ident, variable.mutable.map(|span| Ident::new("mut", span)));
        if variable.users > 1 || variable.is_argument {
            let mutable = mutable.as_ref().map(|_| quote!(mut));
            call.block.touches.push(quote!(&#mutable #name));
        }
        let change = match mutable {
            None => Change::None,
            Some(_) if call.block.bodies.iter().any(|(code, _)| code.facts.rebuilds.contains(&variable.name)) => {
                Change::Replaced
            }
            Some(_) => Change::Extended,
        };
        call.takes.push((slot, keep));
        call.block.inputs.push(Input {
            pattern: quote!(#mutable #name),
            ty: self.type_of(slot),
            returned: keep.then(|| name.clone()),
            change,
        });
    }

    fn run(
        &mut self,
        to: &mut Stretch,
        Call { block, mut takes }: Call,
        key: Option<Key>,
        start: Option<SlotId>,
    ) -> Vec<SlotId> {
        let gives = block.bodies.iter().filter_map(|(_, ty)| ty.as_ref()).map(|ty| self.values(ty)).into_vec();
        takes.extend(start.map(|start| (start, true)));
        let operation = Operation::Run { block: self.block_id(block, key), located: start.is_some() };
        self.act(to, &takes, operation, gives)
    }

    fn block_id(&mut self, block: Block, key: Option<Key>) -> BlockId {
        match key {
            Some(key) => *self.shared_blocks.entry(key).or_insert_with(|| self.out.blocks.push(block)),
            None => self.out.blocks.push(block),
        }
    }

    fn next_action(&mut self) -> Role {
        self.action_count += 1;
        Role::Action(self.action_count)
    }

    fn mentioned_params(&self, code: &Code) -> Vec<usize> {
        let params = &self.grammar.header.params;
        (0..params.len()).filter(|&at| code.facts.mentions(&unraw(&params[at].name))).into_vec()
    }
}

impl Call {
    fn new(role: Role, params: Vec<usize>, bodies: Vec<(Code, Option<Type>)>) -> Call {
        let site = bodies[0].0.site.to(bodies[bodies.len() - 1].0.site);
        let fallible = bodies.iter().any(|(code, _)| code.facts.fails || code.facts.may_fail);
        let returns = bodies.iter().any(|(code, _)| code.facts.returns);
        let block = Block {
            role,
            inputs: Vec::new(),
            unread: Vec::new(),
            touches: Vec::new(),
            bodies,
            params,
            fallible,
            returns,
            site,
        };
        Call { block, takes: Vec::new() }
    }

    fn input(&mut self, slot: SlotId, pattern: TokenStream, ty: Type) {
        self.takes.push((slot, false));
        self.block.inputs.push(Input { pattern, ty, returned: None, change: Change::None });
    }
}
