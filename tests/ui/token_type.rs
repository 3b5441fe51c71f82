//! A token with a type and no block needs `FromStr`.

struct Name;

ll1::grammar! {
    token name: Name = r"[a-z]+";
    Greeting: Name -> name | "@" name;
}

fn main() {}
