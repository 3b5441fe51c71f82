//! `check` and `recover`: one error for each mistake, and the values around them.

use std::cell::Cell;

use ll1::{Error, ErrorKind};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

ll1::grammar! {
    struct Script;
    skip r"\s+";
    token num: i32 = r"[0-9]+";
    nonassoc "<";
    left "+";
    left "/";
    right "^";

    Program: String -> all:$(Stmt)* { all.join(" ") };
    Stmt: String
        -> "print" value:Expr ";"               { value.to_string() }
         | "sign" sign:$("-" | "!") ";"         { sign.to_string() }
         | "say" word:"hi" ";"                  { word.to_string() }
         | "if" Expr "then" all:$(Stmt)* "end"  { format!("[{}]", all.join(" ")) }
         | $error                               { "?".to_string() };
    Expr: i32
        -> a:Expr < b:Expr  { i32::from(a < b) }
         | a:Expr + b:Expr  { a.wrapping_add(b) }
         | a:Expr / b:Expr  { a.checked_div(b).ok_or("division by zero")? }
         | a:Expr ^ b:Expr  { a ^ b }
         | ( Expr )
         | num;
}

fn starts(errors: &[Error]) -> Vec<usize> {
    errors.iter().map(|error| error.span().start).collect()
}

/// Asserts the value of `marked`, and that there is an error at each `@` and nowhere else.
#[track_caller]
fn recovers(marked: &str, value: &str) {
    let marks: Vec<_> = marked.match_indices('@').enumerate().map(|(before, (at, _))| at - before).collect();
    let (found, errors) = Script::recover(&marked.replace('@', ""));
    assert_eq!((found.as_deref(), starts(&errors)), (Some(value), marks), "{errors:?}");
}

#[test]
fn a_harmless_repair_keeps_the_value() {
    recovers("print 1 @print 2;", "1 2");
    recovers("print (1 + 2@; print 4;", "3 4");
    recovers("print 1 + @+ 2;", "3");
    recovers("print 1 @$$$ + 2;", "3");
    recovers("if 1 then print 2; @", "[2]");
}

#[test]
fn no_action_sees_an_invented_value_or_text() {
    recovers("print 1; print @; print 3;", "1 ? 3");
    recovers("sign @; sign -;", "? -");
    recovers("say @; say hi;", "? hi");
    recovers("print 1 < 2 @< 3; print 4;", "? 4");
}

#[test]
fn damage_goes_to_the_nearest_error_alternative() {
    recovers("if 1 then print 2; print @) ) ) (; print 3; end print 4;", "[2 ? 3] 4");
    recovers("if @/ / / then print 2; end print 4;", "? 4");
    recovers("print 1; print ((( @", "1 ?");
}

#[test]
fn junk_between_statements_harms_none() {
    recovers("@) ) ) print 1; @+ + + print 2; @) ) )", "1 2");
}

#[test]
fn a_repair_may_lie_before_the_error() {
    let source = "print 0; print 1 + 2 + 3 then print 4; end print 5;";
    assert_eq!(starts(&Script::check(source)), [25]);
}

#[test]
fn an_edit_that_gets_far_and_then_fails_yields_to_an_earlier_one() {
    ll1::grammar! {
        skip " "; token id = r"[a-z]";
        S -> $(id = Value)* "return";
        Value -> id | [ $(Field)* ];
        Field -> id = Value | Value;
    }
    // The second `[` stands for a name. A name after it would do until the `return`, where a `[` is still open.
    let source = format!("a = [ [ = b ] {}return", "c = d ".repeat(20));
    assert_eq!(starts(&Parser::check(&source)), [8]);
}

#[test]
fn junk_that_begins_to_parse_is_left_out_whole() {
    ll1::grammar! { skip " "; token id = r"[a-z]"; S -> $(id = id ";")* $("return" id ";")? }
    assert_eq!(starts(&Parser::check("a = b; return return c; d = e; f = g; h = i;")), [14]);
}

#[test]
fn skipping_does_not_hide_the_cause_of_the_next_error() {
    ll1::grammar! { skip r"\s"; token id = r"[a-z]"; S -> $(id = id | id ( id ))* }
    assert_eq!(starts(&Parser::check("a = = b\nf(c\nd = e")), [4, 12]);
}

#[test]
fn close_errors_are_told_apart() {
    recovers("print @; print @; print @;", "? ? ?");
    recovers("print 1 @$ 2 @$ 3; print 4;", "? 4");
    recovers("print @) ) @$ ) ); print 4;", "? 4");
}

