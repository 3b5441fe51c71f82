//! Turns the surface syntax into a [`Grammar`]: terminals get ids, and generic rules are instantiated.
//!
//! Whatever the mistakes, all ids in the result are in range and every call has the right number of arguments.
//! An alternative that cannot be resolved is left out, so after an error a rule may have none.

mod declarations;
mod generics;
mod levels;
mod rules;
mod spelling;
mod terminals;
mod unused;

use std::collections::{HashMap, HashSet};

use proc_macro2::{Span, TokenStream};

use crate::check;
use crate::diagnostic::{Diagnostics, Severity};
use crate::environment::{Environment, Options};
use crate::index::IndexVec;
use crate::lean::sort_by_key;
use crate::report;
use crate::syntax::{self, File, TemplateId};
use crate::written::{Grammar, Input, Item, NumberedId, RuleId};

/// Reads and checks a grammar. After an error, the result is as much of it as could be read.
pub fn read(input: TokenStream, diagnostics: &mut Diagnostics) -> Grammar {
    read_with(input, &Options::default(), diagnostics)
}

/// As [`read`], for a grammar in a file or with `cfg` options.
pub fn read_with(input: TokenStream, mut options: &Options, diagnostics: &mut Diagnostics) -> Grammar {
    read_in(input, &mut options, diagnostics)
}

/// As [`read`], in any surroundings.
pub fn read_in(input: TokenStream, environment: &mut dyn Environment, diagnostics: &mut Diagnostics) -> Grammar {
    let mut found = Diagnostics::default();
    let file = syntax::parse(input, environment, &mut found);
    if file.start.is_none() && found.error_count() == 0 {
        found.error(Span::call_site(), "a grammar needs at least one rule, as in `Start -> \"a\" Start | ε;`");
    }
    let mut resolver = Resolver::new(&file, &mut found);
    resolver.declare_terminals();
    resolver.actions();
    resolver.rules();
    resolver.entries();
    resolver.reserved();
    resolver.levels();
    let Resolver { mut grammar, instances, .. } = resolver;
    check::check(&mut grammar, &mut found);
    // What looks unused may be used by something that was left out.
    if found.error_count() == 0 {
        unused::warn(&grammar, &file, &instances.map(|instance| instance.template), &mut found);
    } else {
        found.0.retain(|diagnostic| diagnostic.severity != Severity::Unused);
    }
    report::excuse_included(&mut found, &grammar);
    let place = |span: Span| (grammar.file_of(span).map(|file| &file.name), span.start());
    // The instances of a generic rule repeat its mistakes.
    let mut seen = HashSet::new();
    found.0.retain(|diagnostic| seen.insert((place(diagnostic.site.first), diagnostic.message.clone())));
    sort_by_key(&mut found.0, |diagnostic| place(diagnostic.site.first));
    diagnostics.0.append(&mut found.0);
    grammar
}

/// Where a rule of the result comes from.
struct Instance {
    template: TemplateId,
    /// What its generic parameters stand for.
    arguments: Vec<Item>,
}

struct Resolver<'a> {
    file: &'a File,
    diagnostics: &'a mut Diagnostics,
    grammar: Grammar,
    terminals: terminals::Names,
    numbers: HashMap<u32, Option<NumberedId>>,
    instances: IndexVec<RuleId, Instance>,
    by_name: HashMap<String, RuleId>,
    /// The arguments of the `#[level(…)]`s, by their spelling.
    cited: HashMap<String, &'a syntax::Form>,
    /// How many more symbols generic rules may expand to.
    budget: Option<usize>,
}

impl<'a> Resolver<'a> {
    fn new(file: &'a File, diagnostics: &'a mut Diagnostics) -> Self {
        let grammar = Grammar {
            header: file.header.clone(),
            terminals: IndexVec::default(),
            input: Input::Text(IndexVec::default()),
            rules: IndexVec::default(),
            entries: Vec::new(),
            numbered: IndexVec::default(),
            levels: Vec::new(),
            greedy: Vec::new(),
            included: file.included.clone(),
            reserved: Vec::new(),
            fragments: file.fragments.clone(),
            skips: IndexVec::default(),
            misread: file.misread,
            has_epsilon: file.has_epsilon,
        };
        Resolver {
            file,
            diagnostics,
            grammar,
            terminals: terminals::Names::default(),
            numbers: HashMap::new(),
            instances: IndexVec::default(),
            by_name: HashMap::new(),
            cited: HashMap::new(),
            budget: Some(generics::MAX_SYMBOLS),
        }
    }
}
