//! How a run ends badly.

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// A fault in the grammar, the input or a file: a headline, and perhaps `help:` lines.
    Fault(String),
    /// Such a fault, whose messages have been printed.
    Reported,
    /// The arguments make no sense for this file.
    Usage(String),
}
