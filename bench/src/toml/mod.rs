//! The TOML example, beside the `toml` crate.

#[path = "../../../examples/toml/builder.rs"]
mod builder;
#[cfg(feature = "more-peers")]
mod by_crate;
#[path = "../../../examples/toml/datetime.rs"]
pub mod datetime;
#[path = "../../../examples/toml/document.rs"]
pub mod document;
pub mod generate;
#[path = "../../../examples/toml/grammar.rs"]
mod grammar;
#[path = "../../../examples/toml/literal.rs"]
mod literal;

pub use grammar::{Toml, parse};

use crate::inputs::{Files, SIZE};
use crate::measure::Contender;
use crate::race::{Hold, Outcome, Race};

/// Races on all the files together, or else on generated documents.
pub fn race(files: &mut Files, hold: Hold) -> Outcome {
    if !files.toml.is_empty() {
        return race_on("all", &files.toml.iter().map(|input| input.text.clone()).collect::<Vec<_>>(), hold);
    }
    race_on("packages", &[generate::packages(SIZE)], hold)?;
    race_on("readings", &[generate::readings(SIZE)], hold)
}

fn race_on(input: &str, texts: &[String], hold: Hold) -> Outcome {
    let contenders = vec![
        Contender::on_each("ll1", texts, |text| parse(text)),
        #[cfg(feature = "more-peers")]
        Contender::on_each("toml", texts, |text| text.parse::<toml_crate::Table>()),
        // This document borrows its strings, as ours does, and leaves its numbers as text.
        #[cfg(feature = "more-peers")]
        Contender::on_each("toml-borrowed", texts, |text| toml_crate::de::DeTable::parse(text)),
    ];
    let verify = &|| {
        texts.iter().try_for_each(|text| {
            let ours = parse(text).map_err(|error| format!("ll1 refuses an input: {error}"));
            #[cfg(feature = "more-peers")]
            let ours = ours.and_then(|ours| by_crate::agrees(text, &ours));
            ours.map(drop)
        })
    };
    hold(Race { input, contenders, verify })
}
