//! What the code in random grammars refers to, and the loop that runs their parsers. It is built in a scratch crate.

use std::fmt::Write;

use ll1::{Error, ErrorKind, Span};

/// The actions that have run. The `fail_at`th of those that can fail does.
#[derive(Default)]
pub struct Log {
    entries: Vec<String>,
    fail_at: usize,
}

/// The position of an action in the log, and how often a block has changed the value.
#[derive(Clone, Copy)]
pub struct A(usize, usize);

pub struct B(pub String);

pub trait Made {
    fn made(position: usize) -> Self;
}

pub trait Show {
    fn show(&self) -> String;
}

pub fn act<T: Made>(log: &mut Log, label: u32, inputs: &[&dyn Show]) -> T {
    log.entries.push(format!("{label}({})", list(inputs.iter().copied())));
    T::made(log.entries.len() - 1)
}

pub fn try_act<T: Made>(log: &mut Log, label: u32, inputs: &[&dyn Show]) -> Result<T, String> {
    let value = act(log, label, inputs);
    log.fail_at = log.fail_at.wrapping_sub(1);
    if log.fail_at == 0 { Err(label.to_string()) } else { Ok(value) }
}

impl A {
    pub fn change(&mut self) -> A {
        std::mem::replace(self, A(self.0, self.1 + 1))
    }
}

impl B {
    pub fn change(&mut self) -> B {
        std::mem::replace(self, B(self.show() + "'"))
    }
}

macro_rules! implement {
    ($name:ident::$method:ident $head:tt -> $result:ty { $([$($generic:tt)*] $ty:ty => $body:expr,)* }) => {
        $(impl<$($generic)*> $name for $ty { fn $method $head -> $result { $body } })*
    };
}

implement!(Made::made(_position: usize) -> Self {
    [] () => (),
    [] A => A(_position, 0),
    [] B => B(format!("v{_position}")),
    [] (A, B) => (A(_position, 0), B(format!("v{_position}.1"))),
});

implement!(Show::show(&self) -> String {
    [] A => format!("v{}{}", self.0, "'".repeat(self.1)),
    [] B => self.0.clone(),
    [] &str => self.to_string(),
    [] u32 => self.to_string(),
    [] Span => if self.start == self.end { "..".into() } else { format!("{}..{}", self.start, self.end) },
    [T: Show] Option<T> => self.as_ref().map_or("None".into(), |value| format!("Some({})", value.show())),
    [T: Show] Vec<T> => format!("[{}]", list(self.iter().map(|item| item as &dyn Show))),
});

macro_rules! show_tuples {
    ($($first:ident $($rest:ident)*)?) => {
        impl<$($first: Show, $($rest: Show),*)?> Show for ($($first, $($rest),*)?) {
            fn show(&self) -> String {
                let ($($first, $($rest),*)?) = self;
                format!("({})", list([$($first as &dyn Show, $($rest),*)?].into_iter()))
            }
        }
        $(show_tuples!($($rest)*);)?
    };
}
show_tuples!(T0 T1 T2 T3 T4 T5 T6 T7 T8 T9 T10 T11);

fn list<'a>(values: impl Iterator<Item = &'a dyn Show>) -> String {
    values.map(Show::show).collect::<Vec<_>>().join(", ")
}

/// One entry of one grammar. Only the start rule has the methods that recover.
pub struct Entry {
    pub parse: fn(&str, &mut Log) -> Result<String, Error>,
    pub recovery: Option<(fn(&str) -> Vec<Error>, fn(&str, &mut Log) -> (Option<String>, Vec<Error>))>,
}

/// Answers each line `entry|text` of standard input with a line of its own.
pub fn serve(entries: &[Entry]) {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (entry, text) = line.split_once('|').unwrap();
        let answer = std::panic::catch_unwind(|| answer(&entries[entry.parse::<usize>().unwrap()], text));
        println!("{}", answer.unwrap_or("a panic".into()));
    }
}

/// What `parse` gives, and then each way in which the methods disagree.
fn answer(entry: &Entry, text: &str) -> String {
    let mut log = Log::default();
    let parsed = (entry.parse)(text, &mut log);
    let mut answer = match &parsed {
        Ok(value) => format!("{value} after {:?}", log.entries),
        Err(error) => format!("{:?} {:?} {}", error.span(), error.expected(), error.message()),
    };
    let mut require = |holds: bool, what: &str| _ = holds || write!(answer, "; {what}").is_ok();
    if let Some((check, recover)) = entry.recovery {
        let mut again = Log::default();
        let (value, errors) = recover(text, &mut again);
        require(errors == check(text), "recover and check find different errors");
        require(errors.first() == parsed.as_ref().err(), "recover and parse find different errors");
        require(parsed.is_err() || (value == parsed.clone().ok() && again.entries == log.entries), "recover differs");
    }
    for fail_at in (1..4).filter(|_| parsed.is_ok()) {
        let mut cut = Log { fail_at, ..Log::default() };
        let Err(error) = (entry.parse)(text, &mut cut) else { break };
        require(matches!(error.kind(), ErrorKind::User(_)), "an action's error is lost");
        require(cut.fail_at == 0 && log.entries.starts_with(&cut.entries), "other actions run around an error");
        if let Some((_, recover)) = entry.recovery {
            let errors = recover(text, &mut Log { fail_at, ..Log::default() }).1;
            require(errors.first() == Some(&error), &format!("parse gives {error:?}, and recover {errors:?}"));
        }
    }
    answer
}
