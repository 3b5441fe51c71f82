//! How a run ends badly, and the exit status of each way.

use std::process::ExitCode;

use crate::{output, snippets};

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

impl Failure {
    pub fn report(self) -> ExitCode {
        if let Failure::Fault(message) | Failure::Usage(message) = &self {
            output::complain(&snippets::plain_error(message));
        }
        ExitCode::from(if matches!(self, Failure::Usage(_)) { 2 } else { 1 })
    }
}
