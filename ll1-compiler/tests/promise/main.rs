//! The promise: a parser behaves as its grammar was written, or the grammar is refused.
//!
//! Seeded random grammars go through the compiler, and what comes out is compared with an oracle. `LL1_GRAMMARS` sets
//! how many grammars each test tries, and `LL1_SEED` the first seed. Run with `--nocapture` to see the tallies.

mod agreement;
mod bnf;
mod compiled;
mod conflicts;
mod expansion;
mod generate;
mod model;
mod natural;
mod oracle;
mod properties;
mod survey;
mod textbook;