#[test]
fn failed_actions_and_conversions_are_collected_in_order() {
    recovers("print 1 + @4 / 0; print @; if 1 then print @99999999999; print 5; end", "? ? [? 5]");
    let (_, errors) = Script::recover("print 1 / 0;");
    assert_eq!(errors[0].kind(), &ErrorKind::User("division by zero".into()));
    assert!(Script::check("print 1 / 0;").is_empty());
}

#[test]
fn damage_that_nothing_covers_gives_no_value() {
    ll1::grammar! { skip " "; token num: u8 = r"[0-9]+"; S: u8 -> a:num + b:num { a + b } }
    for source in ["1 +", "1 + 300", "", "1 + 2 3 4 5"] {
        let (value, errors) = Parser::recover(source);
        assert_eq!((value, errors.len()), (None, 1), "{source}");
    }
    assert_eq!(Parser::recover("1 + 2"), (Some(3), vec![]));
}

#[test]
fn an_error_alternative_knows_its_span_and_may_fail_too() {
    ll1::grammar! {
        skip " ";
        token num: u8 = r"[0-9]+";
        List: Vec<String> -> $(Pair)* ;
        Pair: String -> ( Inner ) | $error at:$span { format!("{}..{}", at.start, at.end) };
        Inner: String -> n:num { n.to_string() } | $error { Err("no number")? };
    }
    let (value, errors) = Parser::recover("(1) (300) (2)");
    assert_eq!(value.unwrap(), ["1", "4..9", "2"]);
    assert_eq!(errors.len(), 2);
}

#[test]
fn nesting_too_deep_is_one_error_and_builds_no_deep_value() {
    let source = format!("print 1; print {}2{}; print 3;", "(".repeat(20_000), ")".repeat(20_000));
    let (value, errors) = Script::recover(&source);
    assert_eq!(value.unwrap(), "1 ? 3");
    assert_eq!(errors, [Script::parse(&source).unwrap_err()]);
    assert_eq!(errors[0].kind(), &ErrorKind::TooDeep);
}

#[test]
fn many_errors_each_get_their_line() {
    let errors = Script::check(&"print ;\n".repeat(3_000));
    assert!(errors.iter().map(Error::line).eq(1..=3_000));
    let mixed = format!("{}\n\r print ;", "print 1;\r\n\rprint 2;\n\r".repeat(50)).repeat(2);
    let places: Vec<_> = Script::check(&mixed).iter().map(|error| (error.line(), error.column())).collect();
    assert_eq!(places, [(202, 8), (403, 8)]);
}

/// Were any search to walk the whole stack for each error, these would not end.
#[test]
fn many_errors_on_a_deep_stack() {
    let unlimited = || Script::parser().max_depth(usize::MAX);
    let chain = format!("print {}1{};", "1 ^ ".repeat(20_000), " ^ ^ 1 ^ 1".repeat(1_000));
    assert_eq!(unlimited().check(&chain).len(), 1_000);
    let nest = format!("print {}1{}", "(".repeat(20_000), " then then then + 1 + 1".repeat(1_000));
    assert!((1_000..=1_001).contains(&unlimited().check(&nest).len()));
}

#[test]
fn a_failure_that_stops_parse_is_reported_from_a_damaged_rule_too() {
    for source in ["print 1; print 99999999999 + ;", "print 1; print (1 / 0) + ;", "print (1 / 0) + then ) ) 2"] {
        let (first, (_, errors)) = (Script::parse(source).unwrap_err(), Script::recover(source));
        assert!(first.expected().is_empty());
        assert_eq!(errors, [first, Script::check(source).remove(0)], "{source}");
    }
}

#[test]
fn a_token_that_failed_to_convert_has_no_echo() {
    ll1::grammar! {
        skip r"\s+"; token id = r"[a-z]+";
        token text: &str = r#""[^"\n]*"?"# => |text| { text[1..].strip_suffix('"').ok_or("unfinished")? };
        All: Vec<&str> -> $(Stmt)*;
        Stmt: &str -> id ( t:text ) { t } | "if" id ( t:text ) "then" All "end" { t } | $error { "?" };
    }
    for source in ["f(\"a)\ng(\"b\")", "if f(\"a) then g() end\ng(\"b\")", "if f(\"a) then\nend g(\"b\")"] {
        let first = Parser::parse(source).unwrap_err();
        assert_eq!(Parser::recover(source), (Some(vec!["?", "b"]), vec![first]), "{source}");
    }
}

ll1::grammar! {
    struct Calls;
    skip r"\s+";
    token id = r"[a-z]+";
    token text: () = r#""[^"\n]*"?"# => |text| { text[1..].strip_suffix('"').map(drop).ok_or("unfinished")? };
    All -> $(Stmt)*;
    Stmt -> id = Value | $error;
    Value -> id | t:text { t } | ( $(Value),* );
}

