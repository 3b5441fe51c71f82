//! How generated parsers behave, a module for each feature.

mod actions;
mod bindings;
mod conflicts;
mod errors;
mod extern_tokens;
mod lexer;
mod lists;
mod notation;
mod recovery;
mod render;
mod trees;
