//! The railroad diagram of a written rule. The `railroad` crate lays it out, and escapes its labels.

use ll1_compiler::index::Id;
use ll1_compiler::written::{Alternative, GroupKind, Item, ItemKind, RuleId, TerminalId};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Terminal,
};

use crate::listing::Listing;

type Track = Box<dyn Node>;

/// The diagram as an `<svg>` element.
pub fn diagram(listing: &Listing, rule: RuleId) -> String {
    let body = Builder { listing, rule }.choice(&listing.project.analysis.grammar.rules[rule].alternatives);
    let mut diagram = Diagram::new(Sequence::<Track>::new(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]));
    let width = diagram.width();
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    diagram.to_string()
}

struct Builder<'a> {
    listing: &'a Listing<'a>,
    rule: RuleId,
}

impl Builder<'_> {
    fn choice(&self, alternatives: &[Alternative]) -> Track {
        let sequence = |alternative: &Alternative| -> Track {
            let comment = |text: String| Box::new(Comment::new(text)) as Track;
            let mut tracks: Vec<Track> = self.listing.attributes(alternative).into_iter().map(comment).collect();
            for at in 0..=alternative.items.len() {
                tracks.extend(self.listing.guards(alternative, at).into_iter().map(comment));
                tracks.extend(alternative.items.get(at).map(|item| self.item(item)));
            }
            Box::new(Sequence::new(tracks))
        };
        match alternatives {
            [only] => sequence(only),
            several => Box::new(Choice::new(several.iter().map(sequence).collect())),
        }
    }

    fn item(&self, item: &Item) -> Track {
        let label = || self.listing.item(self.rule, item);
        match &item.kind {
            ItemKind::Terminal { id, .. } => self.terminal(*id),
            ItemKind::Call { rule, .. } => {
                Box::new(Link::new(NonTerminal::new(label()), format!("#rule-{}", rule.index())))
            }
            ItemKind::Group(body, kind) => self.group(self.choice(body), *kind),
            _ => Box::new(Comment::new(label())),
        }
    }

    fn terminal(&self, id: TerminalId) -> Track {
        Box::new(Terminal::new(self.listing.project.terminal(id).to_owned()))
    }

    fn group(&self, body: Track, kind: GroupKind) -> Track {
        match kind {
            GroupKind::Once => body,
            GroupKind::Optional => Box::new(Optional::new(body)),
            GroupKind::Repeated { at_least_once, separator } => {
                let back = separator.map_or_else(|| Box::new(Empty) as Track, |separator| self.terminal(separator));
                let repeat = Repeat::new(body, back);
                if at_least_once { Box::new(repeat) } else { Box::new(Optional::new(repeat)) }
            }
            GroupKind::Spanned => Box::new(LabeledBox::new(body, Comment::new("$spanned".to_owned()))),
            GroupKind::Text => Box::new(LabeledBox::new(body, Comment::new("$text".to_owned()))),
        }
    }
}
