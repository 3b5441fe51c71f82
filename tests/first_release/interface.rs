//! The methods of a parser, and each type of the `ll1` crate by its full name.

use std::collections::{BTreeSet, HashSet};
use std::fmt::{Debug, Display};
use std::iter::FusedIterator;
use std::ops::Range;

use ll1::{Children, Error, ErrorKind, Event, Kind, Move, Node, Span, Step, Text, TokenItem, Trace, Tree, Walk};

ll1::grammar! {
    struct Script;
    skip r"\s+";
    token num: u8 = r"[0-9]+";
    Program: Vec<Option<u8>> -> $(Stmt)*;
    Stmt: Option<u8> -> "print" n:Value ";" { Some(n) } | $error { None };
    Value: u8 -> num | ( Value );
}

#[test]
fn errors() {
    fn has_the_traits<E: std::error::Error + Clone + Eq + Send + Sync + 'static>(_: &E) {}
    type Parsed = Result<Vec<Option<u8>>, Error<String>>;
    let parse: fn(&str) -> Parsed = Script::parse;
    let source = "print (1\n 2;";
    let error: Error = parse(source).unwrap_err();
    has_the_traits(&error);
    assert_eq!((error.line(), error.column(), error.span()), (2, 2, Span { start: 10, end: 11 }));
    assert_eq!((error.expected(), error.is_incomplete()), (&["\")\""][..], false));
    assert_eq!(
        error.to_string().lines().next().map(|line| line.starts_with(&format!("2:2: {}", error.message()))),
        Some(true)
    );
    assert!(error.render(source, "a.txt").contains("a.txt:2:2") && error.render(source.as_bytes(), 7).contains(" 2;"));
    assert_eq!(error.map_user(|message| message.len()).into_kind(), ErrorKind::<usize>::UnexpectedToken);
    let kinds =
        ["print", "?", "print (((1)));"].map(|text| Script::parser().max_depth(2).parse(text).unwrap_err().into_kind());
    assert_eq!(kinds, [ErrorKind::UnexpectedEnd, ErrorKind::BadCharacter, ErrorKind::TooDeep]);
    let deep = format!("print {}1{};", "(".repeat(5_000), ")".repeat(5_000));
    assert!(Script::parse(&deep).is_err() && Script::parser().max_depth(usize::MAX).parse(&deep).is_ok());
}

#[test]
fn recovery_and_completion() {
    let source = "print 1 print 2; print ; print 300;";
    let (values, errors): (Option<Vec<_>>, Vec<Error>) = Script::recover(source);
    assert_eq!((values, errors.len()), (Some(vec![Some(1), Some(2), None, None]), 3));
    assert_eq!(Script::check(source), errors[..2]);
    let names: Vec<&'static str> = Script::complete("print");
    assert_eq!(names, ["num", "\"(\""]);

    let (parser, copy) = (Script::parser(), Script::parser().max_depth(9));
    let copies = [parser, parser, copy];
    assert!(format!("{copies:?}").contains('9'));
    assert_eq!((copy.check(source).len(), copy.recover(source).1.len(), copy.complete("print")), (2, 3, names));
    assert_eq!((copy.tree(source).errors().len(), copy.trace("").error()), (2, None));
}

#[test]
fn trees() {
    fn texts<'input, I: Text + ?Sized>(tree: &Tree<'input, I>) -> Vec<&'input I> {
        tree.tokens().rev().map(Node::text).collect()
    }
    fn count(nodes: impl FusedIterator) -> usize {
        nodes.count()
    }
    fn prints(value: &(impl Debug + Display + Clone + Send + Sync)) -> String {
        value.clone().to_string()
    }
    let tree: Tree<'static> = Script::tree("print ? 1");
    assert_eq!(tree.to_sexp(), r#"(Program (Stmt "print" (ERROR "?") (Value "1") (MISSING ";")))"#);
    assert_eq!(texts(&tree).concat(), "1 ? print");
    assert_eq!(
        prints(&Script::tree("print 1;")).lines().take(3).collect::<Vec<_>>(),
        ["Program 0..8", "  Stmt 0..8", "    \"print\" 0..5"]
    );

    let root: Node<'_, 'static, str> = tree.root();
    let (children, walk): (Children<'_, '_>, Walk<'_, '_>) = (root.children(), root.walk());
    assert_eq!((count(children), count(walk), root.descendants().count()), (1, 14, 7));
    let mut depth = 0;
    for event in root.walk() {
        match event {
            Event::Enter(_) => depth += 1,
            Event::Leave(_) => depth -= 1,
        }
    }
    let value = root.descendants().find(|node| matches!(node.kind(), Script::Value)).unwrap();
    assert_eq!((depth, value.name(), value.text(), value.is_token()), (0, "Value", "1", false));
    assert_eq!((value.to_sexp(), prints(&value).lines().count()), (r#"(Value "1")"#.to_owned(), 2));
    assert_eq!(root.descendants().filter(|node| node.is_missing()).map(Node::name).collect::<Vec<_>>(), ["\";\""]);
    let kinds: HashSet<Kind> = root.tokens().map(Node::kind).collect();
    assert!([Kind::SKIPPED, Kind::ERROR, Script::num].iter().all(|kind| kinds.contains(kind)));
}

#[test]
fn traces() {
    ll1::grammar! { S -> "a" #1; #1() {} }
    let trace: Trace = Parser::trace("a");
    let moves: Vec<Move> = trace.steps().map(Step::action).collect();
    assert_eq!(moves[..4], [Move::Expand("S$"), Move::Expand("S"), Move::Match("\"a\""), Move::Act(1)]);
    assert_eq!((trace.steps().next_back().map(Step::action), trace.steps().len()), (Some(Move::Accept), trace.len()));
    let first: Step<'_> = trace.steps().next().unwrap();
    assert_eq!(
        (first.lookahead(), first.span(), first.stack().next()),
        ("\"a\"", Span::from(0..1), Some("S$".to_owned()))
    );
    assert!(trace.clone().to_string().contains("#1") && !format!("{trace:?} {first:?}").is_empty());
    let failed = Parser::trace("b");
    assert_eq!((failed.steps().last().map(Step::action), failed.error().is_some()), (Some(Move::Fail), true));
}

#[test]
fn spans_and_token_items() {
    fn is_item(_: impl TokenItem<u8>) {}
    is_item((1_u8, Span::default()));
    let Span { start, end } = Span::from(1..4);
    assert_eq!(Range::from(Span { start, end }), 1..4);
    assert_eq!(
        BTreeSet::from([Span::from(1..2), Span::default()]).first(),
        HashSet::from([Span::from(0..0)]).iter().next()
    );
}
