//! `include "file";`: finds, decodes and lexes the file, once however often it is named.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream};

use super::file_reader::{FileReader, OpenText};
use crate::cursor::{Cursor, Parsed, fault};
use crate::diagnostic::Site;
use crate::lean::Gather;
use crate::limits::MAX_NESTING;
use crate::rust::string;
use crate::text;
use crate::written::Included;

const MAX_MEBIBYTES: u64 = 16;

impl FileReader<'_> {
    /// Reads what follows `include`. Unless the file has been read before, gives its tokens and where its path stands.
    pub fn open_included(&mut self, cursor: &mut Cursor) -> Parsed<Option<(TokenStream, Span)>> {
        let written = string(&cursor.rest[..cursor.rest.len().min(1)]);
        let written = written.ok_or_else(|| cursor.expected("a path, as in `include \"tokens.ll1\";`"))?;
        let at = cursor.take(1).here();
        self.end_declaration(cursor)?;
        match self.load(&written, at) {
            Ok(tokens) => Ok(tokens.map(|tokens| (tokens, at))),
            Err(message) => {
                // The file may have declared any name.
                self.scope.lose_all();
                self.file.damaged = true;
                self.faults.push(fault(at, message));
                Ok(None)
            }
        }
    }

    /// Ends the file that [`Self::open_included`] gave.
    pub fn close_included(&mut self) {
        if let (Some(inner), Some(outer)) = (self.open.pop(), self.open.last_mut()) {
            outer.included_start = outer.included_start.or(inner.first_rule).or(inner.included_start);
        }
    }

    fn load(&mut self, written: &str, at: Span) -> Result<Option<TokenStream>, String> {
        let includer = self.path_of(self.open.len() - 1, at);
        let path = includer.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(written);
        let name = path.display().to_string();
        let identity = fs::canonicalize(&path).map_err(|error| {
            format!("cannot read {name}: {error}\nthe path is relative to the file that holds this `include`")
        })?;
        self.refuse_cycle(&identity, &name, at)?;
        if self.identities.contains(&identity) {
            return Ok(None);
        }
        if self.open.len() > MAX_NESTING {
            return Err(format!("files include each other more than {MAX_NESTING} levels deep"));
        }
        let text = read(&path, &name)?;
        let tokens = self.environment.tokens(&text, at);
        let trees = tokens.iter().flat_map(|tokens| tokens.clone()).into_vec();
        let extent =
            trees.first().zip(trees.last()).map(|(first, last)| Site { first: first.span(), last: last.span() });
        let file = Included { name, path, text, extent };
        let tokens = tokens.map_err(|error| {
            let (range, message) = text::lex_fault(&file.text, &error);
            file.locate(range, &message)
        })?;
        self.open.push(OpenText { included: Some(self.file.included.len()), ..OpenText::default() });
        self.identities.push(identity);
        self.file.included.push(file);
        Ok(Some(tokens))
    }

    /// The file of one of the open texts.
    fn path_of(&self, open: usize, at: Span) -> Option<PathBuf> {
        match self.open[open].included {
            Some(included) => Some(self.file.included[included].path.clone()),
            None => self.environment.own_file(at),
        }
    }

    fn refuse_cycle(&self, identity: &Path, name: &str, at: Span) -> Result<(), String> {
        let open = (0..self.open.len()).filter_map(|open| self.path_of(open, at));
        let cycle = open.skip_while(|path| fs::canonicalize(path).ok().as_deref() != Some(identity)).into_vec();
        if cycle.is_empty() {
            return Ok(());
        }
        let chain = cycle.iter().map(|path| format!("{} includes\n", path.display())).collect::<String>();
        Err(format!("this `include` closes a cycle\n{chain}{name}\nmove what they share to a file of its own"))
    }
}

fn read(path: &Path, name: &str) -> Result<String, String> {
    let unreadable = |error| format!("cannot read {name}: {error}");
    let metadata = fs::metadata(path).map_err(unreadable)?;
    // A pipe or a device might never end.
    if !metadata.is_file() {
        return Err(format!("cannot read {name}: it is not a plain file"));
    }
    if metadata.len() > MAX_MEBIBYTES << 20 {
        return Err(format!("{name} is too large: the limit for an included file is {MAX_MEBIBYTES} MiB"));
    }
    text::decode(&fs::read(path).map_err(unreadable)?)
        .map_err(|cause| format!("cannot decode {name}: {cause}\nhelp: save the file in the UTF-8 encoding"))
}
