//! Names that our notation takes, each as near to its author's as it can be, and no two alike.

use std::collections::{HashMap, HashSet};

pub struct Names {
    /// The authors' names, and those made up so far.
    taken: HashSet<String>,
    /// The authors' names that had to change.
    changed: HashMap<String, String>,
    /// How many names have been tried for each stem.
    tried: HashMap<String, usize>,
}

impl Names {
    pub fn new<'a>(written: impl IntoIterator<Item = &'a str>) -> Names {
        let taken = written.into_iter().chain(RESERVED).map(str::to_owned).collect();
        Names { taken, changed: HashMap::new(), tried: HashMap::new() }
    }

    /// The name for what its author called `written`.
    pub fn keep(&mut self, written: &str) -> String {
        // These two would begin a visibility and a binding.
        if matches!(written, "pub" | "mut") {
            return format!("r#{written}");
        }
        if identifier(written) == written && !RESERVED.contains(&written) {
            return written.to_owned();
        }
        let name = self.changed.get(written).cloned().unwrap_or_else(|| self.invent(written));
        self.changed.insert(written.to_owned(), name.clone());
        name
    }

    /// A name like `wanted` that nothing else has.
    pub fn invent(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        loop {
            let number = *self.tried.entry(stem.clone()).and_modify(|number| *number += 1).or_insert(1);
            let name = if number == 1 { stem.clone() } else { format!("{stem}_{number}") };
            if self.is_free(&name) {
                self.taken.insert(name.clone());
                return name;
            }
        }
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && !matches!(name, "pub" | "mut")
    }
}

const RESERVED: [&str; 3] = ["EOF", "ε", "_"];

/// `field_list` for `FieldList`.
pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut follows_lower = false;
    for character in name.chars() {
        if character.is_uppercase() && follows_lower {
            snake.push('_');
        }
        follows_lower = character.is_lowercase();
        snake.extend(character.to_lowercase());
    }
    snake
}

fn identifier(text: &str) -> String {
    let is_allowed = |character: char| syn::parse_str::<syn::Ident>(&format!("_{character}")).is_ok();
    let keep = |character: char| character.is_ascii_alphanumeric() || (!character.is_ascii() && is_allowed(character));
    let name: String = text.chars().map(|character| if keep(character) { character } else { '_' }).collect();
    if name.starts_with(|first: char| first.is_alphabetic() || first == '_') { name } else { format!("_{name}") }
}
