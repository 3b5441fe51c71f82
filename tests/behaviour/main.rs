//! How generated parsers behave, a module for each feature.

mod actions;
mod bindings;
