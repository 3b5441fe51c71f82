ll1::grammar! {
    token unclosed = r"[a-z]+(_[a-z]+";
    token plus = r"+";
    token ahead = r"[0-9]+(?!\.)f";
    token far = r"[0-9]+(?!\.\.)";
    token behind = r"(?<=a)b";
    token start = r"^#";
    token end = r";.*$";
    token word = r"if\b";
    token nothing = r"a[^\s\S]";
    token byte = r"(?-u:\xff)";
    skip r"\s*";
    S -> unclosed plus ahead far behind start end word nothing byte;
}

ll1::grammar! {
    #[bytes]
    struct Bytes;
    token letter = r"\p{L}";
    S -> letter;
}

fn main() {}