#[test]
fn a_bracket_that_an_unclosed_string_swallowed_is_not_missed_later() {
    for source in ["a = (b, (\"c)\n, d\n)\ne = f", "a = (\"b, (c\n, d\n))\ne = f"] {
        assert_eq!(Calls::check(source).len(), 1, "{source}");
        assert_eq!(Calls::recover(source).1, [Calls::parse(source).unwrap_err()], "{source}");
    }
    assert_eq!(starts(&Calls::recover("a = \"b\nc = (d\ne = f").1), [4, 14]);
}

#[test]
fn a_quote_that_is_missing_amid_a_line_is_one_error() {
    for rest in ["\n\"d\", \"e\")", "),\n(\"d\"))"] {
        let open = if rest.starts_with(')') { "((" } else { "(" };
        let source = format!("a = {open}\"b, \"c c\",{rest}\nf = g");
        assert_eq!(Calls::recover(&source).1, [Calls::parse(&source).unwrap_err()], "{source}");
    }
}

#[test]
fn past_the_most_errors_the_rest_is_one_piece_of_damage() {
    let (source, limited) =
        ("print 1; print; print 2; print; print 3; print; $ print 4;", Script::parser().max_errors(2));
    assert_eq!(limited.check(source), Script::check(source)[..2]);
    assert_eq!(limited.recover(source), (Some("1 ? 2 ? 3 ?".to_owned()), limited.check(source)));
    let tree = limited.tree(source);
    assert_eq!(tree.tokens().last().map(|last| (last.kind(), last.text())), Some((ll1::Kind::ERROR, "; $ print 4;")));
    assert_eq!(limited.recover(&"print 1 / 0;".repeat(5)).1.len(), 2);
    assert_eq!(Script::parser().max_errors(0).recover("print 1; print;"), (Some("1 ?".to_owned()), vec![]));
}

#[test]
fn after_a_repair_the_text_is_cut_for_the_repaired_place() {
    ll1::grammar! {
        #[contextual]
        struct Lines;
        skip " "; skip "\n"; token id = r"[a-z]+"; token pattern = r"/[^/\n]+/";
        All -> $(Sum "\n")*;
        Sum -> Sum / Atom | Atom;
        Atom -> id | pattern | ( Sum );
    }
    let tree = Lines::tree("(a / b\nc / d / e\n/ f /\n");
    assert_eq!(tree.errors().len(), 1);
    let texts = |kind| tree.tokens().filter(|token| token.kind() == kind).map(|token| token.text()).collect::<Vec<_>>();
    assert_eq!((texts(Lines::pattern), texts(ll1::Kind::ERROR)), (vec!["/ f /"], vec![]));
}

struct Counted<'a>(&'a Cell<i32>);

impl<'a> Counted<'a> {
    fn new(alive: &'a Cell<i32>) -> Self {
        alive.set(alive.get() + 1);
        Counted(alive)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[test]
fn values_are_dropped_exactly_once() {
    ll1::grammar! {
        struct Lists<'a>;
        param alive: &'a Cell<i32>;
        All: Vec<Vec<Counted<'a>>> -> $(List)*;
        List: Vec<Counted<'a>> -> [ $(Item)* ] | $error { Vec::new() };
        Item: Counted<'a> -> "a" { Counted::new(alive) } | "!" { Err("refused")? };
    }
    let alive = Cell::new(0);
    let (value, errors) = Lists::recover("[aa][aa!a][a]", &alive);
    assert_eq!((alive.get(), errors.len()), (3, 1));
    drop(value);
    assert!(Lists::parse("[aa][aa!a]", &alive).is_err() && Lists::parse("[aa][a", &alive).is_err());
    assert_eq!(alive.get(), 0);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(1_000) })]

    #[test]
    fn all_methods_agree_on_any_input(words in prop::collection::vec(
        prop::sample::select(&["print", "sign", "if", "then", "end", ";", "1", "(", ")", "+", "^", "<", "-", "$", "\n"][..]),
        0..24,
    )) {
        let source = words.join(" ");
        let (errors, tree) = (Script::check(&source), Script::tree(&source));
        prop_assert_eq!(errors.first().cloned(), Script::parse(&source).err());
        prop_assert!(starts(&errors).is_sorted_by(|a, b| a < b));
        prop_assert_eq!(&Script::recover(&source).1, &errors);
        prop_assert_eq!(tree.errors(), &errors);
        let leaves = tree.root().descendants().filter(|node| node.is_token());
        prop_assert_eq!(leaves.map(|node| node.text()).collect::<String>(), source.replace([' ', '\n'], ""));
        for node in tree.root().descendants() {
            let edges = node.children().flat_map(|child| [child.span().start, child.span().end]);
            prop_assert!([node.span().start].into_iter().chain(edges).chain([node.span().end]).is_sorted(), "{}", tree);
        }
    }
}

