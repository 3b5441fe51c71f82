//! A general parser over an automaton in which every rule ascends. At a conflict it goes every way.

use std::cell;
use std::rc::Rc;

use crate::lean::Gather;
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::cores::{Label, ViewId};
use crate::rewrite::ascent::lookahead::StateId;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::ascent::settle::{Cell, Move};
use crate::rewrite::base::Symbol;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// How many moves may be tried for one terminal, and for all the errors of a grammar.
const MOST_MOVES: usize = 2_000;
const ALL_MOVES: usize = 400_000;
/// How many parses are kept.
const MOST_PARSES: usize = 32;
/// How many times `EOF` may be met at the end of one sentence.
const MOST_EOFS: usize = 5;

/// The terminals and markers of a match, in the order written.
pub type Derivation = Vec<Symbol>;

/// The moves that have been tried so far. Once they reach [`ALL_MOVES`], no parse reads on.
#[derive(Default)]
pub struct Effort(cell::Cell<usize>);

impl Effort {
    pub fn spent(&self) -> usize {
        self.0.get()
    }

    pub fn is_used_up(&self) -> bool {
        self.spent() >= ALL_MOVES
    }
}

#[derive(Clone)]
struct Entry {
    state: StateId,
    /// The view through which the parse went on from there.
    view: Option<ViewId>,
    /// The symbol that led to the state.
    matched: Rc<Derivation>,
}

/// One way to read the input so far.
#[derive(Clone)]
pub struct Parse {
    stack: Vec<Entry>,
    /// What a second look has ruled out as the next terminal.
    banned: TerminalSet,
}

/// One of the moves of a cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Read,
    End(Item),
}

impl Parse {
    pub fn new(start: StateId) -> Parse {
        Parse {
            stack: vec![Entry { state: start, view: None, matched: Rc::default() }],
            banned: TerminalSet::default(),
        }
    }

    pub fn state(&self) -> StateId {
        self.stack[self.stack.len() - 1].state
    }

    /// Equal for parses that can go on in the same ways.
    pub fn key(&self) -> Vec<(StateId, Option<ViewId>)> {
        self.stack.iter().map(|entry| (entry.state, entry.view)).into_vec()
    }

    /// Follows an edge of the newest state. It fails if there is none.
    pub fn follow(&mut self, parser: &LrParser, view: ViewId, label: Label, matched: Derivation) -> Option<()> {
        let top = self.stack.last_mut()?;
        let edge = parser.automaton.core(top.state).edge(view, label)?;
        let state = parser.automaton.states[top.state].targets[edge];
        top.view = Some(view);
        self.stack.push(Entry { state, view: None, matched: Rc::new(matched) });
        Some(())
    }

    /// Ends the alternative of `item`. With no view, the state that it began in remembers its own.
    fn end(&mut self, parser: &LrParser, view: Option<ViewId>, item: Item) -> Option<()> {
        let (own, mut matched) = (parser.grammar.of(item), Vec::new());
        let parts = self.stack.split_off(self.stack.len().checked_sub(item.dot)?);
        for (at, gap) in own.gaps.iter().enumerate() {
            matched.extend(gap.work.iter().filter(|symbol| matches!(symbol, Symbol::Reduce(_))));
            matched.extend(parts.get(at).into_iter().flat_map(|part| part.matched.iter()));
        }
        // The first state of a call goes with it.
        if parser.grammar.is_call(item) {
            self.stack.pop();
        }
        let view = if item.dot == 0 { view } else { self.stack.last()?.view };
        self.follow(parser, view?, Label::Over(Symbol::Rule(own.rule)), matched)
    }

    /// The derivation, if the parse has matched an entry and its `EOF`.
    pub fn accepted(&self, parser: &LrParser) -> Option<Derivation> {
        let item = parser.automaton.core(self.state()).kernel.way_out;
        let is_over = item.dot == 1 && parser.grammar.is_call(item) && is_of_entry(parser, item);
        is_over.then(|| self.matched())
    }

    /// What it has matched so far.
    pub fn matched(&self) -> Derivation {
        self.stack.iter().flat_map(|entry| entry.matched.iter().copied()).into_vec()
    }

    /// The terminals that it may be able to read.
    pub fn candidates(&self, parser: &LrParser) -> TerminalSet {
        let mut all = TerminalSet::default();
        for cell in &parser.rows[self.state()] {
            all.add(&cell.terminals);
        }
        all.without(&self.banned)
    }

    /// About how many tokens it takes to finish.
    pub fn distance(&self, parser: &LrParser) -> u64 {
        self.way_out(parser).into_iter().map(|symbol| parser.shortest.length(symbol)).fold(0, u64::saturating_add)
    }

