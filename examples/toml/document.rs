//! A TOML document. Keys and strings borrow from the source unless they hold an escape.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::datetime::Datetime;

/// A key, or the value of a string.
pub type Text<'a> = Cow<'a, str>;

/// What a key stands for.
#[derive(Debug)]
pub enum Value<'a> {
    /// A string of any of the four kinds.
    String(Text<'a>),
    /// An integer in any base.
    Integer(i64),
    /// A float.
    Float(f64),
    /// `true` or `false`.
    Boolean(bool),
    /// A date, a time, or both.
    Datetime(Datetime),
    /// `[a, b]`, which is complete once written.
    Array(Vec<Value<'a>>),
    /// A table, however it was written.
    Table(Table<'a>),
    /// An array that each `[[header]]` adds a table to. It is never empty.
    Tables(Vec<Table<'a>>),
}

/// Keys and their values.
#[derive(Debug, Default)]
pub struct Table<'a> {
    /// In the order of their keys.
    pub entries: BTreeMap<Text<'a>, Value<'a>>,
    /// How it was defined.
    pub origin: Origin,
}

/// How a table was defined, which decides what may still add to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// Only named on the way to another, as `a` is by `[a.b]`. It may yet be defined.
    #[default]
    Implied,
    /// By a header. Other headers may add tables to it.
    Header,
    /// By a key such as `a.b = 1`. Other such keys may add to it, and headers may add tables.
    Dotted,
    /// In braces. Nothing may add to it.
    Inline,
}
