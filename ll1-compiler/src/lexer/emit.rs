//! Emits the lexer: the tables, and the stages as code.

use ll1_runtime::__private::FirstBytes;
use proc_macro2::{Literal, Punct, Spacing, Span, TokenStream};
use quote::{format_ident, quote};

use super::Lexer;
use super::accept::{Endings, at_end};
use super::firsts::Firsts;
use super::flow::{Jump, Region, RegionId};
use super::pattern::Case;
use super::stages::{Arm, Branch, Run, Stage, StageId, Stages, Start, is_word};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::written::Grammar;

/// The most stages emitted, copies included.
const MAX_EMITTED: usize = 800;
/// The deepest nesting of stages and labelled blocks, for the sake of rustc's stack.
const MAX_NESTING: usize = 100;

impl Lexer {
    /// The item `static __LL1_LEXICON: Lexicon`, and three functions.
    ///
    /// - `__ll1_lex::<Reading, SKIPS>(lexer, input, at, place)` gives the piece at `at` or, without `SKIPS`, the first
    ///   from there that is no skip.
    /// - `__ll1_scan` and `__ll1_scan_tokens` are its two forms for the interpreter, each a `Scan`.
    pub fn emit(&self, grammar: &Grammar) -> TokenStream {
        let krate = &grammar.header.krate;
        let (private, stages) = (&quote!(#krate::__private), &self.stages());
        let (endings, awaited) = (Endings { lexer: self, stages, private }, stages.stages.map(|_| false));
        let mut writer =
            StageWriter { lexer: self, stages, private, endings, awaited, emitted: 0, nesting: 0, settled: None };
        let (lexicon, code, span, at_end) = (self.lexicon(private), writer.modes(), writer.endings.span(), at_end());
        let bad = Literal::usize_unsuffixed(grammar.terminals.len());
        let scan = match self.rivals {
            Some(_) => code!(__ll1_place.scan(__ll1_lexer, __ll1_start)),
            None => code!(__ll1_lexer.scan(__ll1_start)),
        };
        let scans = [(code!(__ll1_scan), true), (code!(__ll1_scan_tokens), false)].map(|(name, skips)| {
            code! {
                #[inline]
                fn #name(__ll1_lexer: &mut #private::Lexer<'_>, __ll1_at: ::core::primitive::usize, mut __ll1_wanted: #private::Wanted<'_>) -> #private::Scanned {
                    __ll1_lex::<_, #skips>(__ll1_lexer, __ll1_lexer.bytes(), __ll1_at, &mut __ll1_wanted)
                }
            }
        });
        code! {
            static __LL1_LEXICON: #private::Lexicon = #lexicon;
            #(#scans)*

            #[inline(always)]
            fn __ll1_lex<__Ll1Reading: #private::Reading, const __LL1_SKIPS: ::core::primitive::bool>(
                __ll1_lexer: &mut #private::Lexer<'_>,
                __ll1_input: &[::core::primitive::u8],
                mut __ll1_at: ::core::primitive::usize,
                __ll1_place: &mut impl #private::Place,
            ) -> __Ll1Reading {
                const __LL1_BAD: #private::Terminal = #private::Terminal(#bad);
                'lexeme: loop {
                    let __ll1_start;
                    let __ll1_scanned = 'scanned: {
                        'cold: {
                            let __ll1_terminal = 'token: { #code };
                            #at_end
                            return __Ll1Reading::token(__ll1_terminal, #span);
                        }
                        #scan
                    };
                    match __ll1_scanned.kind {
                        #private::ScannedKind::Skipped(_) if !__LL1_SKIPS => __ll1_at = __ll1_scanned.span.end,
                        _ => return __Ll1Reading::piece(__ll1_scanned, __LL1_BAD),
                    }
                }
            }
        }
    }
}

/// Writes stages. The code of each ends in a jump.
struct StageWriter<'a> {
    lexer: &'a Lexer,
    stages: &'a Stages,
    private: &'a TokenStream,
    endings: Endings<'a>,
    /// Whether a `break` to each stage has been written and awaits its block. Cutting code short can leave none.
    awaited: IndexVec<StageId, bool>,
    emitted: usize,
    nesting: usize,
    /// Until the first branch of a mode is written, what has been settled before it.
    settled: Option<(&'a Start, Option<Firsts>)>,
}

type Jumps = IndexVec<StageId, Jump>;

