//! `ll1 import` of yacc grammars. `scripts/bison-compare` checks many more against bison itself.

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

const SCRIPT: &str = include_str!("grammars/script.y");

/// A folder with the import of `source` as `g.ll1`, which has neither errors nor warnings.
fn imported(source: &str) -> Folder {
    let folder = Folder::new().with("g.y", source);
    let run = folder.ll1(&["import", "g.y", "-o", "g.ll1"]).says(0, &[]);
    assert!(!run.err.contains("needs edits"), "{}{}", run.err, folder.read("g.ll1"));
    folder.ll1(&["check", "g.ll1"]).clean();
    folder
}

#[test]
fn names_order_and_comments_stay_and_losses_are_listed() {
    let losses = ["g.y:2: not imported: the code", "g.y:5: not imported: `%union`", "g.y:33: not imported: an alt"];
    let run = Folder::new().with("g.y", SCRIPT).ll1(&["import", "g.y"]).says(0, &losses);
    assert_eq!(run.out, include_str!("expected/script.ll1"));
    let trees = imported(SCRIPT).trees("g.ll1", &["PRINT - number + number\n", "PRINT number < number < number\n"]);
    assert_eq!(trees, [r"(program (program) (stmt_one PRINT (expr (expr - (expr number)) + (expr number)) \n))", "-"]);
}

#[test]
fn conflicts_are_settled_as_yacc_does() {
    for (source, declared, cases) in [
        ("%%\nS: 'i' S | 'i' S 'e' S | 'x';", "greedy \"e\";", &[("i i x e x", "(S i (S i (S x) e (S x)))")][..]),
        // A second token of lookahead would take both.
        ("%%\nS: A 'x' 'y' | 'a' 'x' 'z'; A: 'a';", "$not( \"x\" )", &[("a x z", "(S a x z)"), ("a x y", "-")]),
        ("%%\nS: B | A; A: 'x'; B: 'x';", "A -> #[prefer] \"x\"", &[("x", "(S (A x))")]),
        (
            "%%\nS: A 'x' 'y' | B 'x' 'z' | B '!'; A: 'a'; B: 'a';",
            "B -> \"a\" $not( \"x\" )",
            &[("a x y", "(S (A a) x y)"), ("a x z", "-"), ("a !", "(S (B a) !)")],
        ),
        // `greedy` would keep the list from ending in front of `, z`.
        (
            "%%\nS: L ',' 'z' | 'i' T; L: L ',' 'a' | 'a'; T: 'i' T | 'i' T ',' T | 'x';",
            "$not( \",\" )",
            &[("a , a , z", "(S (L (L a) , a) , z)"), ("i i i x , x", "(S i (T i (T i (T x) , (T x))))")],
        ),
        // `$not` would keep `Q` from ending after `*` too.
        (
            "%%\nS: 'a' '(' ')' | Q '(' 'x' | '*' Q '('; Q: 'a';",
            "Q -> #[level(loosest)] \"a\"",
            &[("a ( )", "(S a ( ))"), ("a ( x", "-"), ("* a (", "(S * (Q a) ()")],
        ),
        // It is read at the level of `n`, and ends at that of `l`.
        (
            "%left 'n'\n%left '+'\n%left 'l'\n%%\nE: E '+' E | E 'n' 'l' E | 'x';",
            "E \"n\" \"l\" $( #[level(\"l\")] E )",
            &[("x + x n l x + x", "(E (E (E (E x) + (E x)) n l (E x)) + (E x))")],
        ),
        // The second operand is the operator too.
        (
            "%left 'x'\n%right APPLY\n%%\nE: E E %prec APPLY | 'x';",
            "E E $( #[level(APPLY)] ε )",
            &[("x x x", "(E (E (E x) (E x)) (E x))")],
        ),
        // The prefix is also infix, in another rule.
        (
            "%right '<'\n%left '+'\n%%\nE: E '+' E | Send | 'x'; Send: E '<' E | '<' E;",
            "#[level(\"<\")] \"<\" E",
            &[("< x + x", "(E (Send < (E (E x) + (E x))))")],
        ),
        // Levels decide at once, where a second token would tell.
        (
            "%left 'a' 'b'\n%%\nS: 'a' 'b' '!' | A 'b' '?'; A: 'a';",
            "A -> #[level(\"a\")] \"a\"",
            &[("a b ?", "(S (A a) b ?)"), ("a b !", "-")],
        ),
        (
            "%nonassoc '-' '!'\n%left '+'\n%%\nE: '-' E | E '!' | E '+' E | 'x';",
            "#[level(\"-\")] \"-\" E",
            &[("- x !", "-"), ("- x + x", "(E - (E (E x) + (E x)))")],
        ),
        // The action makes yacc choose before the `a`.
        ("%%\nS: { go(); } 'a' 'b' | 'a' 'c';", "$not( \"a\" )", &[("a c", "(S a c)"), ("a b", "-")]),
    ] {
        let folder = imported(source);
        assert_holds(&folder.read("g.ll1"), &[declared, "yacc"]);
        let (texts, trees): (Vec<&str>, Vec<&str>) = cases.iter().copied().unzip();
        assert_eq!(folder.trees("g.ll1", &texts), trees, "{source}");
    }
}

#[test]
fn the_dialects_of_grmtools_and_goyacc_are_read() {
    let grmtools = "%grmtools{yacckind: Grmtools}\n%avoid_insert \"INT\"\n%parse-param p: &'a mut P\n%left 'PLUS'\n%%\n\
                    Sum -> Result<u64, std::fmt::Error>: Sum 'PLUS' Sum { f::<'a>($1?, r#\"}\"#) } | \"INT\" { Ok(1) };\n\
                    %%\nuse std::fmt;";
    assert_eq!(imported(grmtools).trees("g.ll1", &["INT PLUS INT"]), ["(Sum (Sum INT) PLUS (Sum INT))"]);
    let goyacc =
        "%union {\n\tn []int\n}\n%token<n> pub, EOF\n%%\nif:\n\tpub '×' EOF\n\t{\n\t\t$$ = `}`\n\t}\n|\tend\nend:";
    assert_eq!(imported(goyacc).trees("g.ll1", &["pub × EOF", ""]), ["(if pub × EOF)", "(if (end))"]);
}

#[test]
fn a_file_that_cannot_be_read_gets_a_place_and_a_reason() {
    for (source, wanted) in [
        ("%%\na: 'x' {\n", ["g.y:2:8", "error: "]),
        ("%token A\n%%\na: A b;\n", ["g.y:3:6", "has no rule"]),
        ("%token A\n%%\nA: 'x';\n", ["g.y:3:1", "is a token"]),
        ("%%\na: a 'x';\n", ["g.y:2:1", "no input matches"]),
        ("%token A\n", ["g.y:1:", "error: "]),
        ("Dear reader", ["g.y:1:1", "expected a yacc declaration"]),
    ] {
        let folder = Folder::new().with("g.y", source).with("g.ll1", "kept");
        folder.ll1(&["import", "g.y", "-o", "g.ll1"]).says(1, &wanted);
        assert_eq!(folder.read("g.ll1"), "kept");
    }
}
