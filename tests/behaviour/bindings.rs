//! Bindings behave like the locals of one Rust block.

use std::cell::RefCell;

use pretty_assertions::assert_eq;

#[test]
fn a_middle_block_may_move_what_no_later_code_needs() {
    ll1::grammar! {
        param out: &mut Vec<String>;
        token id: String = r"[a-z]+";
        S: String -> a:id "," b:id { out.push(a) } ";" { b };
    }
    let mut out = Vec::new();
    assert_eq!(Parser::parse("x,y;", &mut out).unwrap(), "y");
    assert_eq!(out, ["x"]);
}

#[test]
fn a_loop_changes_a_binding_to_its_left() {
    ll1::grammar! {
        token n: i32 = r"[0-9]+";
        S: (i32, Vec<i32>) -> mut sum:n all:$( + next:n { sum += next } )* { (sum, all) };
    }
    assert_eq!(Parser::parse("1+20+300"), Ok((321, vec![20, 300])));
    assert_eq!(Parser::parse("1"), Ok((1, vec![])));
}

#[test]
fn each_branch_of_a_group_may_move_an_outer_binding() {
    ll1::grammar! {
        param loud: &mut Vec<String>;
        param unsure: &mut Vec<String>;
        token id: String = r"[a-z]+";
        S -> $( word:id $( "!" { loud.push(word) } | "?" { unsure.push(word) } | "." ) )*;
    }
    let (mut loud, mut unsure) = (Vec::new(), Vec::new());
    Parser::parse("a!b?c.d!", &mut loud, &mut unsure).unwrap();
    assert_eq!((loud.concat(), unsure.concat()), ("ad".into(), "b".into()));
}

#[test]
fn the_fields_of_a_tuple_pattern_move_one_by_one() {
    type Pair = (String, (String, u8));
    ll1::grammar! {
        param out: &mut String;
        token id: String = r"[a-z]+";
        S: String -> (first, (second, _)):P { *out = first } ";" { second };
        P: Pair -> a:id "=" b:id { (a, (b, 0)) };
    }
    let mut out = String::new();
    assert_eq!(Parser::parse("k=v;", &mut out).unwrap(), "v");
    assert_eq!(out, "k");
}

#[test]
fn a_later_binding_hides_an_earlier_one_and_a_param() {
    ll1::grammar! {
        param x: &mut Vec<i32>;
        token n: i32 = r"[0-9]";
        S: i32 -> a:n { x.push(a) } a:n { x.push(a * 10) } x:n { a + x };
    }
    let mut seen = Vec::new();
    assert_eq!(Parser::parse("123", &mut seen), Ok(5));
    assert_eq!(seen, [1, 20]);
}

#[test]
fn a_format_string_mentions_its_names() {
    ll1::grammar! {
        token n: usize = r"[0-9]";
        token id = r"[a-z]";
        S: String -> width:n r#type:id { format!("{{width}}{type:>width$}") };
    }
    assert_eq!(Parser::parse("3x").unwrap(), "{width}  x");
}

#[test]
fn a_bound_value_lives_to_the_end_of_its_alternative() {
    struct Guard<'a>(&'a RefCell<String>);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            self.0.borrow_mut().push(')');
        }
    }
    ll1::grammar! {
        struct Scoped<'log>;
        param log: &'log RefCell<String>;
        S -> _scope:Open $(S)* "]" { log.borrow_mut().push('.') };
        Open: Guard<'log> -> "[" { log.borrow_mut().push('('); Guard(log) };
    }
    let log = RefCell::default();
    Scoped::parse("[[][]]", &log).unwrap();
    assert_eq!(*log.borrow(), "((.)(.).)");
}

#[test]
fn a_token_that_no_code_mentions_is_not_converted() {
    ll1::grammar! {
        token n: u8 = r"[0-9]+";
        S: u8 -> _ignored:n "," $(n),+ ";" kept:n { kept };
    }
    assert_eq!(Parser::parse("999,999,999;7"), Ok(7));
    assert_eq!(Parser::parse("1,1;999").unwrap_err().span().start, 4);
}

#[test]
fn groups_give_their_valued_symbols_or_their_text() {
    type Row<'a> = (Vec<(&'a str, u8)>, Option<&'a str>, &'a str, Vec<()>);
    ll1::grammar! {
        skip " ";
        token id = r"[a-z]";
        token n: u8 = r"[0-9]";
        S: Row<'input> -> pairs:$(id "=" n),* sign:$(+ | -)? test:$("!" "?" | "?") marks:$(Mark)* { (pairs, sign, test, marks) };
        Mark -> ".";
    }
    assert_eq!(Parser::parse("a=1,b=2 - ! ?.."), Ok((vec![("a", 1), ("b", 2)], Some("-"), "! ?", vec![(), ()])));
    assert_eq!(Parser::parse("?"), Ok((vec![], None, "?", vec![])));
}

#[test]
fn a_bound_group_that_nothing_uses_is_dropped() {
    ll1::grammar! { S -> S "p" | _option:$("q")? "r" _list:$("s")* "g" }
    assert_eq!([Parser::parse("rg"), Parser::parse("qrssgp")], [Ok(()), Ok(())]);
}

#[test]
fn a_value_is_passed_on_under_another_spelling_of_its_type() {
    type Number = i64;
    ll1::grammar! {
        token n: i64 = r"[0-9]+";
        S: Number -> ( S ) | n;
    }
    assert_eq!(Parser::parse("((4))"), Ok(4));
}

#[test]
fn arguments_pass_unchanged_through_left_recursion() {
    ll1::grammar! {
        token n: i64 = r"[0-9]";
        S: i64 -> scale:n ":" sum:Sum(scale) { sum };
        Sum(scale: i64): i64 -> l:Sum(scale) + r:Term(scale) { l + r + scale } | Term(scale);
        Term(scale: i64): i64 -> v:n { v * scale } | ( Sum(scale + 1) );
    }
    assert_eq!(Parser::parse("2:1+3+(1+1)"), Ok(2 + (6 + 2) + ((3 + 3 + 3) + 2)));
}

#[test]
fn an_argument_moves_down_to_the_left_end() {
    ll1::grammar! {
        S: String -> List(String::from("<"));
        List(seed: String): String -> text:List(seed) "a" { text + "a" } | "b" { seed + "b" };
    }
    assert_eq!(Parser::parse("baa").unwrap(), "<baa");
}

#[test]
fn alternatives_that_pass_the_same_arguments_are_factored() {
    ll1::grammar! {
        S: u32 -> E(0);
        E(depth: u32): u32 -> A(depth) | l:A(depth) + r:E(depth) { l + r };
        A(depth: u32): u32 -> "x" { depth } | ( E(depth + 1) );
    }
    assert_eq!(Parser::parse("x+(x+((x)))+(x)"), Ok(5));
}
