//! What an import has to tell: why a file cannot be read, and what in it has no counterpart.

use ll1_runtime::Span;

/// How many lines are named for one kind of loss.
const MAX_LINES: usize = 6;

/// Why a file cannot be imported.
pub enum Unreadable {
    Syntax(ll1_runtime::Error),
    Meaning(Span, String),
}

/// What the result lacks, or does otherwise than the original.
#[derive(Default)]
pub struct Losses {
    /// Each message once, with the offsets that it is about.
    kinds: Vec<(String, Vec<usize>)>,
}

impl Losses {
    /// Records that something is left out, and gives the comment that marks its place.
    pub fn omit(&mut self, at: usize, what: &str) -> String {
        self.record(at, format!("not imported: {what}"))
    }

    /// Records that something behaves otherwise, and gives the comment that marks its place.
    pub fn differ(&mut self, at: usize, how: &str) -> String {
        self.record(at, format!("differs: {how}"))
    }

    fn record(&mut self, at: usize, message: String) -> String {
        match self.kinds.iter_mut().rfind(|(known, _)| *known == message) {
            Some((_, places)) => places.push(at),
            None => self.kinds.push((message.clone(), vec![at])),
        }
        message
    }

    /// One line for each kind, in the order of the file.
    pub fn lines(mut self, name: &str, text: &str) -> Vec<String> {
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        self.kinds.iter_mut().for_each(|(_, places)| places.sort_unstable());
        self.kinds.sort_by_key(|(_, places)| places[0]);
        let describe = |(message, places): (String, Vec<usize>)| {
            let mut lines: Vec<usize> = places.iter().map(|at| line_ends.partition_point(|end| end < at) + 1).collect();
            lines.dedup();
            let others: Vec<String> = lines[1..].iter().take(MAX_LINES).map(usize::to_string).collect();
            let also = match lines.len() - 1 {
                0 => String::new(),
                1 => format!(" (also line {})", others[0]),
                2..=MAX_LINES => format!(" (also lines {})", others.join(", ")),
                more => format!(" (also {more} more lines)"),
            };
            format!("{name}:{}: {message}{also}", lines[0])
        };
        self.kinds.into_iter().map(describe).collect()
    }
}
