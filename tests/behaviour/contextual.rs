//! Tokens that depend on their place.
