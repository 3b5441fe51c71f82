//! Lossless trees: their shape, their kinds, their size, and the ways through them.

use std::collections::HashSet;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ll1::{Event, Kind, Node, OwnedTree, Span, Tree};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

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
    let letter = |node: Node| match node.kind() {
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

#[test]
fn spans_are_measured_joined_and_used_as_indices() {
    let (left, right) = (Span::from(1..3), Span::from(4..4));
    assert_eq!((left.len(), left.is_empty(), right.len(), right.is_empty()), (2, false, 0, true));
    assert_eq!((left.join(right), right.join(left)), (Span::from(1..4), Span::from(1..4)));
    let (text, bytes) = (String::from("abcd"), Vec::from(*b"abcd"));
    assert_eq!((&"abcd"[left], &text[left], &b"abcd"[left], &bytes[left]), ("bc", "bc", &b"bc"[..], &b"bc"[..]));
}

#[test]
fn an_owned_tree_is_the_same_tree() {
    fn shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    shareable::<(Tree, Node, ll1::Children, ll1::Walk, OwnedTree, OwnedTree<[u8]>)>();

    let source = String::from("f(a ?) + ");
    let tree = Calls::tree(&source);
    let (printed, errors, owned) = (tree.to_string(), tree.errors().to_vec(), tree.into_owned());
    drop(source);
    assert_eq!((owned.to_string(), owned.errors(), owned.text()), (printed, &errors[..], "f(a ?) + "));
    assert_eq!(owned.token_at(4).unwrap().kind(), Kind::ERROR);
    assert_eq!(owned.covering(Span::from(1..3)).text(), "f(a ?)");
    assert_ne!(owned.root(), owned.clone().root());
}

#[test]
fn relatives_are_found_across_long_lists_and_long_comments() {
    const LENGTH: usize = 10_000;
    let source = format!("f({}a{}) + b", "a,".repeat(LENGTH), "//\n".repeat(LENGTH));
    let tree = Calls::tree(&source);
    let call = tree.root().child(Calls::Sum).unwrap().child(Calls::Call).unwrap();
    let (list, close) = (call.child(Calls::Args).unwrap(), call.children().next_back().unwrap());
    assert!(list.children().all(|child| child.parent() == Some(list)));
    assert_eq!(list.trailing().count(), 2 * LENGTH);
    for skipped in close.leading() {
        assert_eq!((skipped.previous_sibling(), skipped.next_sibling()), (Some(list), Some(close)));
    }
    assert_eq!(close.ancestors().map(Node::name).collect::<Vec<_>>(), ["Call", "Sum", "Sum"]);
}

ll1::grammar! {
    /// Rules that match nothing in every place, groups, left recursion, and rules that end late.
    struct Mixed;
    skip r"\s+";
    skip comment = r"#[^\n]*";
    token id = r"[a-zé]+";
    nonassoc "<";
    left "+";
    File -> Marks $(Item)* Marks2;
    Item -> Marks3 "let" id $(= E)? ";" | Place = E ";" | E ";" | "{" $(Item)* "}";
    Place -> id;
    E -> E + E | E < E | id Empty | ( $(E),* );
    Marks -> $(!)*;
    Marks2 -> Empty Empty $(?)?;
    Marks3 -> Empty;
    Empty -> ;
}

#[test]
fn a_named_skip_has_a_kind_and_is_no_child() {
    let tree = Mixed::tree("# one\na; #two");
    let comments: Vec<_> = tree.tokens().filter(|token| token.kind() == Mixed::comment).collect();
    assert_eq!(format!("{comments:?}"), r##"[comment 0..5 "# one", comment 9..13 "#two"]"##);
    assert_eq!(comments[0].trailing().map(Node::kind).collect::<Vec<_>>(), [Kind::SKIPPED]);
    assert!(comments[0].is_skipped() && !tree.root().descendants().any(Node::is_skipped));
}

#[test]
fn any_offset_may_be_asked_what_is_expected() {
    let tree = Mixed::tree("let ; let é").into_owned();
    assert_eq!((tree.expected_at(11), tree.expected_at(usize::MAX)), (vec!["id"], Mixed::complete("let a")));
}

/// Sound statements with pieces of any kind among them.
fn damaged() -> impl Strategy<Value = String> {
    let sound = vec!["let a = b + (c, é);", "a = b;", "{ a < b; let x; }", " ", "# c\n", "(());\n"];
    let pieces = vec!["let", "a", "=", ";", "{", "}", "(", ")", ",", "+", "<", "!", "?", "€", " ", "#"];
    let piece = prop_oneof![2 => prop::sample::select(sound), 1 => prop::sample::select(pieces)];
    prop::collection::vec(piece, 0..30).prop_map(|pieces| pieces.concat())
}

/// The innermost rule around `span`, found from the root.
fn descend<'t, 'i>(mut node: Node<'t, 'i>, span: Span) -> Node<'t, 'i> {
    while let Some(child) = node.children().find(|child| !child.is_token() && child.span().join(span) == child.span()) {
        node = child;
    }
    node
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(80) })]

    #[test]
    fn relatives_agree_with_a_walk_from_the_root(source in damaged()) {
        let tree = Mixed::tree(&source);
        let (nodes, tokens): (Vec<_>, Vec<_>) = (tree.root().descendants().collect(), tree.tokens().collect());
        assert_eq!(nodes.iter().collect::<HashSet<_>>().len(), nodes.len());
        let leaves = nodes.iter().filter(|node| node.is_token() && !node.is_missing());
        assert!(leaves.eq(tokens.iter().filter(|token| !token.is_skipped())));
        assert_eq!((tree.root().parent(), tree.root().next_sibling()), (None, None));
        for &node in &nodes {
            let children: Vec<_> = node.children().collect();
            assert!(node.children().rev().eq(children.iter().rev().copied()));
            assert!(children.is_sorted_by(|left, right| left.span().end <= right.span().start));
            let mut inner = node.children();
            let _ = (inner.next_back(), inner.next());
            assert_eq!(inner.count(), children.len().saturating_sub(2));
            for (at, child) in children.iter().enumerate() {
                assert_eq!((child.parent(), node.span().join(child.span())), (Some(node), node.span()));
                assert_eq!(child.next_sibling(), children.get(at + 1).copied());
                assert_eq!(child.previous_sibling(), children[..at].last().copied());
            }
            let before = &tokens[..tokens.partition_point(|token| token.span().end <= node.span().start)];
            let after = &tokens[tokens.partition_point(|token| token.span().start < node.span().end)..];
            assert!(node.leading().rev().eq(before.iter().rev().copied().take_while(|token| token.is_skipped())));
            assert!(node.trailing().eq(after.iter().copied().take_while(|token| token.is_skipped())));
        }
    }

    #[test]
    fn offsets_agree_with_a_walk_from_the_root(source in damaged(), length in 1..12_usize) {
        let tree = Mixed::tree(&source);
        assert_eq!((tree.token_at(source.len()), tree.covering(Span::from(0..source.len() + 1))), (None, tree.root()));
        for token in tree.tokens() {
            let (start, end) = (token.span().start, token.span().end);
            assert!((start..end).all(|offset| tree.token_at(offset) == Some(token)));
            assert_eq!((tree.covering(token.span()), tree.covering(Span::from(start..start))), (token, token));
            assert_eq!(token.parent(), Some(descend(tree.root(), token.span())));
            let wider = Span::from(start..end + length);
            assert_eq!(tree.covering(wider), descend(tree.root(), wider));
        }
    }

    #[test]
    fn expected_at_is_complete_on_the_repaired_prefix(source in damaged()) {
        let tree = Mixed::tree(&source);
        for (offset, _) in source.char_indices().step_by(3) {
            let (names, is_sound) = (Mixed::complete(&source[..offset]), tree.errors().is_empty());
            assert!(tree.expected_at(offset) == names || names.is_empty() && !is_sound, "at {offset}");
        }
        let mut repaired = String::new();
        for token in tree.root().descendants().filter(|node| node.is_token() && node.kind() != Kind::ERROR) {
            repaired += if token.kind() == Mixed::id { "a" } else { token.name().trim_matches('"') };
            repaired += " ";
            // A chained `<` stays in the tree, so the repaired text may be unsound too.
            let (names, end) = (Mixed::complete(&repaired), token.span().end);
            if !token.is_missing() && !names.is_empty() && Mixed::complete(&source[..end]).is_empty() {
                assert_eq!(tree.expected_at(end), names, "after {repaired}");
            }
        }
    }
}
