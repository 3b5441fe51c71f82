//! Lua's precedence and literals, what it refuses, and the limits on depth.

use pretty_assertions::assert_eq;

use super::ast::{Attrib, Exp, Field, Stat, Var};
use super::{Lua, report};

/// Calls `inspect` with the tree of an expression.
fn with_exp<T>(text: &str, inspect: impl Fn(&Exp) -> T) -> T {
    let source = format!("return {text}");
    let chunk = Lua::parse(source.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
    inspect(&chunk.ret.unwrap()[0])
}

/// An expression with its structure in brackets.
fn show(exp: &Exp) -> String {
    match exp {
        Exp::Var(Var::Name(name)) => (*name).to_owned(),
        Exp::Var(Var::Field(table, name)) => format!("({}.{name})", show(table)),
        Exp::Var(Var::Index(table, key)) => format!("({}[{}])", show(table), show(key)),
        Exp::Call(call) => format!("({} {}/{})", show(&call.callee), call.method.unwrap_or("call"), call.args.len()),
        Exp::Binary(left, op, right) => format!("({} {op:?} {})", show(left), show(right)),
        Exp::Unary(op, operand) => format!("({op:?} {})", show(operand)),
        other => format!("{other:?}"),
    }
}

fn error_lines(source: &str) -> Vec<usize> {
    let report = report("f", source.as_bytes()).unwrap_err();
    report.split("--> f:").skip(1).map(|place| place.split(':').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn operators_bind_as_the_manual_says() {
    for (text, tree) in [
        ("a - b - c", "((a Sub b) Sub c)"),
        ("a .. b .. c + d", "(a Concat (b Concat (c Add d)))"),
        ("-a ^ b ^ -c * d", "((Neg (a Pow (b Pow (Neg c)))) Mul d)"),
        ("not a == b < c", "(((Not a) Eq b) Lt c)"),
        (
            "a or b and c ~= d | e ~ ~f & g << h",
            "(a Or (b And (c Ne (d BitOr (e BitXor ((BitNot f) BitAnd (g Shl h)))))))",
        ),
        ("#a.b[c]:m(d, e) 's' {}", "(Len (((((a.b)[c]) m/2) call/1) call/1))"),
    ] {
        assert_eq!(with_exp(text, show), tree);
    }
}

#[test]
fn takes_every_statement() {
    let source = "; a, b.c, (d)[1] = 1, 2  f() ::top:: goto top  do end  while a do break end  repeat until a
        if a then elseif b then elseif c then else end  for i = 1, 2, 3 do end  for k, v in a, b do end
        function a.b:c(x, ...) return end  local function f(...) end  local x <const>, y = 1  return 1, 2;";
    let chunk = Lua::parse(source.as_bytes()).unwrap();
    assert_eq!((chunk.stats.len(), chunk.ret.map(|values| values.len())), (14, Some(2)));
    assert!(matches!(&chunk.stats[8], Stat::If { elseifs, otherwise: Some(_), .. } if elseifs.len() == 2));
    let names = vec![("x", Some(Attrib::Const)), ("y", None)];
    assert_eq!(chunk.stats[13], Stat::Local { names, values: Some(vec![Exp::Integer(1)]) });
}

#[test]
fn a_bracket_on_the_next_line_continues_the_statement() {
    assert_eq!(Lua::parse(b"a = f\n(g)()").unwrap().stats.len(), 1);
    assert_eq!(Lua::parse(b"f()\n(g)()").unwrap().stats.len(), 1);
    assert_eq!(Lua::parse(b"a = 1\n(g)()").unwrap().stats.len(), 2);
}

#[test]
fn table_fields_keep_their_order() {
    let name = |name| Exp::Var(Var::Name(name));
    let fields = vec![Field::Item(name("a")), Field::Named("b", name("c")), Field::Keyed(name("d"), Exp::Nil)];
    let expected = Exp::Table(fields);
    with_exp("{ a, b = c; [d] = nil, }", |table| assert_eq!(table, &expected));
}

#[test]
fn numerals_have_their_values() {
    for (text, value) in [
        ("007", Exp::Integer(7)),
        ("0xfF", Exp::Integer(255)),
        ("0x1ffffffffffffffff", Exp::Integer(-1)),
        ("9223372036854775808", Exp::Float(2_f64.powi(63))),
        ("3.", Exp::Float(3.0)),
        (".5e+1", Exp::Float(5.0)),
        ("0xA.8p-1", Exp::Float(5.25)),
        ("0x.1", Exp::Float(0.0625)),
        ("0x1p-1074", Exp::Float(f64::from_bits(1))),
        ("0x0p99999999999999999999", Exp::Float(0.0)),
    ] {
        with_exp(text, |exp| assert_eq!(exp, &value, "{text}"));
    }
    assert_eq!(with_exp("0xe+1", show), "(Integer(14) Add Integer(1))");
}

#[test]
fn strings_have_their_values() {
    let cases: [(&str, &[u8]); 7] = [
        (r#"'\a\b\f\n\r\t\v\\\"\'"'"#, b"\x07\x08\x0C\n\r\t\x0B\\\"'\""),
        (r#""\x41\65\0651\255""#, b"AAA1\xFF"),
        (r#""\u{41}\u{e9}\u{20AC}\u{1D11E}""#, "Aé€𝄞".as_bytes()),
        (r#""\u{7FFFFFFF}""#, b"\xFD\xBF\xBF\xBF\xBF\xBF"),
        ("'a\\z \r\n\t b\\\r\nc'", b"ab\nc"),
        ("[==[\n]]\\n]=]]==]", b"]]\\n]=]"),
        ("[[\r\na\r\nb\n\rc\rd]]", b"a\nb\nc\nd"),
    ];
    for (text, value) in cases {
        with_exp(text, |exp| assert_eq!(exp, &Exp::String(value.into()), "{text}"));
    }
}

#[test]
fn comments_end_where_they_should() {
    let source = b"--[[ a ]] f() --[==[ ]] \n ]==] f() --[= f()\n--[\nf() -- \xFF [[\nf() --";
    assert_eq!(Lua::parse(source).unwrap().stats.len(), 4);
}

#[test]
fn refuses_what_lua_refuses() {
    let statements = ["a", "f() = 1", "(a) = 1", "a:b = 1", "return 1 f()", "local a <static>", "goto end", "--[[ a"];
    let numerals = ["3..4", "1e", "1e+", "0x", "0x.p1", "0x1p", "0x1p1.5", "1and 2", "1_", "1f", "1.2.3"];
    let strings = ["'a", "'a\nb'", r"'a\'", r"'\q'", r"'\x4'", r"'\x+4'", r"'\256'", r"'\u{}'", r"'\u{80000000}'"];
    let others = ["[=[ a ]]", "[= a", "{,}", "{a,,}", "function(a,) end", "function(..., a) end", "'a':len()", "é"];
    let expressions = [&numerals[..], &strings, &others].concat().into_iter().map(|text| format!("a = {text}"));
    for source in expressions.chain(statements.map(String::from)) {
        assert!(Lua::parse(source.as_bytes()).is_err(), "{source}");
        assert!(!error_lines(&source).is_empty(), "{source}");
    }
}

#[test]
fn a_first_line_with_a_hash_is_skipped() {
    for source in ["#!/usr/bin/lua\nf()", "\u{feff}# anything\r\nf()", "\u{feff}f()", "#", ""] {
        assert_eq!(report("f", source.as_bytes()), Ok(String::new()), "{source}");
    }
    assert_eq!(error_lines("#!/usr/bin/lua\nf()\nf(,)"), [3]);
    assert_eq!(error_lines("#!/usr/bin/lua\rf() -- a\rf(,)"), [3]);
    assert_eq!(error_lines("\n#f()"), [2]);
    assert_eq!(error_lines("\u{feff}\u{feff}f()"), [1]);
}

#[test]
fn reports_every_error_once() {
    let source = "local a = = 1\nf(a)\nb = '\\q'\nif a f() end\nc = 1..2\nlocal d <x> = 1\ne = 1 @\nreturn a";
    assert_eq!(error_lines(source), [1, 3, 4, 5, 6, 7]);
    assert_eq!(error_lines("local a = = 1\nf(a\nb = 2"), [1, 3]);
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    let operators = ["a + ", "a .. ", "a ^ ", "- ", "a ^ - "].map(|link| (link, ""));
    for (before, after) in operators.into_iter().chain(["()", ".b", "[1]", ":m{}"].map(|link| ("", link))) {
        let chain = |length| format!("x = {}a{}", before.repeat(length), after.repeat(length));
        assert_eq!(report("f", chain(4_000).as_bytes()), Ok(String::new()), "{before}{after}");
        assert!(report("f", chain(11_000).as_bytes()).unwrap_err().contains("deep"), "{before}{after}");
        assert_eq!(error_lines(&(chain(4_000) + " +")), [1], "{before}{after}");
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for (open, close) in [("(", ")"), ("{", "}"), ("-f(1+", ")"), ("function() if a then return ", " end end")] {
        let nest = |depth| format!("x = {}1{}", open.repeat(depth), close.repeat(depth));
        assert!(Lua::parse(nest(1_000).as_bytes()).is_ok(), "{open}");
        assert!(report("f", nest(5_000).as_bytes()).unwrap_err().contains("deep"), "{open}");
    }
}

#[test]
fn stops_at_a_hundred_errors_and_says_so() {
    for fault in ["local a = = 1\nf(a)\n", "a = '\\q'\n"] {
        assert_eq!(error_lines(&fault.repeat(300)).len(), 100, "{fault}");
        let says_so = |count| report("f", fault.repeat(count).as_bytes()).unwrap_err().contains("stopped after 100");
        assert_eq!((says_so(99), says_so(300)), (false, true), "{fault}");
    }
}
