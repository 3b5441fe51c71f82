//! A grammar in our notation as pieces of text, and its layout. Whatever is a comment here stays one, whatever it holds.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// A longer head has its alternatives below it, and not beside it.
const MAX_HEAD: usize = 28;
/// Longer symbols do not push the actions of the other alternatives to the right.
const MAX_ALIGNED: usize = 56;
const MAX_LINE: usize = 120;

#[derive(Default)]
pub struct Document {
    /// Rust that must stand beside the macro, each piece with its offset in the original.
    pub imports: Vec<(usize, String)>,
    pub entries: Vec<Entry>,
}

#[derive(Clone)]
pub enum Entry {
    Blank,
    Comment(String),
    Declaration(Declaration),
}

#[derive(Clone, Default)]
pub struct Declaration {
    pub attributes: Vec<String>,
    /// All of it, or what a rule has before its arrow.
    pub head: String,
    pub alternatives: Vec<Alternative>,
    /// Comments that follow it.
    pub remarks: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Alternative {
    /// Comments that stand above it.
    pub above: Vec<String>,
    pub symbols: String,
    /// A block of Rust, braces included. Its lines after the first are indented as for a block at the margin.
    pub action: Option<String>,
    /// Comments that follow it.
    pub remarks: Vec<String>,
    /// Whether all of it is printed as a comment.
    pub is_left_out: bool,
}

/// A printed document.
pub struct Printed {
    pub text: String,
    /// The bytes of the text that each entry takes.
    pub places: Vec<Range<usize>>,
}

impl Document {
    pub fn blank(&mut self) {
        self.entries.push(Entry::Blank);
    }

    pub fn comment(&mut self, text: impl Into<String>) {
        self.entries.push(Entry::Comment(text.into()));
    }

    /// Adds a declaration other than a rule.
    pub fn declare(&mut self, text: impl Into<String>) -> &mut Declaration {
        self.add(Declaration { head: text.into(), ..Declaration::default() })
    }

    pub fn add(&mut self, declaration: Declaration) -> &mut Declaration {
        self.entries.push(Entry::Declaration(declaration));
        let Some(Entry::Declaration(added)) = self.entries.last_mut() else { unreachable!("it was just added") };
        added
    }

    /// Adds comments to the declaration that was written last, or below it.
    pub fn remark(&mut self, remarks: Vec<String>) {
        match self.entries.last_mut() {
            Some(Entry::Declaration(last)) => last.remarks.extend(remarks),
            _ => self.entries.extend(remarks.into_iter().map(Entry::Comment)),
        }
    }

    /// Makes the rule with this head the start: it moves in front of the others, with the comments right above it.
    pub fn start_with(&mut self, head: &str) {
        let position = |is_wanted: &dyn Fn(&Declaration) -> bool| {
            let is_rule = |rule: &Declaration| rule.alternatives.iter().any(|alternative| !alternative.is_left_out);
            let is_it = |entry: &Entry| matches!(entry, Entry::Declaration(rule) if is_rule(rule) && is_wanted(rule));
            let at = self.entries.iter().position(is_it)?;
            let comments = self.entries[..at].iter().rev().take_while(|entry| matches!(entry, Entry::Comment(_)));
            Some((at - comments.count(), at))
        };
        if let (Some((front, _)), Some((above, at))) = (position(&|_| true), position(&|rule| rule.head == head))
            && front < above
        {
            let moved: Vec<Entry> = self.entries.drain(above..=at).chain([Entry::Blank]).collect();
            self.entries.splice(front..front, moved);
        }
    }

    /// Its declarations and blocks, without anything that is a comment.
    pub fn code(&self) -> String {
        let mut lines: Vec<&str> = Vec::new();
        for entry in &self.entries {
            if let Entry::Declaration(declaration) = entry {
                let kept = declaration.alternatives.iter().filter(|alternative| !alternative.is_left_out);
                lines.extend([&*declaration.head].into_iter().chain(kept.filter_map(|one| one.action.as_deref())));
            }
        }
        lines.join("\n")
    }

