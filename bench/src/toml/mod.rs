//! The TOML example.
