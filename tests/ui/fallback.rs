//! After a mistake the struct, its methods and the other actions are still there, so nothing else is reported.

struct Sum(i64);

ll1::grammar! {
    struct Inline;
    param scale: i64;
    token num: i64 = r"[0-9]+";
    pub Total: Sum -> a:num + b:Trem { Sum(a + b) } | n:Term { Sum(n * scale) };
    Term: i64 -> num;
}

ll1::grammar! {
    struct Numbered;
    token num: i64 = r"[0-9]+";
    Total -> Total + Trem #1 | Term;
    Term -> #2 num;
    #1(a: Sum, b: Sum) -> Sum { Sum(a.0 + b.0) }
    #2(n @ num) -> Sum { Sum(n) }
}

ll1::grammar! {
    struct Mixed;
    Answer -> "a" #1 | "b" { 2 };
    #1() {}
}

fn main() {
    let _: i64 = Inline::parse("1", 2).unwrap().0 + Inline::parse_total("1", 2).unwrap().0;
    let _: i64 = Numbered::parse("1").unwrap().0;
    let _ = (Inline::check("1"), Inline::tree("1").errors().len(), Numbered::complete("1"));
}
