// Uses four generated parsers. It is valid in every edition.

mod ascent;
mod calc;
mod names;
// Two in one module, and one of them for the second time in this crate.
mod both {
    include!("calc.rs");
    include!("settings.rs");
}

enum Token {
    Plus,
    Number(usize),
}

#[derive(Debug, PartialEq)]
struct Total(String);

fn main() {
    use calc::ll1::{Error, ErrorKind, Span, Tree};
    use calc::Calc;

    assert_eq!(Calc::parse("9 - 4 - 2 * 2"), Ok(1));
    assert_eq!(both::Calc::parse("7 - 8"), Ok(-1));
    let error: Error = Calc::parse("1 - *").unwrap_err();
    assert_eq!((error.span(), error.expected()), (Span { start: 4, end: 5 }, &["intlit", "\"(\""][..]));
    assert!(error.render("1 - *", "line").contains("--> line:1:5"));
    assert_eq!(Calc::parser().max_depth(1).parse("((1))").unwrap_err().kind(), &ErrorKind::TooDeep);
    let tree: Tree = Calc::tree("7");
    assert_eq!((tree.root().kind(), &*tree.to_sexp()), (Calc::Expr, "(Expr (Term (Factor \"7\")))"));
    assert_eq!((Calc::check("1 -").len(), Calc::complete("1 -").len()), (1, 2));
    assert!(Calc::trace("1").to_string().ends_with("accept\n"));

    let entries = both::Settings::parse("é = 1 + 2 × 3, 4,;", 10).unwrap();
    assert_eq!((entries[0].0, entries[0].1.end, &entries[0].2[..]), ("é", 2, &[70, 40][..]));
    assert_eq!(both::Settings::parse_sum("9223372036854775807 + 1", 1).unwrap_err().message(), "too large");
    let (entries, errors) = both::Settings::recover("a = = = ; b = 1;", 1);
    assert_eq!((entries.unwrap().pop().unwrap().0, errors.len()), ("b", 1));

    assert_eq!((ascent::Ascent::parse("((a!)!)"), ascent::Ascent::parse("((b))")), (Ok(2), Ok(40)));
    assert_eq!(ascent::Ascent::parse_pair("a=b"), Ok(1));

    let tokens = vec![(Token::Number(1), 0..1), (Token::Plus, 1..2), (Token::Number(2), 2..3)];
    assert_eq!(names::Names::parse_tokens(tokens, "sum", 10), Ok(Total("sum 30 3".to_string())));
    println!("all hold");
}
