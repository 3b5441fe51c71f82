//! A document as the JSON of toml-test, in which each plain value is `{"type": …, "value": …}`.

use std::fmt::{self, Display, Formatter, Write};

use super::datetime::Datetime;
use super::document::{Table, Value};

impl Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('{')?;
        for (at, (key, value)) in self.entries.iter().enumerate() {
            write!(f, "{}{}: {value}", if at > 0 { ", " } else { "" }, Quoted(key))?;
        }
        f.write_char('}')
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (tag, text) = match self {
            Value::Table(table) => return table.fmt(f),
            Value::Tables(tables) => return array(f, tables),
            Value::Array(items) => return array(f, items),
            Value::String(text) => ("string", text.to_string()),
            Value::Integer(number) => ("integer", number.to_string()),
            Value::Float(number) => ("float", format!("{number:?}").to_lowercase()),
            Value::Boolean(truth) => ("bool", truth.to_string()),
            Value::Datetime(moment @ Datetime { offset: Some(_), .. }) => ("datetime", moment.to_string()),
            Value::Datetime(moment @ Datetime { date: None, .. }) => ("time-local", moment.to_string()),
            Value::Datetime(moment @ Datetime { time: None, .. }) => ("date-local", moment.to_string()),
            Value::Datetime(moment) => ("datetime-local", moment.to_string()),
        };
        write!(f, r#"{{"type": "{tag}", "value": {}}}"#, Quoted(&text))
    }
}

fn array(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    f.write_char('[')?;
    for (at, item) in items.iter().enumerate() {
        write!(f, "{}{item}", if at > 0 { ", " } else { "" })?;
    }
    f.write_char(']')
}

/// Text as a JSON string.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '\n' => f.write_str("\\n")?,
                _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}
