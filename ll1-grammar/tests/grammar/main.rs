//! The passes and the tools under them. The rewriting is tested against an oracle, in `ll1-compiler`.

mod graphs;
mod lean;
mod lowering;
