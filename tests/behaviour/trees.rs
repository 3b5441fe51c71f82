//! Lossless trees: their shape, their kinds, and their size.

use ll1::{Event, Kind};
use pretty_assertions::assert_eq;

ll1::grammar! {
    struct Calls;
    skip r"\s+";
    skip r"//[^\n]*";
    token id = r"[a-z]+";
    Sum -> Sum + Call | Call;
    Call -> id $( ( Args ) )?;
    Args -> $(Sum),*;
}

#[test]
fn prints_indented_with_no_node_for_a_group() {
    let expected = r#"Sum 1..8
  Sum 1..4
    Call 1..4
      id 1..2 "f"
      "(" 2..3
      Args 3..3
      ")" 3..4
  "+" 5..6
  Call 7..8
    id 7..8 "x"
"#;
    assert_eq!(Calls::tree(" f() + x // end").to_string(), expected);
}

#[test]
fn kinds_can_be_matched() {
    let tree = Calls::tree("f(a) ? // why");
    let letter = |node: ll1::Node<'_, '_>| match node.kind() {
        Calls::Sum => 'S',
        Calls::Call => 'C',
        Calls::Args => 'A',
        Calls::id => 'i',
        Kind::SKIPPED => '_',
        Kind::ERROR => '!',
        _ => '.',
    };
    assert_eq!(tree.root().descendants().map(letter).collect::<String>(), "SCi.ASCi.!");
    assert_eq!(tree.tokens().map(letter).collect::<String>(), "i.i._!__");
}

#[test]
fn text_outlives_the_tree_and_holds_inner_skipped_text() {
    let source = " f( a , b ) ";
    let text = Calls::tree(source).root().descendants().find(|node| node.kind() == Calls::Args).unwrap().text();
    assert_eq!(text, "a , b");
    assert_eq!(Calls::tree(source).root().tokens().map(|token| token.text()).collect::<String>(), source.trim());
}

#[test]
fn errors_show_as_left_out_and_missing_tokens() {
    let sexp = |source| Calls::tree(source).to_sexp();
    assert_eq!(sexp("f(a"), r#"(Sum (Call "f" "(" (Args (Sum (Call "a"))) (MISSING ")")))"#);
    assert_eq!(sexp("a + \t\"€ b"), r#"(Sum (Sum (Call "a")) "+" (ERROR "\"€") (Call "b"))"#);
    assert_eq!(sexp("))a"), r#"(Sum (ERROR ")") (ERROR ")") (Call "a"))"#);
    assert_eq!(sexp(" "), "(Sum (Call (MISSING id)))");
}

#[test]
fn a_rule_that_matched_nothing_lies_inside_its_parent() {
    ll1::grammar! { skip " "; S -> "a" P EOF; P -> E "b" E; E -> ; }
    let tree = Parser::tree("a  b  ");
    let nodes: Vec<_> = tree.root().descendants().map(|node| format!("{node:?}")).collect();
    assert_eq!(nodes, ["S 0..4", "\"a\" 0..1", "P 3..4", "E 3..3", "\"b\" 3..4", "E 4..4"]);
}

#[test]
fn a_tree_of_bytes_gives_bytes() {
    ll1::grammar! { #[bytes] struct Raw; token high = r"[\x80-\xff]+"; S -> < high > }
    let tree = Raw::tree(b"<\xff>");
    assert_eq!(tree.root().children().nth(1).unwrap().text(), b"\xff");
    assert_eq!(tree.to_sexp(), r#"(S "<" "\xff" ">")"#);
}

#[test]
fn long_lists_are_walked_printed_and_dropped_without_recursion() {
    const LENGTH: usize = 50_000;
    let (sum, arguments) = ("a+".repeat(LENGTH) + "a", format!("f({}a)", "a,".repeat(LENGTH)));
    let tree = Calls::tree(&sum);
    assert_eq!(tree.root().walk().filter(|event| matches!(event, Event::Leave(_))).count(), 4 * LENGTH + 3);
    assert!(tree.to_string().len() < 500 * LENGTH && format!("{tree:?}").contains(&tree.to_sexp()));

    let tree = Calls::tree(&arguments);
    let list = tree.root().descendants().find(|node| node.kind() == Calls::Args).unwrap();
    assert_eq!(list.children().count(), 2 * LENGTH + 1);
}

#[test]
fn a_tree_is_whole_beyond_the_depth_limit() {
    let source = "f(".repeat(20_000) + &")".repeat(20_000);
    let tree = Calls::tree(&source);
    assert_eq!(tree.errors(), [Calls::parse(&source).unwrap_err()]);
    assert_eq!(tree.root().descendants().filter(|node| node.kind() == Calls::Call).count(), 20_000);
}
