//! The races on Lua.

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::{CHUNK, Lua, sources, without_shebang};
use crate::inputs::{Files, or_generate};
use crate::measure::Contender;
use crate::race::{Hold, Outcome, Race, require};

pub fn beside_luac(files: &mut Files, hold: Hold) -> Outcome {
    let has_luac = luac(b"").is_some();
    if !has_luac {
        eprintln!("luac5.4 is not installed, so ll1 runs alone");
    }
    or_generate(&mut files.lua, CHUNK).iter().try_for_each(|input| {
        let text = without_shebang(&input.text);
        let mut contenders = vec![Contender::new("ll1", text.len(), || Lua::parse(black_box(text)))];
        if has_luac {
            let run = || luac(text).zip(luac(b"")).map(|(all, idle)| all.saturating_sub(idle)).expect("luac5.4 failed");
            contenders.push(Contender { name: "luac", bytes: text.len(), run: Box::new(run) });
        }
        let verify = &|| {
            Lua::parse(text).map_err(|error| format!("ll1 refuses the input: {error}"))?;
            require(!has_luac || luac(text).is_some(), "luac5.4 refuses the input")
        };
        hold(Race { input: &input.name, contenders, verify })
    })
}

/// How long `luac5.4 -p` takes to accept a text.
fn luac(text: &[u8]) -> Option<Duration> {
    let start = Instant::now();
    let mut child = Command::new("luac5.4").args(["-p", "-"]).stdin(Stdio::piped()).spawn().ok()?;
    let sent = child.stdin.take().is_some_and(|mut pipe| pipe.write_all(text).is_ok());
    (child.wait().ok()?.success() && sent).then(|| start.elapsed())
}

pub fn calls(files: &mut Files, hold: Hold) -> Outcome {
    let sound = sources(files);
    let mut rng = Rng::with_seed(1);
    let damaged: Vec<_> = sound.iter().map(|source| with_one_error(source, &mut rng)).collect();
    let contenders = vec![
        Contender::on_each("parse", &sound, |source| Lua::parse(source)),
        Contender::on_each("check", &sound, |source| Lua::check(source)),
        Contender::on_each("tree", &sound, |source| Lua::tree(source)),
        Contender::on_each("recover", &sound, |source| Lua::recover(source)),
        Contender::on_each("tree-error", &damaged, |source| Lua::tree(source)),
        #[cfg(feature = "more-peers")]
        Contender::on_each("tree-sitter", &sound, by_tree_sitter()),
        #[cfg(feature = "more-peers")]
        Contender::on_each("tree-sitter-error", &damaged, by_tree_sitter()),
    ];
    let verify = &|| {
        for (source, damaged) in sound.iter().zip(&damaged) {
            let chunk = Lua::parse(source).map_err(|error| format!("ll1 refuses an input: {error}"))?;
            require(Lua::recover(source) == (Some(chunk), Vec::new()), "recover differs from parse")?;
            require(Lua::check(source).is_empty() && Lua::tree(source).errors().is_empty(), "only parse is content")?;
            require(!Lua::tree(damaged).errors().is_empty(), "tree misses an error")?;
            #[cfg(feature = "more-peers")]
            require(!by_tree_sitter()(source).root_node().has_error(), "tree-sitter refuses an input")?;
        }
        Ok(())
    };
    hold(Race { input: "all", contenders, verify })
}

/// `source` with one token, anywhere in it, deleted or typed twice so that it no longer parses.
fn with_one_error(source: &[u8], rng: &mut Rng) -> Vec<u8> {
    let tree = Lua::tree(source);
    let mut tokens: Vec<_> = tree.tokens().filter(|token| !token.is_skipped()).collect();
    rng.shuffle(&mut tokens);
    let mut edits = tokens.iter().map(|token| {
        let kept = if rng.bool() { token.span().start } else { token.span().end };
        let resumed = if kept == token.span().start { token.span().end } else { token.span().start };
        [&source[..kept], b" ", &source[resumed..]].concat()
    });
    edits.find(|edited| Lua::parse(edited).is_err()).unwrap_or_else(|| [source, b"\n)"].concat())
}

/// One parser serves all the files, as it would in an editor.
#[cfg(feature = "more-peers")]
fn by_tree_sitter<T: AsRef<[u8]>>() -> impl Fn(&T) -> tree_sitter::Tree {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the grammar suits this tree-sitter");
    let parser = std::cell::RefCell::new(parser);
    move |source| parser.borrow_mut().parse(source, None).expect("the parser has a language")
}
