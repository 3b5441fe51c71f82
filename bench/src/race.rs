//! A race of contenders on one input, and the usual ways to hold one.

use std::hint::black_box;

use crate::measure::Contender;

/// Contenders on one input. The first is the one that the others are measured against.
pub struct Race<'a> {
    pub input: &'a str,
    pub contenders: Vec<Contender<'a>>,
    /// Fails unless the contenders accept the input and give the same result.
    pub verify: &'a dyn Fn() -> Outcome,
}

/// Success, or what went wrong.
pub type Outcome = Result<(), String>;

/// Verifies a race, times it and prints the result.
pub type Hold<'a> = &'a mut dyn FnMut(Race) -> Outcome;

/// Races parsers on one large text.
pub fn whole<'a, T: PartialEq>(
    input: &str,
    text: &'a str,
    parsers: &[(&'static str, impl Fn(&'a str) -> Option<T>)],
    hold: Hold,
) -> Outcome {
    let contenders = parsers.iter().map(|(name, parse)| Contender::new(name, text.len(), || parse(black_box(text))));
    hold(Race { input, contenders: contenders.collect(), verify: &|| agree(text, parsers) })
}

/// Races parsers on small texts, each parsed and dropped in turn.
pub fn one_by_one<'a, T: PartialEq>(
    input: &str,
    texts: &'a [String],
    parsers: &[(&'static str, impl Fn(&'a str) -> Option<T>)],
    hold: Hold,
) -> Outcome {
    let bytes = texts.iter().map(String::len).sum();
    let contenders = parsers.iter().map(|(name, parse)| {
        Contender::new(name, bytes, || texts.iter().for_each(|text| drop(black_box(parse(black_box(text))))))
    });
    let verify = &|| texts.iter().try_for_each(|text| agree(text, parsers));
    hold(Race { input, contenders: contenders.collect(), verify })
}

fn agree<'a, T: PartialEq>(text: &'a str, parsers: &[(&str, impl Fn(&'a str) -> Option<T>)]) -> Outcome {
    let (first, parse) = &parsers[0];
    let expected = parse(text);
    require(expected.is_some(), &format!("{first} refuses the input"))?;
    parsers
        .iter()
        .try_for_each(|(name, parse)| require(parse(text) == expected, &format!("{name} differs from {first}")))
}

pub fn require(holds: bool, otherwise: &str) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// Races one parser on texts of two sizes.
pub fn scale<'a, T>(
    input: &str,
    texts: &'a [(&'static str, String)],
    parse: impl Fn(&'a str) -> Option<T>,
    hold: Hold,
) -> Outcome {
    let contenders = texts.iter().map(|(size, text)| Contender::new(size, text.len(), || parse(black_box(text))));
    let verify = &|| require(texts.iter().all(|(_, text)| parse(text).is_some()), "ll1 refuses the input");
    hold(Race { input, contenders: contenders.collect(), verify })
}
