//! Puts pairs and headers in their tables, and refuses whatever is defined twice.

use std::collections::btree_map::Entry;
use std::mem;

use super::document::{Origin, Table, Text, Value};

/// `a.b.key = value`.
pub struct Pair<'a> {
    /// The parts before the last, innermost first: `b`, `a`.
    tables: Vec<Text<'a>>,
    key: Text<'a>,
    value: Value<'a>,
}

impl<'a> Pair<'a> {
    /// `key = value`.
    pub fn new(key: Text<'a>, value: Value<'a>) -> Self {
        Pair { tables: Vec::new(), key, value }
    }

    /// The same with `table.` in front.
    pub fn within(mut self, table: Text<'a>) -> Self {
        self.tables.push(table);
        self
    }
}

/// A document so far.
#[derive(Default)]
pub struct Builder<'a> {
    root: Table<'a>,
    /// The table that pairs go to. It is out of `root` until the next header, so that no pair has to search for it.
    open: Table<'a>,
    /// Its place in `root`.
    path: Vec<Text<'a>>,
}

impl<'a> Builder<'a> {
    /// Adds a pair to the table of the last header.
    pub fn define(&mut self, pair: Pair<'a>) -> Result<(), String> {
        define(&mut self.open, pair)
    }

    /// `[path]`.
    pub fn open_table(&mut self, path: Vec<Text<'a>>) -> Result<(), String> {
        self.close();
        match find(&mut self.root, &path, || Value::Table(Table::default()))? {
            Value::Table(table) if table.origin == Origin::Implied => self.open = mem::take(table),
            other => return Err(defined_twice(&path.join("."), other)),
        }
        self.path = path;
        Ok(())
    }

    /// `[[path]]`.
    pub fn append_table(&mut self, path: Vec<Text<'a>>) -> Result<(), String> {
        self.close();
        match find(&mut self.root, &path, || Value::Tables(Vec::new()))? {
            Value::Tables(tables) => tables.push(Table::default()),
            other => return Err(defined_twice(&path.join("."), other)),
        }
        self.path = path;
        Ok(())
    }

    /// The root table.
    pub fn finish(mut self) -> Table<'a> {
        self.close();
        self.root
    }

    /// Puts the open table in its place.
    fn close(&mut self) {
        let place =
            self.path.iter().try_fold(&mut self.root, |table, key| enter(key, table.entries.get_mut(key)?).ok());
        let entries = mem::take(&mut self.open.entries);
        *place.expect("a header leaves a place for its table") = Table { entries, origin: Origin::Header };
    }
}

/// `{ pairs }`.
pub fn inline_table(pairs: Vec<Pair<'_>>) -> Result<Table<'_>, String> {
    let mut table = Table { origin: Origin::Inline, ..Table::default() };
    pairs.into_iter().try_for_each(|pair| define(&mut table, pair))?;
    Ok(table)
}

fn define<'a>(mut table: &mut Table<'a>, Pair { tables, key, value }: Pair<'a>) -> Result<(), String> {
    for name in tables.into_iter().rev() {
        let inner = table.entries.entry(name.clone()).or_insert_with(|| Value::Table(Table::default()));
        table = match inner {
            Value::Table(inner @ Table { origin: Origin::Implied | Origin::Dotted, .. }) => inner,
            other => return Err(defined_twice(&name, other)),
        };
        table.origin = Origin::Dotted;
    }
    match table.entries.entry(key) {
        Entry::Vacant(place) => _ = place.insert(value),
        Entry::Occupied(earlier) => return Err(defined_twice(earlier.key(), earlier.get())),
    }
    Ok(())
}

/// What a header names, which is `new` if nothing is there. Tables on the way are implied.
fn find<'t, 'a>(
    mut table: &'t mut Table<'a>,
    path: &[Text<'a>],
    new: fn() -> Value<'a>,
) -> Result<&'t mut Value<'a>, String> {
    let (last, outer) = path.split_last().expect("a header has a key");
    for key in outer {
        table = enter(key, table.entries.entry(key.clone()).or_insert_with(|| Value::Table(Table::default())))?;
    }
    Ok(table.entries.entry(last.clone()).or_insert_with(new))
}

/// The table that a header goes into when it passes through `value`.
fn enter<'t, 'a>(key: &str, value: &'t mut Value<'a>) -> Result<&'t mut Table<'a>, String> {
    match value {
        Value::Table(table @ Table { origin: Origin::Implied | Origin::Header | Origin::Dotted, .. }) => Ok(table),
        Value::Tables(tables) => Ok(tables.last_mut().expect("an array of tables is never empty")),
        other => Err(defined_twice(key, other)),
    }
}

#[cold]
fn defined_twice(key: &str, earlier: &Value) -> String {
    let what = match earlier {
        Value::Table(Table { origin: Origin::Inline, .. }) => "an inline table",
        Value::Table(Table { origin: Origin::Dotted, .. }) => "a table, by a dotted key",
        Value::Table(_) => "a table, by a header",
        Value::Tables(_) => "an array of tables",
        Value::Array(_) => "an array",
        _ => "a value",
    };
    format!("{key:?} is already defined as {what}")
}
