//! Whatever is done to the tokens of a valid grammar, the compiler answers without a panic.
//!
//! `LL1_MUTATIONS` sets how many mutants of each grammar are tried.

use proc_macro2::{Group, TokenStream, TokenTree};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const GRAMMARS: [&str; 6] = [
    r##"<
        skip " "; token num: i64 = r"[0-9]+";
        Sum ::= Sum + Term #1 | Term;
        pub Term -> Atom $(* Atom #1)*;
        Atom -> #2 num | ( Sum ) | $error #3;
        #1(a: i64, b: i64) -> i64 { a + b }
        #2(n @ num) -> i64 { n }
        #3() -> i64 { 0 }
    >"##,
    r##"
        /// Values.
        #[ignore_case] #[ll1(crate = ::ll1)] pub struct Values<'a, const N: usize, T: Clone = u8> where T: Copy;
        param seen: &'a mut Vec<T>; error Box<dyn Error + Send>;
        token id: Cow<'_, str> = r"[a-z]+" => |text| { text.into() };
        Value: Node -> [ items:List<Value, ","> ] at:$span { Node::List(items, at) }
            | (name, span):$spanned(id) { seen.clear() } mut tail:Tail(name, 1) { tail }
            | t:$text("nil" $(!)?) { Node::Nil(t) } | $error { Node::Bad };
        #[allow(unused)] Tail(name: Cow<'_, str>, n: u8): Node -> . t:Tail(name, n + 1) { t } | ε { Node::Name(name) };
        List<X, S>: Vec<X> -> all:$(X) S + $(S)? { all } | { Vec::new() };
    "##,
    r##"
        left "+" -; right "^"; prefix "-"; postfix "!"; nonassoc "=="; greedy "else";
        P -> S EOF;
        S -> "if" E "then" S $("else" S)? | E ";";
        E: i64 -> a:E Op b:E { a + b } | a:E ^ E { a } | a:E == E { a } | - E | E ! | "n" { 1 };
        Op -> + | -;
    "##,
    r##"
        #[bytes] #[deferred] struct Text;
        token open = b"<" push inner; skip "/*" then comments::close;
        mode inner { token word = r"[a-z]+"; token close = '>' pop; }
        S: usize -> n:Words(last) last:close { n } | { log() } S "\u{e9}" { 0 };
        Words(end: &[u8]): usize -> open all:$(word)+ { all.len() + end.len() };
    "##,
    r##"
        extern Tok<'_> { "(" = Tok::Open, ")" = Tok::Close, comma = Tok::Comma | Tok::Semi, n: i64 = Tok::Num(value) }
        S: Vec<i64> -> Around<$(n) comma *>;
        Around<X>: X -> ( X );
    "##,
    r##"
        #[contextual] #[max_height(9)] #[cfg_attr(true, ignore_case(unicode))] struct Added;
        fragment digit = r"[0-9]"; skip note = r"#.*"; reserved "if"; left "+"; prefix cast;
        #[label("a number")] token n = r"(?&digit)+";
        #[cfg(any(test, feature = "x"))] mode off { token t = "t" pop push default; }
        #[inline] E: u8 -> a:E + b:E { a + b } | #[level(cast)] [ n ] e:E before:$leading { m!(return before); e }
            | #[prefer(2)] $not("if" | EOF) n { 1 } | #[cfg(not(true))] "x" { 2 };
    "##,
];

/// Every token of a stream, at any depth.
fn all_tokens(stream: TokenStream, into: &mut Vec<TokenTree>) {
    for tree in stream {
        into.push(tree.clone());
        if let TokenTree::Group(group) = tree {
            all_tokens(group.stream(), into);
        }
    }
}

/// Deletes, replaces, precedes, doubles, unwraps or swaps the token that `countdown` reaches.
fn mutate(stream: TokenStream, countdown: &mut usize, edit: u8, other: &TokenTree) -> TokenStream {
    let (mut tokens, mut result) = (stream.into_iter(), Vec::new());
    while let Some(tree) = tokens.next() {
        *countdown = countdown.wrapping_sub(1);
        match (*countdown == usize::MAX, edit, tree) {
            (true, 0, _) => {}
            (true, 1, _) => result.push(other.clone()),
            (true, 2, tree) => result.extend([other.clone(), tree]),
            (true, 3, tree) => result.extend([tree.clone(), tree]),
            (true, 4, TokenTree::Group(group)) => result.extend(group.stream()),
            (true, _, tree) => result.extend(tokens.next().into_iter().chain([tree])),
            (false, _, TokenTree::Group(group)) => {
                result.push(Group::new(group.delimiter(), mutate(group.stream(), countdown, edit, other)).into());
            }
            (false, _, tree) => result.push(tree),
        }
    }
    result.into_iter().collect()
}

fn is_refused(grammar: TokenStream) -> bool {
    let source = grammar.to_string();
    let expansion = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| ll1_compiler::expand(grammar)));
    expansion.unwrap_or_else(|_| panic!("the compiler panicked on: {source}")).to_string().contains("compile_error")
}

#[test]
fn mutants_of_valid_grammars_never_panic() {
    let count = std::env::var("LL1_MUTATIONS").map_or(200, |count| count.parse().unwrap());
    let grammars = GRAMMARS.map(|source| source.parse::<TokenStream>().unwrap());
    let mut pool = Vec::new();
    grammars.iter().for_each(|grammar| all_tokens(grammar.clone(), &mut pool));
    let mut runner = TestRunner::deterministic();
    for grammar in grammars {
        assert!(!is_refused(grammar.clone()), "not valid: {grammar}");
        let mut own = Vec::new();
        all_tokens(grammar.clone(), &mut own);
        let other = prop_oneof![prop::sample::select(own.clone()), prop::sample::select(pool.clone())];
        let edits = prop::collection::vec((0..own.len(), 0..6_u8, other), 1..4);
        let mut refused = 0;
        for _ in 0..count {
            let edits = edits.new_tree(&mut runner).unwrap().current();
            let apply = |stream, (mut at, edit, other)| mutate(stream, &mut at, edit, &other);
            refused += usize::from(is_refused(edits.into_iter().fold(grammar.clone(), apply)));
        }
        assert!(0 < refused && refused < count, "{refused} of {count} mutants were refused");
    }
}
