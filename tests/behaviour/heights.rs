//! `#[max_height]` keeps values low enough to drop, in every way of running actions.

use ll1::{Error, ErrorKind};
use pretty_assertions::assert_eq;

#[derive(Debug)]
struct Tree(Vec<Tree>);

impl Tree {
    fn height(&self) -> usize {
        1 + self.0.iter().map(Tree::height).max().unwrap_or(0)
    }
}

/// `$dollar` is a `$` for the groups of the grammar.
macro_rules! limited {
    ($dollar:tt $(#[$attribute:meta])* $name:ident) => {
        ll1::grammar! {
            #[max_height(5)]
            $(#[$attribute])*
            struct $name;
            token id = r"[a-z]";
            left "+";
            E: Tree -> a:E + b:E { Tree(vec![a, b]) } | Atom;
            Atom: Tree -> [ all:$dollar(E),* ] { Tree(all) }
                | ( E )
                | "1" { Tree(Vec::new()) }
                | _name:id { Tree(Vec::new()) }
                | "*" mut folded:Atom $dollar( "!" { folded = Tree(vec![folded]) } )* ";" { folded }
                | "#" mut list:Atom $dollar( item:Atom { list.0.push(item) } )* ";" { list }
                | "^" Down(Tree(Vec::new()));
            Down(so_far: Tree): Tree -> "v" Down(Tree(vec![so_far])) | "-" Down(so_far) | "." { so_far };
        }
    };
}
limited!($ Eager);
limited!($ #[deferred] Deferred);

fn verdict(outcome: Result<Tree, Error>) -> Option<usize> {
    outcome.inspect_err(|error| assert_eq!(error.kind(), &ErrorKind::TooDeep)).ok().map(|tree| tree.height())
}

#[test]
fn all_ways_of_running_actions_stop_at_the_same_height() {
    let chain = |item: &str, between: &str, count: usize| vec![item; count].join(between);
    for (text, height) in [
        (chain("1", "+", 5), Some(5)),
        (chain("a", "+", 6), None),
        (chain("1", "+", 20_000), None),
        ("[[[[[]]]]]".to_owned(), Some(5)),
        ("[1,[[[[1]]]],1]".to_owned(), None),
        (format!("[{}]", chain("((1+a))", ",", 100)), Some(3)),
        ("*1!!!;".to_owned(), Some(4)),
        (format!("*1{};", "!".repeat(100)), None),
        (format!("#1{};", "1".repeat(100)), Some(2)),
        (format!("^vv{}.", "-".repeat(20)), Some(3)),
        (format!("^{}.", "v".repeat(20)), None),
    ] {
        let (value, errors) = Eager::recover(&text);
        let recovered = errors.into_iter().next().map_or_else(|| Ok(value.unwrap()), Err);
        assert_eq!([Eager::parse(&text), Deferred::parse(&text), recovered].map(verdict), [height; 3], "{text:.30}");
    }
}

#[test]
fn the_action_that_would_pass_the_limit_does_not_run() {
    ll1::grammar! {
        #[max_height(3)]
        struct Numbered;
        param runs: &mut u32;
        S -> S "x" #1 | #2;
        #1(count: u32) -> u32 { *runs += 1; count + 1 }
        #2() -> u32 { 0 }
    }
    let mut runs = 0;
    assert_eq!(Numbered::parse("xx", &mut 0), Ok(2));
    let error = Numbered::parse("xxxxx", &mut runs).unwrap_err();
    assert_eq!((error.kind(), error.span().start, runs), (&ErrorKind::TooDeep, 2, 2));
}
