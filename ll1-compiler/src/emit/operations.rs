//! Emits actions. A value stays in a local for as long as straight-line code allows, and only then goes on its stack.

use proc_macro2::{Ident, TokenStream};

use super::{Context, local};
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered::{Action, BlockId, Operation, Role, Stack, StackId};

/// A stack of the running parser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Store {
    Lowered(StackId),
    /// Tokens kept for late actions.
    Held,
    Agenda,
}

impl Store {
    pub(super) fn field(self) -> Ident {
        match self {
            Store::Lowered(stack) => local("stack", stack.index()),
            Store::Held => local("held", 0),
            Store::Agenda => local("agenda", 0),
        }
    }

    pub(super) fn element(self, cx: &Context) -> TokenStream {
        match (self, cx.token_type()) {
            (Store::Lowered(stack), _) => match &cx.lowered.stacks[stack] {
                Stack::Values(ty) | Stack::Items(ty) if cx.grammar.header.max_height.is_some() => {
                    code!((#ty, ::core::primitive::u32))
                }
                Stack::Values(ty) | Stack::Items(ty) => code!(#ty),
                // With each start lies the end of the token before it.
                Stack::Starts if cx.reads_leading => code!((::core::primitive::usize, ::core::primitive::usize)),
                Stack::Marks | Stack::Starts => code!(::core::primitive::usize),
            },
            (Store::Held, None) if cx.reads_leading => code!((__ll1::Span, ::core::primitive::usize)),
            (Store::Held, None) => code!((__ll1::Span,)),
            (Store::Held, Some(token)) => code!((__ll1::Span, ::core::option::Option<#token>)),
            (Store::Agenda, _) => code!(::core::primitive::u16),
        }
    }
}

/// Expressions for the last token as an action sees it.
#[derive(Clone)]
pub(super) struct Last {
    pub span: TokenStream,
    /// An `Option` of the `extern` token, which evaluating this takes.
    pub token: TokenStream,
    /// The end of the token before it, in a grammar that reads `$leading`.
    pub before: TokenStream,
}

impl Last {
    /// The token that the fast path consumed last.
    pub(super) fn consumed() -> Last {
        Last { span: code!(__m.last), token: code!(__m.input.last.take()), before: code!(__m.before) }
    }

    /// The token that [`Writer::hold`] kept, which is now in the local `held`.
    pub(super) fn held(held: &Ident) -> Last {
        Last { span: code!(#held.0), token: code!(#held.1.take()), before: code!(#held.1) }
    }
}

/// The values that are logically on top of each stack, and really in locals.
#[derive(Clone, Default)]
pub(super) struct Locals {
    on_top: Vec<(Store, Vec<Ident>)>,
    count: usize,
}

impl Locals {
    pub(super) fn all(&self) -> Vec<&Ident> {
        self.on_top.iter().flat_map(|(_, values)| values).into_vec()
    }
}

/// Writes straight-line code in which `__text` is the input.
pub(super) struct Writer<'a> {
    pub cx: &'a Context<'a>,
    pub out: TokenStream,
    pub locals: Locals,
    /// The stacks that any code has touched, once for each time.
    pub used: Vec<Store>,
    /// Whether the stacks are the `Vec`s of `__values`, and not the fast path's in `__m`.
    pub plain_stacks: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(cx: &'a Context<'a>, plain_stacks: bool) -> Self {
        Writer { cx, out: TokenStream::new(), locals: Locals::default(), used: Vec::new(), plain_stacks }
    }

    pub(super) fn write(&mut self, code: TokenStream) {
        self.out.extend([code]);
    }

    pub(super) fn fresh(&mut self) -> Ident {
        self.locals.count += 1;
        local("v", self.locals.count)
    }

    pub(super) fn stack(&mut self, store: Store) -> TokenStream {
        self.used.push(store);
        let field = store.field();
        if self.plain_stacks { code!(__values.#field) } else { code!(__m.values.#field) }
    }

    /// The locals on top of `store`, after popping until there are at least `count`.
    pub(super) fn top(&mut self, store: Store, count: usize) -> &mut Vec<Ident> {
        let on_top = &mut self.locals.on_top;
        let at = on_top.iter().position(|(own, _)| *own == store).unwrap_or_else(|| {
            on_top.push((store, Vec::new()));
            on_top.len() - 1
        });
        while self.locals.on_top[at].1.len() < count {
            let (value, stack) = (self.fresh(), self.stack(store));
            self.write(if self.plain_stacks {
                code!(let #value = __ll1::present(#stack.pop());)
            } else {
                code!(let #value = #stack.pop();)
            });
            self.locals.on_top[at].1.insert(0, value);
        }
        &mut self.locals.on_top[at].1
    }

    /// Puts all locals on their stacks.
    pub(super) fn store_locals(&mut self) {
        for (store, values) in
            std::mem::take(&mut self.locals.on_top).into_iter().filter(|(_, values)| !values.is_empty())
        {
            let stack = self.stack(store);
            self.write(code!(#(#stack.push(#values);)*));
        }
    }

    /// Takes the values that a window has on top out of the way, newest first.
    pub(super) fn set_aside(&mut self, window: &[StackId]) -> Vec<(Store, Ident)> {
        let stores = window.iter().rev().map(|&stack| Store::Lowered(stack));
        stores.filter_map(|store| Some((store, self.top(store, 1).pop()?))).into_vec()
    }

    pub(super) fn put_back(&mut self, values: Vec<(Store, Ident)>) {
        values.into_iter().rev().for_each(|(store, value)| self.top(store, 0).push(value));
    }

    pub(super) fn action(&mut self, action: &Action, last: &Last) {
        let mut operands = Vec::new();
        for place in &action.takes {
            let top = self.top(Store::Lowered(place.stack), place.depth + 1);
            operands.push(top[top.len() - 1 - place.depth].clone());
        }
        let results = action.gives.iter().map(|_| self.fresh()).into_vec();
        match self.cx.grammar.header.max_height {
            Some(limit) => self.with_heights(limit, action, &operands, &results, last),
            None => self.operate(action, &operands, &results, last),
        }
        for (place, operand) in action.takes.iter().zip(&operands).filter(|(place, _)| !place.keep) {
            self.top(Store::Lowered(place.stack), 0).retain(|value| value != operand);
        }
        action.gives.iter().zip(results).for_each(|(&stack, result)| self.top(Store::Lowered(stack), 0).push(result));
    }

    /// Pushes `value`, which a block made out of nothing.
    pub(super) fn constant(&mut self, stack: StackId, value: &TokenStream) {
        let name = self.fresh();
        self.write(match self.cx.grammar.header.max_height {
            Some(_) => code!(let #name = (#value, 1_u32);),
            None => code!(let #name = #value;),
        });
        self.top(Store::Lowered(stack), 0).push(name);
    }

    /// Keeps the fast path's last token for a late action.
    pub(super) fn hold(&mut self) {
        let extra = match self.cx.token_type() {
            Some(_) => Some(code!(__m.input.last.take())),
            None => self.cx.reads_leading.then(|| code!(__m.before)),
        };
        let held = self.fresh();
        self.write(code!(let #held = (__m.last, #extra);));
        self.top(Store::Held, 0).push(held);
    }

    /// Keeps the place of the newest held token once more. An `extern` token itself stays where it is.
    pub(super) fn hold_again(&mut self) {
        let newest = self.top(Store::Held, 1).last().cloned();
        let extra = match self.cx.token_type() {
            Some(_) => Some(code!(__ll1::None)),
            None => self.cx.reads_leading.then(|| code!(#newest.1)),
        };
        let held = self.fresh();
        self.write(code!(let #held = (#newest.0, #extra);));
        self.top(Store::Held, 0).push(held);
    }

    /// Computes the `results` of `action` from its `operands`.
    pub(super) fn operate(&mut self, action: &Action, operands: &[Ident], results: &[Ident], last: &Last) {
        if let Operation::Run { block, located } = action.operation {
            return self.run(block, located, operands, results, last);
        }
        let value = self.value(&action.operation, operands, last);
        let stack = action.gives.first().map(|&stack| &self.cx.lowered.stacks[stack]);
        self.write(match (&action.operation, results, stack) {
            (Operation::Split, ..) => code!(let (#(#results,)*) = #value;),
            // Nothing else gives these their type if they are only dropped.
            (Operation::None | Operation::EmptyList, [result], Some(Stack::Values(ty))) => {
                code!(let #result: #ty = #value;)
            }
            (_, [result], _) => code!(let #result = #value;),
            _ => code!(#value;),
        });
    }

    /// The expression for an operation that is not the user's code.
    fn value(&mut self, operation: &Operation, operands: &[Ident], Last { span, token, before }: &Last) -> TokenStream {
        let (owner, operand) = (&self.cx.owner, operands.first());
        match *operation {
            Operation::Token(terminal) => {
                let convert = local("ll1_token", terminal.index());
                match self.cx.token_type() {
                    Some(_) => code!(<#owner>::#convert(#token)),
                    None => self.or_return(
                        &code!(<#owner>::#convert(__ll1::Text::slice(__text, #span), #span)),
                        &code!(__error),
                    ),
                }
            }
            Operation::TokenText => code!(__ll1::Text::slice(__text, #span)),
            Operation::Fixed(ref text) => code!(#text),
            Operation::Drop => code!(__ll1::discard((#(#operands,)*))),
            Operation::Retype(block) | Operation::Run { block, .. } => {
                let function = local("ll1_block", block.index());
                code!(<#owner>::#function((#operand,)))
            }
            Operation::Tuple => code!((#(#operands,)*)),
            Operation::Split => code!(#operand),
            Operation::Some => code!(__ll1::Some(#operand)),
            Operation::None => code!(__ll1::None),
            Operation::EmptyList => code!(__ll1::Vec::new()),
            Operation::OpenList(items) => {
                let (items, height) =
                    (self.stack(Store::Lowered(items)), if self.plain_stacks { code!(len) } else { code!(height) });
                code!({ let __mark = #items.#height(); #items.push(#operand); __mark })
            }
            Operation::Append(items) => {
                let items = self.stack(Store::Lowered(items));
                code!(#items.push(#operand))
            }
            Operation::CloseList(items) => {
                let items = self.stack(Store::Lowered(items));
                code!(#items.split_off(#operand))
            }
            Operation::TokenStart if self.cx.reads_leading => code!((#span.start, #before)),
            Operation::EarliestStart if operands.is_empty() && self.cx.reads_leading => code!(__ll1::NO_START),
            Operation::TokenStart => code!(#span.start),
            Operation::EarliestStart if operands.is_empty() => code!(::core::primitive::usize::MAX),
            Operation::EarliestStart => code!(::core::cmp::min(#(#operands),*)),
            Operation::Span => self.span_from(&operands[0], span),
            Operation::Leading => code!(__ll1::leading(__text, #operand)),
            Operation::Text => {
                let covered = self.span_from(&operands[0], span);
                code!(__ll1::Text::slice(__text, #covered))
            }
        }
    }

    fn run(&mut self, id: BlockId, located: bool, operands: &[Ident], results: &[Ident], Last { span, .. }: &Last) {
        let (cx, block) = (self.cx, &self.cx.lowered.blocks[id]);
        let (inputs, others) = operands.split_at(block.inputs.len());
        let (dropped, start) = others.split_at(others.len() - usize::from(located));
        let (owner, function, params) =
            (&cx.owner, local("ll1_block", id.index()), block.params.iter().map(|&at| local("param", at)));
        let mut value = code!(<#owner>::#function((#(#params,)* #(#inputs,)*)));
        let returned = inputs
            .iter()
            .zip(&block.inputs)
            .filter(|(_, input)| input.returned.is_some())
            .map(|(value, _)| value)
            .into_vec();
        if !returned.is_empty() {
            self.write(code!(let (__result #(, #returned)*) = #value;));
            value = code!(__result);
        }
        if block.fallible {
            let span = start.first().map_or_else(|| span.clone(), |start| self.span_from(start, span));
            let error = if cx.grammar.header.error.is_some() { code!(__error) } else { code!(__error.0) };
            value = self.or_return(&value, &code!(__ll1::Failure { span: #span, cause: __ll1::Cause::User(#error) }));
        }
        self.write(match results {
            _ if block.role == Role::Arguments => code!(let (#(#results,)*) = #value;),
            [result] => code!(let #result = #value;),
            _ => code!(#value;),
        });
        if !dropped.is_empty() {
            self.write(code!(__ll1::discard((#(#dropped,)*));));
        }
    }

    /// The span from a start to the end of the `last` token.
    fn span_from(&self, start: &Ident, last: &TokenStream) -> TokenStream {
        if self.cx.reads_leading {
            code!(__ll1::span_from(#start.0, #last))
        } else {
            code!(__ll1::span_from(#start, #last))
        }
    }

    /// The value in `result`. For an error, returns from the generated function with `failure`.
    fn or_return(&self, result: &TokenStream, failure: &TokenStream) -> TokenStream {
        let failed = self.failed(failure);
        code!(match #result { __ll1::Ok(__value) => __value, __ll1::Err(__error) => return #failed })
    }

    /// What the generated function returns to end the parse with `failure`.
    pub(super) fn failed(&self, failure: &TokenStream) -> TokenStream {
        if self.plain_stacks {
            code!(__ll1::Err(#failure))
        } else {
            code!({ __m.stop.fail(#failure); __ll1::Next::Stop })
        }
    }
}