    pub fn print(&self) -> Printed {
        let (mut text, mut places) = (String::new(), Vec::new());
        for entry in &self.entries {
            let start = text.len();
            match entry {
                Entry::Blank if text.is_empty() || text.ends_with("\n\n") => {}
                Entry::Blank => text.push('\n'),
                Entry::Comment(comment) => print_comment(&mut text, 0, comment),
                Entry::Declaration(declaration) => declaration.print(&mut text),
            }
            places.push(start..text.len());
        }
        if text.ends_with("\n\n") {
            text.pop();
        }
        Printed { text, places }
    }
}

impl Declaration {
    fn print(&self, out: &mut String) {
        if self.alternatives.is_empty() {
            let words: Vec<&str> = self.attributes.iter().chain([&self.head]).map(String::as_str).collect();
            return print_line(out, words.join(" "), &self.remarks, 0, 4);
        }
        self.attributes.iter().for_each(|attribute| print_line(out, attribute.clone(), &[], 0, 0));
        let Some(last) = self.alternatives.iter().rposition(|alternative| !alternative.is_left_out) else {
            print_comment(out, 0, &format!("{} ->", self.head));
            return self.alternatives.iter().for_each(|alternative| alternative.print_left_out(out, 0));
        };
        let first = &self.alternatives[0];
        let is_small = |one: &Alternative| {
            let action = one.action.as_deref().unwrap_or_default();
            !action.contains('\n')
                && self.head.width() + one.symbols.width() + action.width() + " ->  ;".len() <= MAX_LINE
        };
        let is_short =
            self.head.width() < 4 || (self.head.width() <= MAX_HEAD && self.alternatives.iter().all(is_small));
        let is_beside = is_short && first.above.is_empty() && !first.is_left_out;
        let margin = if is_beside { self.head.width() + 1 } else { 4 };
        if !is_beside {
            print_line(out, self.head.clone(), &[], 0, 0);
        }
        let widths = self.alternatives.iter().filter(|alternative| alternative.has_tail());
        let widths = widths.map(|alternative| alternative.symbols.width()).filter(|&width| width <= MAX_ALIGNED);
        let tail_column = margin + "-> ".len() + widths.max().unwrap_or(0) + 1;
        let mut lead = format!("{} ->", if is_beside { &self.head } else { "   " });
        for (at, alternative) in self.alternatives.iter().enumerate() {
            if alternative.is_left_out {
                alternative.print_left_out(out, margin + 1);
            } else {
                alternative.print(out, &lead, tail_column, at == last);
                lead = format!("{:margin$} |", "");
            }
        }
        self.remarks.iter().for_each(|remark| print_comment(out, 0, remark));
    }
}

impl Alternative {
    fn has_tail(&self) -> bool {
        !self.is_left_out && (self.action.is_some() || !self.remarks.is_empty())
    }

    fn print(&self, out: &mut String, lead: &str, tail_column: usize, is_last: bool) {
        let indent = lead.width() + 1;
        self.above.iter().for_each(|comment| print_comment(out, indent, comment));
        let mut line = format!("{lead} {}", if self.symbols.is_empty() { "ε" } else { &self.symbols });
        if let Some(action) = &self.action {
            let (first, rest) = action.split_once('\n').unwrap_or((action, ""));
            if line.width() + first.width() >= MAX_LINE && first != "{" {
                line = format!("{line}\n{:indent$}", "");
            } else {
                let fits = rest.is_empty() && tail_column + first.width() < MAX_LINE;
                pad(&mut line, if fits { tail_column } else { 0 });
            }
            line += &super::code::indent_rust(action, indent);
        }
        if is_last {
            line.push(';');
        }
        print_line(out, line, &self.remarks, tail_column + 1, indent + 2);
    }

    fn print_left_out(&self, out: &mut String, indent: usize) {
        self.above.iter().for_each(|comment| print_comment(out, indent, comment));
        let action = self.action.as_deref().unwrap_or_default();
        print_comment(out, indent, &format!("| {} {action}", self.symbols));
        self.remarks
            .iter()
            .for_each(|remark| print_comment(out, indent, &format!("  {}", remark.replace('\n', "\n  "))));
    }
}

/// Prints a line and its remarks: the first at `column` if it fits there, and the others below, at `indent`.
fn print_line(out: &mut String, mut line: String, mut remarks: &[String], column: usize, indent: usize) {
    if let [first, rest @ ..] = remarks
        && !first.contains('\n')
        && !line.contains('\n')
        && line.width().max(column) + " // ".len() + first.width() <= MAX_LINE
    {
        pad(&mut line, column);
        line += format!("// {first}").trim_end();
        remarks = rest;
    }
    *out += &line;
    out.push('\n');
    remarks.iter().for_each(|remark| print_comment(out, indent, remark));
}

fn pad(line: &mut String, column: usize) {
    *line += &" ".repeat(column.saturating_sub(line.width()).max(1));
}

/// The blank after `//` keeps a comment that begins with `/` or `!` from becoming documentation.
fn print_comment(out: &mut String, indent: usize, comment: &str) {
    for line in comment.split('\n') {
        *out += format!("{:indent$}// {line}", "").trim_end();
        out.push('\n');
    }
}

/// Text as a literal terminal.
pub fn quoted(text: &str) -> String {
    format!("{text:?}")
}
