//! The shapes that real grammars have, from `natural.txt`: each is taken as written, or is known to be beyond reach.

use crate::agreement::{Verdict, same};
use crate::compiled::Compiled;
use crate::survey::fail_with_shortest;

const TOKENS: &str = r#"skip " "; token id = r"[a-z]+"; token num = r"[0-9]+";"#;

#[test]
fn natural_grammars_are_taken_as_written() {
    let cases = include_str!("natural.txt").split("\n=== ").skip(1);
    let failure = |case: &str| {
        let (title, body) = case.split_once('\n')?;
        check(body).err().map(|why| format!("{title}: {why}"))
    };
    fail_with_shortest(cases.filter_map(failure).collect());
}

fn check(body: &str) -> Verdict {
    let (claims, rules): (Vec<_>, Vec<_>) = body.lines().partition(|line| line.starts_with(['+', '-', '!']));
    let compiled = Compiled::new(&format!("{TOKENS}{}", rules.join("\n")));
    if claims == ["!"] {
        return same("a conflict", &compiled.is_err_and(|message| message.starts_with("conflict")), &true);
    }
    let compiled = compiled?;
    claims.iter().try_for_each(|claim| {
        let (text, tree) = claim[2..]
            .split_once(" is (")
            .map_or((&claim[2..], String::new()), |(text, tree)| (text, format!("({tree}")));
        same(claim, &compiled.check(0, text).is_empty(), &claim.starts_with('+'))?;
        if tree.is_empty() { Ok(()) } else { same(claim, &compiled.tree(0, text).to_sexp(), &tree) }
    })
}

/// Four rules for each part, which all need factoring through each other. The last part uses a rule `S{parts}`.
fn large_grammar(parts: usize) -> String {
    let part = |at: usize| {
        let next = at + 1;
        format!(
            "S{at} -> T{at} = E{at} | E{at} | \"k\" [ $(S{next}),* $(,)? ];  T{at} -> id | P{at} . id;
             E{at} -> E{at} + P{at} | P{at};  P{at} -> id | P{at} . id | P{at} ( $(E{at}),* );"
        )
    };
    format!("{TOKENS}{}", (0..parts).map(part).collect::<String>())
}

#[test]
fn a_thousand_rules_do_not_run_out_of_budget() {
    let compiled = Compiled::new(&(large_grammar(250) + "S250 -> num;")).unwrap();
    assert_eq!(compiled.check(0, "k [a.b = c, k [d(e).f + g,]]"), []);
}

#[test]
fn rules_that_use_up_the_budget_ascend_and_leave_the_others_alone() {
    let endless: String = (0..5).map(|at| format!("S30 -> \"k{at}\" Both{at}; Both{at} -> A | B;")).collect();
    let rules = large_grammar(30) + &endless + "A -> id | ( A ) | [ A ]; B -> num | ( B ) | [ B ];";
    let compiled = Compiled::new(&rules).unwrap();
    let ascending = compiled.rewritten.ascents.iter().map(|&(rule, _)| compiled.lowered.rules[rule].name.as_str());
    assert!(ascending.clone().any(|name| name == "Both0"));
    assert_eq!(compiled.check(0, "k [a.b = c, k [d(e).f + g,]]"), []);
}
