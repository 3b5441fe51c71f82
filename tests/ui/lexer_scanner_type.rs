fn close(rest: &str) -> usize {
    rest.len()
}

ll1::grammar! {
    token long = "[[" then close;
    S -> long;
}

fn main() {}