/// Damages one word in each place of a long input. `tree` and `recover` start their repair near the error, and `check`
/// at the start, so they must agree. And the statements far from the damage must keep their values and their nodes.
macro_rules! damage_each_place {
    ($grammar:ident, $statement:expr) => {
        const COUNT: usize = 24;
        let sound = format!("{} ", $statement).repeat(COUNT);
        let (words, tree) = (sound.split(' ').collect::<Vec<_>>(), $grammar::tree(&sound));
        let whole = tree.root().children().next().unwrap().to_sexp();
        assert_eq!($grammar::recover(&sound), (Some(vec![true; COUNT]), vec![]));
        for at in (0..words.len()).step_by(5) {
            let mut edited = words.clone();
            edited[at] = ["", ")", "?", "( ("][at % 4];
            // A second error, far from the first, shows only after the first repair has been built on.
            if at % 3 == 0 {
                edited[(at + words.len() / 2) % words.len()] = "?";
            }
            let source = edited.join(" ");
            let (errors, tree, recovered) =
                ($grammar::check(&source), $grammar::tree(&source), $grammar::recover(&source));
            assert_eq!(errors.first().cloned(), $grammar::parse(&source).err(), "{source}");
            assert_eq!((tree.errors(), &recovered.1), (&errors[..], &errors), "{source}");
            assert!(recovered.0.unwrap().iter().filter(|&&is_sound| is_sound).count() >= COUNT - 3, "{source}");
            assert!(tree.root().children().filter(|node| node.to_sexp() == whole).count() >= COUNT - 3, "{source}");
            assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), source);
            assert!(tree.root().descendants().all(|node| node.children().all(|child| child.parent() == Some(node))));
        }
    };
}

#[test]
fn damage_stays_in_its_place_where_rules_end_late() {
    ll1::grammar! {
        skip " "; token id = r"[a-z]";
        All: Vec<bool> -> $(Stmt)*;
        Stmt: bool -> Place Group "=" ";" { true } | Name Group ";" { true } | $error { false };
        Place -> id;
        Name -> id;
        Group -> ( $(Inner)* );
        Inner -> Place Group "=" | Name Group "!";
    }
    damage_each_place!(Parser, "a ( b ( c ( ) ! ) = ) = ;");
}

#[test]
fn damage_stays_in_its_place_where_rules_ascend() {
    ll1::grammar! {
        skip " "; token id = r"[a-z]";
        All: Vec<bool> -> $(Stmt)*;
        Stmt: bool -> "do" Pattern "=" Value ";" { true } | "do" Value ";" { true } | $error { false };
        Pattern -> ( Pattern ) | "_";
        Value -> ( Value ) | id;
    }
    assert!(Parser::trace("do (a);").steps().any(|step| matches!(step.action(), ll1::Move::Rise(_))));
    damage_each_place!(Parser, "do ( ( _ ) ) = ( a ) ;");
    assert_eq!(Parser::parse("do ((_) =").unwrap_err().opened(), Some((3..4).into()));
    assert_eq!(Parser::tree("do ; do ((").expected_at(10), Parser::complete("do (("));
}

#[test]
fn damage_stays_in_its_place_where_tokens_depend_on_it() {
    ll1::grammar! {
        #[contextual]
        struct Words;
        skip " "; token id = r"[a-z]+";
        All: Vec<bool> -> $(Stmt)*;
        Stmt: bool -> "let" id "=" Value ";" { true } | $error { false };
        Value -> ( $(Value),* ) | id;
    }
    damage_each_place!(Words, "let let = ( let , ( a ) ) ;");
}

#[test]
fn extern_tokens_have_labels_openers_and_a_limit_on_errors() {
    ll1::grammar! {
        struct Chars;
        extern char { "(" = '(', ")" = ')', ";" = ';', x = 'x' }
        All: Vec<bool> -> $(Stmt)*;
        Stmt: bool -> Value ";" { true } | $error { false };
        #[label("a value")]
        Value -> ( Value ) | x;
    }
    let tokens = |text: String| text.char_indices().map(|(at, token)| (token, at..at + 1)).collect::<Vec<_>>();
    let source = tokens(format!("{}((x);();();x;", "(x);".repeat(50)));
    let errors = Chars::check_tokens(source.clone());
    assert_eq!((errors.len(), errors[0].found()), (3, Some("\";\"")));
    assert_eq!(errors[1].message(), r#"expected a value, found ")""#);
    assert_eq!(errors[0].opened(), Some((200..201).into()));
    let (values, two) = Chars::parser().max_errors(2).recover_tokens(source);
    assert_eq!((&values.unwrap()[..51], &two[..]), (&[true; 51][..], &errors[..2]));
}
