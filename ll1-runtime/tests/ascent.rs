//! `Rise` and `Resume`, on tables written by hand.
//!
//! An atom is `a` or `b` in any number of `(`. Each closes with `)` around an `a` and with `]` around a `b`, so a frame
//! reads a terminal under one tag and refuses it under the other. Atoms of `a` may go on in a list, after a comma.

use ll1_runtime::__private::Op::{Call, Match, Nest, Resume, Rise};
use ll1_runtime::__private::{self as runtime, Cells, Choice, Op, Production, Rule, RuleInfo, Tag, Terminal};
use ll1_runtime::Error;

const NAMES: &str = "$ab()],";

fn terminal(name: char) -> Terminal {
    Terminal(NAMES.find(name).unwrap() as u16)
}

fn cells(values: impl IntoIterator<Item = u16>) -> &'static [u8] {
    values.into_iter().flat_map(u16::to_le_bytes).collect::<Vec<u8>>().leak()
}

fn tables() -> runtime::Tables {
    let (token, atom, more) = (|name| Match(terminal(name)), Rule(1), Rule(2));
    let productions: [&[Op]; 10] = [
        &[Call(Rule(3)), token('$')],
        &[Call(atom), Resume(2)],
        &[token('a'), Rise(Tag(0))],
        &[token('b'), Rise(Tag(1))],
        &[token('('), Nest(atom), Resume(4)],
        &[token(')'), Rise(Tag(0))],
        &[token(']'), Rise(Tag(1))],
        &[Call(more)],
        &[],
        &[token(','), Call(atom), Resume(2)],
    ];
    let choose = |rule, name| match (rule, name) {
        (0, 'a' | 'b' | '(') => Choice::Read(Production(0)),
        (1, 'a') => Choice::Read(Production(2)),
        (1, 'b') => Choice::Read(Production(3)),
        (1, '(') => Choice::Read(Production(4)),
        (2, ',') => Choice::Read(Production(9)),
        (2, '$') => Choice::Pass(Production(8)),
        (3, 'a' | 'b' | '(') => Choice::Read(Production(1)),
        _ => Choice::Error,
    };
    let select = (0..4).flat_map(|rule| NAMES.chars().chain(['?']).map(move |name| choose(rule, name).encode()));
    let (mut starts, mut code) = (Vec::new(), Vec::new());
    for ops in productions {
        starts.push(code.len() as u32 / 6);
        Op::encode_all(ops, &mut code);
    }
    let info = |shortest| RuleInfo { nullable: shortest == 8, shortest: Production(shortest), begins: None };
    runtime::Tables {
        terminal_count: NAMES.len() as u16,
        names: NAMES,
        name_starts: &[0, 1, 2, 3, 4, 5, 6, 7],
        labels: &[],
        pairs: &[],
        continuations: &[],
        firsts: &[],
        followers: &[u8::MAX; NAMES.len()],
        rules: Vec::from([0, 2, 8, 1].map(info)).leak(),
        select: Cells::new(cells(select)),
        resumes: Cells::new(cells([0, 1, 7, 8, 5, 6])),
        productions: starts.leak(),
        code: code.leak().as_chunks().0,
    }
}

fn check(text: &str) -> Vec<Error> {
    let (tables, items) = (tables(), text.char_indices().map(|(at, name)| (name, at..at + 1)));
    let (tokens, _) = runtime::Tokens::collect(&tables, items, |&name: &char| terminal(name));
    runtime::check_tokens(&tables, &tokens, runtime::Setup { max_depth: usize::MAX, ..runtime::Setup::new(Rule(0)) })
}

#[test]
fn the_tag_chooses_how_the_frame_below_goes_on() {
    for text in ["a", "b", "((a))", "((b]]", "a,(a),((b]]"] {
        assert_eq!(check(text), [], "{text}");
    }
    for (text, at, expected) in [("((a)]", 4, ")"), ("((b])", 4, "]"), ("b,a", 1, "$"), ("(a))", 3, "$,")] {
        let errors = check(text);
        assert_eq!((errors.len(), errors[0].span().start, &*errors[0].expected().concat()), (1, at, expected));
    }
}

#[test]
fn forced_steps_carry_the_tag_down_the_stack() {
    for text in ["(((b", "(((a", "(((", "(((a,a,a,a", "a,(((b]"] {
        assert_eq!(check(text).len(), 1, "{text}");
    }
}

/// Were any search to walk the whole stack for each error, this would not end.
#[test]
fn many_errors_on_a_deep_stack() {
    let text = format!("{}b{}", "(".repeat(50_000), "]]]]]]]]]]]]]]]]]]]],,,".repeat(500));
    assert!((500..=501).contains(&check(&text).len()));
}