    /// Symbols that finish it, unless a declaration forbids that.
    pub fn way_out(&self, parser: &LrParser) -> Vec<Symbol> {
        let (mut stack, mut symbols) = (self.key(), Vec::new());
        while let Some(&(state, _)) = stack.last() {
            let core = parser.automaton.core(state);
            let (item, own) = (core.kernel.way_out, parser.grammar.of(core.kernel.way_out));
            symbols.extend(&own.symbols[item.dot..]);
            stack.truncate(stack.len().saturating_sub(item.dot + usize::from(parser.grammar.is_call(item))));
            let Some(&(origin, Some(view))) = stack.last() else { break };
            let Some(edge) = parser.automaton.core(origin).edge(view, Label::Over(Symbol::Rule(own.rule))) else {
                break;
            };
            stack.push((parser.automaton.states[origin].targets[edge], None));
        }
        symbols
    }

    /// All the ways in which it reads `terminal`. With a `first` way, only those that begin so.
    pub fn read(&self, parser: &LrParser, terminal: TerminalId, mut first: Option<Way>, effort: &Effort) -> Vec<Parse> {
        let start = Parse { banned: TerminalSet::default(), ..self.clone() };
        let (mut pending, mut done) = (Vec::from_iter((!self.banned.contains(terminal)).then_some(start)), Vec::new());
        for _ in 0..MOST_MOVES {
            let Some(mut parse) = pending.pop().filter(|_| done.len() < MOST_PARSES && !effort.is_used_up()) else {
                break;
            };
            effort.0.set(effort.spent() + 1);
            let row = &parser.rows[parse.state()];
            let Some(cell) = row.iter().find(|cell| cell.terminals.contains(terminal)) else { continue };
            if let Move::Call(rule) = cell.action {
                pending.extend(parse.follow(parser, cell.view, Label::Into(rule), Vec::new()).map(|()| parse));
                continue;
            }
            for way in first.take().map_or_else(|| ways(cell), |way| vec![way]) {
                let mut next = parse.clone();
                if let Move::SecondLook(look) = &cell.action {
                    next.banned.add(&if way == Way::Read {
                        parser.facts.all.without(&look.reads_at)
                    } else {
                        look.reads_at.clone()
                    });
                    next.banned.add(&look.refused);
                }
                let symbol = Symbol::Terminal(terminal);
                match way {
                    Way::Read => {
                        done.extend(next.follow(parser, cell.view, Label::Over(symbol), vec![symbol]).map(|()| next))
                    }
                    Way::End(item) => {
                        // Nothing is left to read after an entry.
                        let list = if is_of_entry(parser, item) { &mut done } else { &mut pending };
                        list.extend(next.end(parser, Some(cell.view), item).map(|()| next))
                    }
                }
            }
        }
        done
    }

    /// All the ways in which it reads `tokens`.
    pub fn read_all(self, parser: &LrParser, tokens: &[TerminalId], effort: &Effort) -> Vec<Parse> {
        tokens.iter().fold(vec![self], |parses, &terminal| {
            parses.iter().flat_map(|parse| parse.read(parser, terminal, None, effort)).take(MOST_PARSES).into_vec()
        })
    }

    /// Its derivations, if the input ends after `rest`.
    pub fn finish_with(self, parser: &LrParser, rest: &[TerminalId], effort: &Effort) -> Vec<Derivation> {
        let tokens = rest.iter().copied().filter(|&terminal| terminal != TerminalId::EOF).into_vec();
        let (mut parses, mut all) = (self.read_all(parser, &tokens, effort), Vec::new());
        for _ in 0..MOST_EOFS {
            parses = parses.iter().flat_map(|parse| parse.read(parser, TerminalId::EOF, None, effort)).into_vec();
            all.extend(parses.iter().filter_map(|parse| parse.accepted(parser)));
        }
        all
    }
}

fn is_of_entry(parser: &LrParser, item: Item) -> bool {
    parser.grammar.entries.contains(&parser.grammar.of(item).rule)
}

/// The moves of a cell that calls no rule, those that end an alternative first.
pub fn ways(cell: &Cell) -> Vec<Way> {
    match &cell.action {
        Move::Read(_) => vec![Way::Read],
        Move::End(item) => vec![Way::End(*item)],
        Move::SecondLook(look) => vec![Way::End(look.ending), Way::Read],
        Move::Conflict { ending, can_read, .. } => {
            ending.iter().copied().map(Way::End).chain(can_read.then_some(Way::Read)).into_vec()
        }
        Move::Call(_) | Move::Refuse => Vec::new(),
    }
}

/// The items that `ways` end.
pub fn endings(ways: &[Way]) -> Vec<Item> {
    ways.iter().filter_map(|way| if let Way::End(item) = way { Some(*item) } else { None }).into_vec()
}

/// The derivations of a sentence from the entry at position `entry`.
pub fn derivations(parser: &LrParser, entry: usize, sentence: &[TerminalId], effort: &Effort) -> Vec<Derivation> {
    Parse::new(parser.automaton.starts[entry].0).finish_with(parser, sentence, effort)
}

/// The terminals among `symbols`.
pub fn terminals_in(symbols: &[Symbol]) -> Vec<TerminalId> {
    symbols.iter().filter_map(|symbol| symbol.terminal()).into_vec()
}
