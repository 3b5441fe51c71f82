//! Emits the lexer that `parse` uses: the tables, and the hot steps as code.

use proc_macro2::{Literal, Punct, Spacing, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::dfa::Dfa;
use super::flow::{Jump, Region};
use super::hot::{Arm, Branch, Hot, Run, Start, Step, StepId};
use super::{LexemeId, Lexer};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::written::Grammar;

/// The most steps emitted, copies included.
const MAX_EMITTED: usize = 800;
/// The deepest nesting of steps and labelled blocks, for the sake of rustc's stack.
const MAX_NESTING: usize = 100;

/// Like `quote!`, with locals and labels that the user's names cannot touch.
macro_rules! code {
    ($($tokens:tt)*) => { quote_spanned!(Span::mixed_site()=> $($tokens)*) };
}

impl Lexer {
    /// The items `static __LL1_LEXICON: Lexicon` and `fn __ll1_lex(lexer, input, at) -> (Terminal, Span)`.
    ///
    /// The function gives the first token at or after `at`. For a fault, it gives the terminal after the last.
    pub fn emit(&self, grammar: &Grammar) -> TokenStream {
        let krate = &grammar.header.krate;
        let private = quote!(#krate::__private);
        let mut keywords = self.lexemes.map(|_| Vec::new());
        let (hosts, mut modes) = (self.hosts(), self.modes.clone());
        hosts.entries().for_each(|(id, host)| host.iter().for_each(|&host| keywords[host].push(id)));
        modes.iter_mut().for_each(|mode| mode.retain(|&id| hosts[id].is_none()));
        let smaller = hosts.iter().any(Option::is_some).then(|| Dfa::new(&self.nfa, &self.alphabet, &modes).ok());
        let hot = Hot::new(self, smaller.flatten().as_ref().unwrap_or(&self.dfa));
        let awaited = hot.steps.map(|_| false);
        let mut emitter =
            Emitter { lexer: self, hot: &hot, krate, private: &private, keywords, awaited, emitted: 0, nesting: 0 };
        let (lexicon, steps) = (self.lexicon(&private), emitter.modes());
        let fault = Literal::usize_unsuffixed(grammar.terminals.len());
        code! {
            static __LL1_LEXICON: #private::Lexicon = #lexicon;

            #[inline(always)]
            fn __ll1_lex(
                __ll1_lexer: &mut #private::Lexer<'_>,
                __ll1_input: &[::core::primitive::u8],
                mut __ll1_at: ::core::primitive::usize,
            ) -> (#private::Terminal, #krate::Span) {
                'lexeme: loop {
                    let __ll1_start;
                    let __ll1_scanned = 'scanned: {
                        'cold: { #steps }
                        __ll1_lexer.scan(__ll1_start)
                    };
                    match __ll1_scanned.kind {
                        #private::ScannedKind::Token(__ll1_terminal) => return (__ll1_terminal, __ll1_scanned.span),
                        #private::ScannedKind::Skipped => __ll1_at = __ll1_scanned.span.end,
                        #private::ScannedKind::Fault(_) => return (#private::Terminal(#fault), __ll1_scanned.span),
                    }
                }
            }
        }
    }
}

/// Emits steps. The code of each ends in a jump.
struct Emitter<'a> {
    lexer: &'a Lexer,
    hot: &'a Hot,
    krate: &'a TokenStream,
    private: &'a TokenStream,
    /// The keywords of each host.
    keywords: IndexVec<LexemeId, Vec<LexemeId>>,
    /// Whether a `break` to each step has been emitted and awaits its block. Cutting code short can leave none.
    awaited: IndexVec<StepId, bool>,
    emitted: usize,
    nesting: usize,
}

type Jumps = IndexVec<StepId, Jump>;

