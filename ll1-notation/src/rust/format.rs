//! The names that a format string captures.

/// The names in `{name}` and in the `name$` of a width or precision. The escapes of `text` are already decoded.
pub fn captured_names(text: &str) -> Vec<&str> {
    let is_word = |letter: char| letter == '_' || letter.is_alphanumeric();
    let (mut names, mut rest) = (Vec::new(), text);
    while let Some((_, inside)) = rest.split_once('{') {
        if let Some(after_escape) = inside.strip_prefix('{') {
            rest = after_escape;
            continue;
        }
        let (name, mut options) = inside.split_at(inside.find([':', '}']).unwrap_or(inside.len()));
        names.push(name.trim());
        // Any character may be the fill, a brace included.
        if let Some(after_colon) = options.strip_prefix(':') {
            let mut letters = after_colon.chars();
            letters.next();
            options = letters.as_str().strip_prefix(['<', '^', '>']).unwrap_or(after_colon);
        }
        (options, rest) = options.split_once('}').unwrap_or((options, ""));
        for count in options.split_inclusive('$').filter_map(|part| part.strip_suffix('$')) {
            names.extend(count.rsplit(|letter| !is_word(letter)).next().map(|name| name.trim_start_matches('0')));
        }
    }
    names.retain(|name| name.starts_with(|first: char| !first.is_ascii_digit()));
    names
}
