//! The input of the `winnow` contenders, which read bytes because that is faster than reading characters.

use winnow::error::EmptyError;
use winnow::{Parser, Stateful};

/// The bytes that remain, and the whole text, so that a token becomes a `str` without being validated again.
pub type Input<'a> = Stateful<&'a [u8], &'a str>;

pub type Parsed<T> = Result<T, EmptyError>;

/// Runs `parser`, and gives the text that it read.
#[inline]
pub fn text_of<'a, T>(mut parser: impl Parser<Input<'a>, T, EmptyError>, input: &mut Input<'a>) -> Parsed<&'a str> {
    let start = input.state.len() - input.len();
    parser.parse_next(input)?;
    Ok(&input.state[start..input.state.len() - input.len()])
}
