//! Writing to the terminal and to files. A closed pipe is no error, and a file is replaced whole or not at all.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::failure::{Failure, Outcome};
use crate::text::is_standard_stream;

/// Writes to standard output, for as long as something reads it.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Fault(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message and a blank line to standard error. Its colours reach only a terminal.
pub fn complain(message: &str) {
    // There is nowhere left to report a failure.
    let _ = writeln!(anstream::stderr().lock(), "{message}\n");
}

/// Refuses an output that would replace one of the files that it is made from.
pub fn protect<'a>(output: &Path, sources: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let resolve =
        |path: &Path| fs::canonicalize(path).ok().filter(|found| found.is_file() && !is_standard_stream(path));
    match resolve(output) {
        Some(target) if sources.into_iter().any(|source| resolve(source).as_ref() == Some(&target)) => {
            Err(Failure::Usage(format!("the output would overwrite {}, which it is made from", output.display())))
        }
        _ => Ok(()),
    }
}

/// Writes a file, or standard output for `-`.
pub fn save(path: &Path, contents: &str) -> Outcome {
    if is_standard_stream(path) {
        return print(|out| out.write_all(contents.as_bytes()));
    }
    replace(path, contents.as_bytes())
        .map_err(|error| Failure::Fault(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or a pipe must not be renamed over.
        Some(existing) if !existing.is_file() => return fs::write(path, contents),
        // An unchanged file keeps its date, and so causes no rebuild.
        Some(existing) if existing.len() == contents.len() as u64 && fs::read(path)? == contents => return Ok(()),
        Some(existing) if existing.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    let target = if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let create = |path: &Path| fs::File::create_new(path);
    let mut draft = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create)?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failed| failed.error)
}
