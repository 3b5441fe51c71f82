//! How generated parsers behave, a module for each feature.

mod actions;
mod ascent;
mod bindings;
mod conflicts;
mod contextual;
mod errors;
mod extern_tokens;
mod files;
mod heights;
mod leading;
mod lexer;
mod lists;
mod messages;
mod notation;
mod plain_rust;
mod recovery;
mod render;
mod trees;