impl Emitter<'_> {
    fn modes(&mut self) -> TokenStream {
        let hot = self.hot;
        let (all, outer) =
            (hot.steps.ids().filter(|&id| !self.is_brief(id)), hot.steps.map(|_| Jump::Inline(Vec::new())));
        let all = all.into_vec();
        let mut modes = hot.starts.iter().map(|start| self.mode(start, &all, &outer)).into_vec();
        let last = modes.pop();
        if modes.is_empty() {
            return quote!(#last);
        }
        let numbers = (0..modes.len()).map(Literal::usize_unsuffixed);
        code!(match __ll1_lexer.mode().0 { #(#numbers => { #modes })* _ => { #last } })
    }

    fn mode(&mut self, start: &Start, steps: &[StepId], outer: &Jumps) -> TokenStream {
        let (krate, private, blanks) = (self.krate, self.private, start.blanks);
        let skip = (blanks != 0).then(|| code!(__ll1_at = #private::skip_blanks(__ll1_input, __ll1_at, #blanks);));
        let short = self.lexer.short_tokens(self.hot, start.step, &self.keywords).map(|table| {
            let table = Literal::byte_string(&table);
            code! {
                if let #private::Some(__ll1_token) = #private::short_token(#table, __ll1_input, __ll1_at) {
                    return __ll1_token;
                }
            }
        });
        let steps = self.region(start.step, steps, outer);
        code! {
            #skip
            if __ll1_at >= __ll1_input.len() {
                return (#private::Terminal::EOF, #krate::Span { start: __ll1_at, end: __ll1_at });
            }
            __ll1_start = __ll1_at;
            #short
            #steps
        }
    }

    /// Whether a step's code is short enough to repeat at each jump to it.
    fn is_brief(&self, id: StepId) -> bool {
        match self.hot.steps[id] {
            Step::Cold => true,
            Step::Accept(lexeme) => self.keywords[lexeme].is_empty(),
            _ => false,
        }
    }

    fn region(&mut self, head: StepId, members: &[StepId], outer: &Jumps) -> TokenStream {
        if self.is_brief(head) {
            return self.step(head, outer);
        }
        let plain = members.len() == 1 && !self.hot.graph[head].contains(&head);
        let region = (!plain).then(|| Region::new(&self.hot.graph, head, members, outer));
        let (jumps, joins) = region.as_ref().map_or((outer, &[][..]), |region| (&region.jumps, &region.joins));
        if self.emitted >= MAX_EMITTED || self.nesting + joins.len() >= MAX_NESTING {
            return code!(break 'cold;);
        }
        self.emitted += 1;
        self.nesting += joins.len() + 1;
        let outside = joins.iter().map(|join| std::mem::take(&mut self.awaited[join.0])).into_vec();
        let mut body = self.step(head, jumps);
        for ((join, members), outside) in joins.iter().zip(outside) {
            self.nesting -= 1;
            if std::mem::replace(&mut self.awaited[*join], outside) {
                let (label, after) = (label("to", *join), self.region(*join, members, jumps));
                body = quote!(#label: { #body } #after);
            }
        }
        self.nesting -= 1;
        let label = label("again", head);
        if region.is_some_and(|region| region.loops) { code!(#label: loop { #body }) } else { body }
    }

    fn jump(&mut self, to: StepId, jumps: &Jumps) -> TokenStream {
        let (forward, back) = (label("to", to), label("again", to));
        match &jumps[to] {
            Jump::Inline(members) => self.region(to, members, jumps),
            Jump::Break => {
                self.awaited[to] = true;
                code!(break #forward;)
            }
            Jump::Continue => code!(continue #back;),
        }
    }

    fn step(&mut self, id: StepId, jumps: &Jumps) -> TokenStream {
        match &self.hot.steps[id] {
            Step::Cold => code!(break 'cold;),
            Step::Accept(lexeme) => self.accept(*lexeme),
            Step::Branch(branch) => self.branch(branch, jumps),
            Step::Text(text, next) => {
                let (private, ignore_case, next) = (self.private, self.lexer.ignore_case, self.jump(*next, jumps));
                let (length, text) = (Literal::usize_unsuffixed(text.len()), Literal::byte_string(text));
                code! {
                    if !#private::stands_at(__ll1_input, __ll1_at, #text, #ignore_case) { break 'cold; }
                    __ll1_at += #length;
                    #next
                }
            }
        }
    }

    fn accept(&self, id: LexemeId) -> TokenStream {
        let (krate, private) = (self.krate, self.private);
        let span = code!(#krate::Span { start: __ll1_start, end: __ll1_at });
        let terminal = self.lexer.lexemes[id].terminal.map(|terminal| {
            let number = Literal::usize_unsuffixed(terminal.index());
            code!(#private::Terminal(#number))
        });
        if super::has_effect(&self.lexer.lexemes[id]) {
            let effect = Literal::usize_unsuffixed(self.lexer.effects().partition_point(|&other| other < id));
            let terminal = terminal.map_or(quote!(None), |terminal| quote!(Some(#terminal)));
            return code!(break 'scanned __ll1_lexer.finish(::core::option::Option::#terminal, #effect, #span););
        }
        let Some(terminal) = terminal else { return code!(continue 'lexeme;) };
        if self.keywords[id].is_empty() {
            return code!(return (#terminal, #span););
        }
        let table = self.lexer.keyword_table(&self.keywords[id], private);
        code!(return (const { #table }.find(__ll1_input, #span, #terminal), #span);)
    }

    fn branch(&mut self, branch: &Branch, jumps: &Jumps) -> TokenStream {
        let private = self.private;
        let guard = branch.may_overrun.then(|| {
            code!(if __ll1_lexer.has_failed_beyond(__ll1_at) {
                break 'cold;
            })
        });
        let run = branch.run.as_ref().map(|Run { bounds, high }| {
            let bounds = Literal::byte_string(bounds);
            code!(__ll1_at = #private::Run { bounds: *#bounds, high: #high }.end(__ll1_input, __ll1_at);)
        });
        let arms = branch.arms.iter().map(|arm| self.arm(arm, jumps)).into_vec();
        let choice = (!arms.is_empty())
            .then(|| code!(if __ll1_at < __ll1_input.len() { match __ll1_input[__ll1_at] { #(#arms)* _ => {} } }));
        let otherwise = self.jump(branch.otherwise, jumps);
        quote!(#guard #run #choice #otherwise)
    }

    fn arm(&mut self, arm: &Arm, jumps: &Jumps) -> TokenStream {
        let ranges = arm.bytes.chunk_by(|&byte, &next| byte + 1 == next).map(|range| {
            let (first, last) = (Literal::byte_character(range[0]), Literal::byte_character(range[range.len() - 1]));
            if range.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
        });
        let (width, next) = (Literal::u8_unsuffixed(arm.width), self.jump(arm.next, jumps));
        let advance = (arm.width > 0).then(|| code!(__ll1_at += #width;));
        code!(#(#ranges)|* => { #advance #next })
    }
}

fn label(kind: &str, step: StepId) -> TokenStream {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(Span::mixed_site());
    let name = format_ident!("{kind}_{}", step.index(), span = Span::mixed_site());
    quote!(#apostrophe #name)
}
