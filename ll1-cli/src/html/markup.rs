//! Small pieces of HTML. Whatever comes from the grammar or the input passes through [`escape`].

/// Text that stays text, in an element or in a quoted attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The markup of all the `items`, one after another.
pub fn each<T>(items: impl IntoIterator<Item = T>, markup: impl FnMut(T) -> String) -> String {
    items.into_iter().map(markup).collect()
}

pub fn preformatted(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<pre>{}</pre>\n", escape(text)) }
}

/// A table that scrolls by itself. `rows` are markup.
pub fn frame<'a>(headings: impl IntoIterator<Item = &'a str>, rows: &str) -> String {
    let headings = each(headings, |heading| format!("<th scope=\"col\">{}</th>", escape(heading)));
    format!("<div class=\"frame\"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n")
}

/// A row of a table. `cells` are markup.
pub fn row(heading: &str, cells: &str) -> String {
    format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", escape(heading))
}