impl<'a> StageWriter<'a> {
    fn modes(&mut self) -> TokenStream {
        let Stages { stages, starts, .. } = self.stages;
        let (all, outer) =
            (stages.ids().filter(|&id| !self.is_brief(id)).into_vec(), stages.map(|_| Jump::Inline(Vec::new())));
        let mut modes = starts.iter().map(|start| self.mode(start, &all, &outer)).into_vec();
        let last = modes.pop();
        if modes.is_empty() {
            return quote!(#last);
        }
        let numbers = (0..modes.len()).map(Literal::usize_unsuffixed);
        code!(match __ll1_lexer.mode().0 { #(#numbers => { #modes })* _ => { #last } })
    }

    fn mode(&mut self, start: &'a Start, members: &[StageId], outer: &Jumps) -> TokenStream {
        let (private, blanks, firsts) = (self.private, start.blanks, self.lexer.firsts(self.stages, start));
        let skip = code!(if !__LL1_SKIPS { __ll1_at = #private::skip_blanks(__ll1_input, __ll1_at, #blanks); });
        let look_up = firsts.as_ref().map(|Firsts { kinds, pairs, .. }| {
            let (kinds, pairs) = (Literal::byte_string(kinds), Literal::byte_string(pairs));
            code! {
                const __LL1_FIRSTS: #private::FirstBytes = #private::FirstBytes { kinds: #kinds, pairs: #pairs.as_chunks().0 };
                let __ll1_kind = __LL1_FIRSTS.kind(__ll1_input[__ll1_at]);
                if let #private::Some((__ll1_terminal, __ll1_end)) = __LL1_FIRSTS.short_token(__ll1_kind, __ll1_input, __ll1_at) {
                    __ll1_at = __ll1_end;
                    break 'token __ll1_terminal;
                }
            }
        });
        let (skip, guard) = ((blanks != 0).then_some(skip), self.lexer.rivals.is_some().then(overrun_guard));
        self.settled = Some((start, firsts));
        let stages = self.region(start.stage, members, outer);
        code! {
            #skip
            __ll1_start = __ll1_at;
            if __ll1_at >= __ll1_input.len() {
                break 'token #private::Terminal::EOF;
            }
            #look_up
            #guard
            #stages
        }
    }

    /// Whether a stage's code is short enough to repeat at each jump to it.
    fn is_brief(&self, id: StageId) -> bool {
        match &self.stages.stages[id] {
            Stage::Cold => true,
            Stage::Accept(lexemes) => {
                let is_plain_token = self.lexer.lexemes[lexemes[0]].terminal.is_some();
                is_plain_token
                    && self.stages.keywords[lexemes[0]].is_empty()
                    && self.lexer.question(lexemes[0]).is_none()
            }
            _ => false,
        }
    }

    fn region(&mut self, head: StageId, members: &[StageId], outer: &Jumps) -> TokenStream {
        if self.is_brief(head) {
            return self.stage(head, outer);
        }
        // A stage may be copied within its own copy, so a label also names the region.
        let id = RegionId::new(self.emitted);
        let plain = members.len() == 1 && !self.stages.graph[head].contains(&head);
        let region = (!plain).then(|| Region::new(id, &self.stages.graph, head, members, outer));
        let (jumps, joins) = region.as_ref().map_or((outer, &[][..]), |region| (&region.jumps, &region.joins));
        if self.emitted >= MAX_EMITTED || self.nesting + joins.len() >= MAX_NESTING {
            return code!(break 'cold;);
        }
        self.emitted += 1;
        self.nesting += joins.len() + 1;
        let outside = joins.iter().map(|join| std::mem::take(&mut self.awaited[join.0])).into_vec();
        let mut body = self.stage(head, jumps);
        for ((join, members), outside) in joins.iter().zip(outside) {
            self.nesting -= 1;
            if std::mem::replace(&mut self.awaited[*join], outside) {
                let (label, after) = (label("to", *join, id), self.region(*join, members, jumps));
                body = quote!(#label: { #body } #after);
            }
        }
        self.nesting -= 1;
        let label = label("again", head, id);
        if region.is_some_and(|region| region.loops) { code!(#label: loop { #body }) } else { body }
    }

    fn jump(&mut self, to: StageId, jumps: &Jumps) -> TokenStream {
        match &jumps[to] {
            Jump::Inline(members) => self.region(to, members, jumps),
            Jump::Break(region) => {
                self.awaited[to] = true;
                let label = label("to", to, *region);
                code!(break #label;)
            }
            Jump::Continue(region) => {
                let label = label("again", to, *region);
                code!(continue #label;)
            }
        }
    }

    fn stage(&mut self, id: StageId, jumps: &Jumps) -> TokenStream {
        match &self.stages.stages[id] {
            Stage::Cold => code!(break 'cold;),
            Stage::Accept(lexemes) => self.endings.accept(lexemes),
            Stage::Branch(branch) => self.branch(branch, jumps),
            Stage::Text(text, next) => {
                let (private, ignore_case, next) =
                    (self.private, self.lexer.case != Case::Exact, self.jump(*next, jumps));
                let (length, text) = (Literal::usize_unsuffixed(text.len()), Literal::byte_string(text));
                code! {
                    if !#private::stands_at(__ll1_input, __ll1_at, #text, #ignore_case) { break 'cold; }
                    __ll1_at += #length;
                    #next
                }
            }
        }
    }

    fn branch(&mut self, branch: &Branch, jumps: &Jumps) -> TokenStream {
        let (private, settled) = (self.private, self.settled.take());
        let (start, firsts) = settled.as_ref().map_or((None, None), |(start, firsts)| (Some(start), firsts.as_ref()));
        let guard = branch.may_overrun.then(overrun_guard);
        let run = branch.run.as_ref().map(|run| match run {
            Run::Ranges { bounds, letters, high } => {
                let bounds = Literal::byte_string(bounds);
                code!(__ll1_at = const { &#private::Run { bounds: *#bounds, letters: #letters, high: #high } }.end(__ll1_input, __ll1_at);)
            }
            Run::Ragged(stops) => {
                let stops = Literal::byte_string(stops);
                code!(__ll1_at = #private::RaggedRun(#stops).end(__ll1_input, __ll1_at);)
            }
        });
        let (mut common, mut arms) = (None, Vec::new());
        for (position, arm) in branch.arms.iter().enumerate() {
            let is_common = firsts.is_some_and(|firsts| firsts.common == Some(position));
            if !is_common && firsts.is_some_and(|firsts| firsts.kinds[usize::from(arm.bytes[0])] != FirstBytes::OTHER) {
                continue;
            }
            let (pattern, code) = (pattern(&arm.bytes), self.arm(arm, branch.otherwise, jumps));
            if is_common {
                common = Some(code!(if __ll1_kind == #private::FirstBytes::COMMON { #code }));
            } else if start.is_some_and(|start| arm.bytes.iter().all(|&byte| start.is_blank(byte))) {
                arms.push(code!(#pattern if __LL1_SKIPS => { #code }));
            } else {
                arms.push(code!(#pattern => { #code }));
            }
        }
        let choice = (!arms.is_empty())
            .then(|| code!(if __ll1_at < __ll1_input.len() { match __ll1_input[__ll1_at] { #(#arms)* _ => {} } }));
        let otherwise = self.jump(branch.otherwise, jumps);
        quote!(#guard #run #common #choice #otherwise)
    }

    fn arm(&mut self, arm: &Arm, otherwise: StageId, jumps: &Jumps) -> TokenStream {
        let (width, next) = (Literal::u8_unsuffixed(arm.width), self.jump(arm.next, jumps));
        let advance = (arm.width > 0).then(|| code!(__ll1_at += #width;));
        let Some(terminals) = &arm.needs else { return quote!(#advance #next) };
        // Only the table lexer finds out whether a longer token holds the word that ending here would split.
        let (private, may_want) = (self.private, Endings::may_want(terminals));
        let split = code!(if #private::may_split_word(__ll1_input, __ll1_at) { break 'cold; });
        let split = arm.bytes.iter().copied().any(is_word).then_some(split);
        let decline = self.endings.before_declining(otherwise);
        code!(if #may_want { #advance #next } #split #decline)
    }
}

fn pattern(bytes: &[u8]) -> TokenStream {
    let ranges = bytes.chunk_by(|&byte, &next| byte + 1 == next).map(|range| {
        let (first, last) = (Literal::byte_character(range[0]), Literal::byte_character(range[range.len() - 1]));
        if range.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}

fn overrun_guard() -> TokenStream {
    code!(if __ll1_lexer.has_failed_beyond(__ll1_at) {
        break 'cold;
    })
}

fn label(kind: &str, stage: StageId, region: RegionId) -> TokenStream {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(Span::mixed_site());
    let name = format_ident!("{kind}_{}_{}", stage.index(), region.index(), span = Span::mixed_site());
    quote!(#apostrophe #name)
}
