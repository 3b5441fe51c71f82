//! How literal text is shown in messages, and when it was probably meant as a regex.

/// Text in quotes, escaped as in Rust.
pub fn quoted(text: &[u8]) -> String {
    match std::str::from_utf8(text) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", text.escape_ascii()),
    }
}

/// Whether literal text was probably meant as a regex. Operators such as `++`, `[]` and `.*` are not.
pub fn looks_like_regex(text: &str) -> bool {
    let class = text.split_once('[').and_then(|(_, rest)| rest.split_once(']')).is_some_and(|(inside, after)| {
        let range = |three: &[u8]| three[1] == b'-' && three[0].is_ascii_alphanumeric() && three[0] < three[2];
        let blank = inside.len() > 1 && inside.trim().is_empty();
        inside.as_bytes().windows(3).any(range) || blank || (!inside.is_empty() && after.starts_with(['*', '+']))
    });
    let escape = text.split('\\').skip(1).any(|rest| {
        let alone = |after: &str| !after.starts_with(char::is_alphabetic);
        (rest.starts_with("p{") && rest.contains('}')) || rest.strip_prefix(['d', 's', 'w', 'S']).is_some_and(alone)
    });
    let wildcard = text.contains(".*") || text.contains(".+");
    let choice = text.contains('|') && text.split('|').all(|word| word.starts_with(char::is_alphanumeric));
    let blanks = text.strip_suffix(['*', '+']).is_some_and(|rest| !rest.is_empty() && rest.trim().is_empty());
    class || choice || blanks || (text.len() > 2 && (escape || wildcard))
}
