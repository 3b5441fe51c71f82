//! Grammars and programs as they were written for the first release, which every later one must build and run alike.
//!
//! Never edit these files: a change that needs it breaks somebody's code. They assert no wording, which may improve.
#![deny(warnings)]

mod actions;
mod interface;
mod rules;
mod tokens;
