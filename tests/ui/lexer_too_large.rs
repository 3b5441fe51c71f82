ll1::grammar! {
    token word = r"[c-z]+";
    token code = r"[ab]*a[ab]{20}";
    S -> word code;
}

fn main() {}
