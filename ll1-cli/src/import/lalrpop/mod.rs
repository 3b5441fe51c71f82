//! Imports lalrpop grammars, with their types and actions.
//!
//! `syntax` reads the file. `tiers` and `conditions` replace what our notation lacks by plain rules, `lexicon` and
//! `grammar` say what each name stands for, and `write` spells it all.

mod alternative;
mod ast;
mod conditions;
mod errors;
mod grammar;
mod lexicon;
mod positions;
mod rust;
mod symbols;
mod syntax;
mod tiers;
mod write;

use super::comments::Comments;
use super::document::Document;
use super::names::Names;
use super::report::{Losses, Unreadable};
use ast::{Extern, MatchEntry, Noted, Part, Rule, Terminal};
use grammar::Grammar;
use lexicon::Lexicon;
use syntax::Lalrpop;

/// Whether a text has lalrpop's `grammar;` where it should.
pub fn is_lalrpop(text: &str) -> bool {
    !text.lines().any(|line| line.starts_with("%%"))
        && text.lines().any(|line| line.trim_start().starts_with("grammar"))
}

pub fn import(text: &str, losses: &mut Losses) -> Result<Document, Unreadable> {
    let mut parts = Lalrpop::parse(text).map_err(Unreadable::Syntax)?;
    let mut comments = Comments::new(text, &Lalrpop::tree(text));
    let preludes = attach_comments(&mut parts, &mut comments, text.len());
    errors::gather_user_errors(&mut parts, losses);
    let mut names = Names::new(written_names(&parts));
    let lexicon = Lexicon::new(&parts, &mut names, losses);

    // Each rule with the position of the part that it comes from.
    let mut tiered = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        if let Part::Rule(rule) = &part.value {
            tiered.extend(tiers::split(rule.clone(), &mut names)?.into_iter().map(|tier| (at, tier)));
        }
    }
    let with_conditions: Vec<&Rule> = tiered.iter().map(|(_, rule)| rule).collect();
    let expanded = conditions::expand(&with_conditions, &Grammar::new(&with_conditions, &lexicon, false)?, &mut names)?;
    let mut rules: Vec<Vec<&Rule>> = parts.iter().map(|_| Vec::new()).collect();
    tiered.iter().zip(&expanded).for_each(|((at, _), copies)| rules[*at].extend(copies));

    let grammar = Grammar::new(&rules.concat(), &lexicon, true)?;
    let mut document = write::write(&parts, preludes, &rules, &grammar, &mut names, losses)?;
    comments.write_before(text.len(), &mut document);
    Ok(document)
}

/// Gives alternatives and tokens their comments, and returns what stands in front of each part.
fn attach_comments(parts: &mut [Noted<Part>], comments: &mut Comments, end: usize) -> Vec<Document> {
    let limits: Vec<usize> = parts.iter().skip(1).map(|part| part.span.start).chain([end]).collect();
    let attach = |(part, limit): (&mut Noted<Part>, usize)| {
        let mut prelude = Document::default();
        comments.write_before(part.span.start, &mut prelude);
        match &mut part.value {
            Part::Rule(rule) => attach_each(&mut rule.alternatives, comments, part.span.end),
            Part::Match(tiers) => tiers.iter_mut().for_each(|tier| attach_each(tier, comments, part.span.end)),
            Part::Extern(Extern { tokens: Some((_, tokens)), .. }) => attach_each(tokens, comments, part.span.end),
            _ => {}
        }
        part.remarks = comments.through_line(part.span.end, limit);
        prelude
    };
    parts.iter_mut().zip(limits).map(attach).collect()
}

fn attach_each<T>(list: &mut [Noted<T>], comments: &mut Comments, end: usize) {
    for at in 0..list.len() {
        let limit = list.get(at + 1).map_or(end, |next| next.span.start);
        list[at].above = comments.before(list[at].span.start);
        list[at].remarks = comments.through_line(list[at].span.end, limit);
    }
}

fn written_names(parts: &[Noted<Part>]) -> Vec<&str> {
    let (mut names, mut terminals) = (Vec::new(), Vec::new());
    for part in parts {
        match &part.value {
            Part::Rule(rule) => names.extend(rule.parameters.iter().chain([&rule.name]).map(String::as_str)),
            Part::Match(tiers) => terminals.extend(tiers.iter().flatten().filter_map(|entry| match &entry.value {
                MatchEntry::Token(_, terminal) => Some(terminal),
                _ => None,
            })),
            Part::Extern(Extern { tokens: Some((_, all)), .. }) => {
                terminals.extend(all.iter().map(|one| &one.value.terminal))
            }
            _ => {}
        }
    }
    names.extend(
        terminals.into_iter().filter_map(|one| if let Terminal::Bare(name) = one { Some(&**name) } else { None }),
    );
    names
}
