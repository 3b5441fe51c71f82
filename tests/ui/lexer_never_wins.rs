ll1::grammar! {
    skip r"\s+";
    token word = r"\w+";
    token number = r"[0-9]+";
    token newline = r"\r?\n";
    token sign = r"[+-]";
    S -> word number newline sign "+" "-";
}

fn main() {}
