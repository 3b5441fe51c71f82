//! What settles an ambiguity inside an alternative: `#[level(…)]`, `#[prefer]` and `$not( … )`.

use proc_macro2::Delimiter;

use super::ast::{Alternative, Form, Guard, Item};
use super::attributes::Attribute;
use super::body_reader::{BodyReader, split};
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::rust::{flatten, number};

impl BodyReader<'_> {
    /// Reads an attribute in front of an alternative.
    pub fn mark(&mut self, alternative: &mut Alternative, attribute: &Attribute) -> Parsed<()> {
        let repeated = match &*attribute.name {
            "doc" => false,
            "prefer" => {
                let rank = if attribute.rest.is_empty() { Some(1) } else { number(&attribute.arguments()) };
                let rank = rank.ok_or_else(|| attribute.expected("`#[prefer]`, or a rank as in `#[prefer(2)]`"))?;
                alternative.prefer.replace((rank, attribute.site)).is_some()
            }
            "level" => {
                let arguments = attribute.arguments();
                let expected = || attribute.expected("one terminal or name, as in `#[level(\"*\")]`");
                if arguments.is_empty() {
                    return Err(expected());
                }
                let mut cited = self.terminals(Cursor::new(&arguments, attribute.span()), true);
                if cited.len() > 1 {
                    return Err(expected());
                }
                std::mem::replace(&mut alternative.level, cited.pop()).is_some()
            }
            _ => return Err(among_symbols(attribute)),
        };
        if repeated {
            return Err(fault(attribute.site, format!("this is a second `#[{}]`", attribute.name)));
        }
        Ok(())
    }

    /// Reads the terminals of a `$not( … )`.
    pub fn guard(&mut self, cursor: &mut Cursor, before: usize) -> Parsed<Guard> {
        const SHAPE: &str = "`$not` takes single terminals with bars between them: `$not( \"{\" | id )`";
        let start = cursor.take(2).site();
        let group = cursor.eat_group(Delimiter::Parenthesis).ok_or_else(|| fault(start, SHAPE))?;
        let (tokens, mut terminals) = (flatten(group.stream()), Vec::new());
        for mut part in split(Cursor::new(&tokens, group.span_open())) {
            let site = part.site();
            if part.is_empty() {
                return Err(fault(site, SHAPE));
            }
            match self.symbol(&mut part, "")? {
                Some(item @ Item { form: Form::End | Form::Token(_) | Form::Literal(_) | Form::Parameter(_), .. })
                    if part.is_empty() =>
                {
                    terminals.push(item)
                }
                None if self.broken => {}
                _ => return Err(fault(site, SHAPE)),
            }
        }
        Ok(Guard { before, terminals, site: start.to(group.span().into()) })
    }
}

/// The fault for an attribute that stands where it cannot.
pub fn among_symbols(attribute: &Attribute) -> Fault {
    let message = match &*attribute.name {
        name @ ("level" | "prefer" | "cfg") => format!("`#[{name}]` is about a whole alternative: put it at the start"),
        _ => "only doc comments can stand among symbols: put a lint level before the rule".to_owned(),
    };
    fault(attribute.site, message)
}
