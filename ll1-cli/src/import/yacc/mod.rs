//! Imports yacc and bison grammars, and those of goyacc and grmtools.
//!
//! `syntax` reads the file and `grammar` resolves its names. `choices` asks the compiler where yacc would find a
//! conflict, `settle` picks the declarations that decide each as yacc does, and `write` spells it all.

mod alternative;
mod choices;
mod grammar;
mod recursion;
mod settle;
mod syntax;
mod tokens;
mod write;

use super::comments::Comments;
use super::document::Document;
use super::report::{Losses, Unreadable};

pub fn import(text: &str, losses: &mut Losses) -> Result<Document, Unreadable> {
    let file = syntax::Yacc::parse(text).map_err(Unreadable::Syntax)?;
    let grammar = grammar::Grammar::new(&file)?;
    let settlement = settle::Settlement::new(&grammar);
    Ok(write::write(text, &file, &grammar, &settlement, Comments::new(text, &syntax::Yacc::tree(text)), losses))
}
