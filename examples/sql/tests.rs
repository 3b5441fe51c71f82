//! The syntax tree of each clause, what is no query, and recovery.

use pretty_assertions::assert_eq;

use super::ast::{Arguments, Column, Direction, Expr, Join, Select, Table, Test};
use super::{Sql, tables};

fn query(source: &str) -> Select<'_> {
    Sql::parse(source).unwrap().remove(0).unwrap()
}

fn expr(source: &str) -> Expr<'_> {
    Sql::parse_expr(source).unwrap()
}

#[test]
fn stars_stand_beside_columns_and_aliases_need_no_keyword() {
    let column =
        |source, alias: Option<&'static str>| Column::Expr { value: expr(source), alias: alias.map(Into::into) };
    let expected = [
        Column::All(None),
        Column::All(Some("t".into())),
        Column::Expr { value: Expr::Column { table: Some("t".into()), name: "c".into() }, alias: None },
        column("t.c * 2", Some("d")),
        column("1", Some("from \"x\"")),
        Column::Expr { value: Expr::Call("count".into(), Arguments::Star), alias: Some("n".into()) },
    ];
    assert_eq!(query(r#"SeLeCt *, t.*, t.c, t.c * 2 d, 1 as "from ""x""", count(*) n"#).columns, expected);
}

#[test]
fn joins_group_to_the_left() {
    let bare = query("select 1 from a x left outer join b on p join (select 2) c on q cross join d");
    let grouped = query("select 1 from ((a as x left join b on p) inner join (select 2) c on q) cross join d");
    assert_eq!(bare, grouped);
    assert!(matches!(bare.from[..], [Table::Join { kind: Join::Cross, on: None, .. }]));
}

#[test]
fn clauses_land_in_their_fields() {
    let select = query("select distinct a from t, u where b group by c, d having e order by f desc, g limit 7;");
    assert_eq!((select.distinct, select.from.len(), select.limit), (true, 2, Some(7)));
    assert_eq!((select.filter, select.having), (Some(expr("b")), Some(expr("e"))));
    assert_eq!(select.group_by, [expr("c"), expr("d")]);
    assert_eq!(select.order_by, [(expr("f"), Direction::Descending), (expr("g"), Direction::Ascending)]);
}

#[test]
fn operators_bind_as_in_sql() {
    let cases = [
        ("a or not b and c", "a or ((not b) and c)"),
        ("not a = b + c * -d || e", "not (a = ((b + (c * (-d))) || e))"),
        ("a between b and c + 1 and d", "(a between b and (c + 1)) and d"),
        ("a not between b and c", "not (a between b and c)"),
        ("a + 1 is not null or a not in (1, 2)", "(not ((a + 1) is null)) or (not (a in (1, 2)))"),
    ];
    for (bare, grouped) in cases {
        assert_eq!(expr(bare), expr(grouped), "{bare}");
    }
}

#[test]
fn subqueries_stand_beside_parentheses() {
    let subquery = || Box::new(query("select 1"));
    assert_eq!(expr("((select 1))"), Expr::Subquery(subquery()));
    assert_eq!(expr("a in (select 1)"), expr("a").test(false, Test::InQuery(subquery())));
    assert_eq!(expr("a in ((select 1))"), expr("a").test(false, Test::InList(vec![Expr::Subquery(subquery())])));
}

#[test]
fn case_may_have_a_subject() {
    let arms = || vec![(expr("1"), Expr::String("it's".into()))];
    let boxed = |source| Some(Box::new(expr(source)));
    assert_eq!(expr("case when 1 then 'it''s' end"), Expr::Case { subject: None, arms: arms(), otherwise: None });
    let full = Expr::Case { subject: boxed("x"), arms: arms(), otherwise: boxed("null") };
    assert_eq!(expr("case x when 1 then 'it''s' else null end"), full);
}

#[test]
fn refuses_what_is_not_a_query() {
    let faults = ["", "a,", "a b c", "t.* x", "a = b = c", "a not null", "a in ()", "1 from (select 1)", "1 limit 1.5"];
    let words = ["1abc", "1.5x", "1e", "1e5e", "1_", "* from t union", "1 except", "* from a natural join b on c"];
    for fault in faults.iter().chain(&words) {
        assert!(Sql::parse(&format!("select {fault}")).is_err(), "{fault}");
    }
}

#[test]
fn recovery_keeps_the_sound_queries() {
    let (queries, errors) = Sql::recover("select 1 +; select 2; select 3 limit 0.5");
    assert_eq!(queries, Some(vec![None, Some(query("select 2")), None]));
    assert_eq!(errors.iter().map(ll1::Error::column).collect::<Vec<_>>(), [11, 38]);
}

#[test]
fn lists_each_table_once_or_every_error() {
    let script = b"select (select 1 from c) from b x join a on 1; -- from z\nselect * from (select * from a) d";
    assert_eq!(tables("q.sql", script).unwrap(), "a\nb\nc\n");
    assert_eq!(tables("q.sql", b"").unwrap(), "");
    let report = tables("q.sql", b"select a from;\nselect (b").unwrap_err();
    assert!(report.contains("q.sql:1:14") && report.contains("q.sql:2:10"), "{report}");
}

#[test]
fn a_comment_stops_at_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(tables("q.sql", format!("-- all{end}select 1 from t{end}").as_bytes()).unwrap(), "t\n");
    }
}

#[test]
fn long_chains_are_errors_and_do_not_overflow_the_stack() {
    for (start, link) in [("1", "+1"), ("a", " or a"), ("1 from a", " cross join a")] {
        let chain = |length| format!("select {start}{}", link.repeat(length));
        assert!(Sql::parse(&chain(900)).is_ok());
        assert_eq!(Sql::parse(&(chain(20_000) + " )")).unwrap_err().kind(), &ll1::ErrorKind::TooDeep);
        assert!(tables("q.sql", chain(2_000).as_bytes()).unwrap_err().contains("deep"));
    }
}

#[test]
fn stops_at_a_hundred_errors_and_says_so() {
    let report = tables("q.sql", "select a from t where;\n".repeat(300).as_bytes()).unwrap_err();
    assert_eq!(report.matches("error: expected an expression").count(), 100);
    assert!(report.ends_with("stopped after 100 errors; q.sql may have more"));
}
