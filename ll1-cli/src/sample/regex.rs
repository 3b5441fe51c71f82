//! Text that a regex matches. It keeps to what reads well, so a sentence has a line end only where it needs one.

use fastrand::Rng;
use ll1_compiler::lexer::is_test;
use regex_syntax::hir::{Class, Hir, HirKind};

/// How often a repetition may go round beyond its minimum.
const MAX_EXTRA: u32 = 3;

/// Appends a random match. With `is_plain` it keeps to ASCII, which any conversion can read.
pub fn random(regex: &Hir, is_plain: bool, rng: &mut Rng, text: &mut Vec<u8>) {
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(class) => {
            let is_exotic = !is_plain && rng.u8(..40) == 0;
            let tiers: [fn(u8) -> bool; 3] = [
                |byte| byte.is_ascii_alphanumeric(),
                |byte| matches!(byte, b' '..=b'~'),
                |byte| byte.is_ascii_whitespace(),
            ];
            let first = usize::from(rng.u8(..3) == 0);
            let pick = |is_wanted: &fn(u8) -> bool| {
                rng.choice((0..128).filter(|&byte| is_wanted(byte) && holds(class, byte)).collect::<Vec<u8>>())
            };
            let ascii = tiers[first..].iter().find_map(pick).map(|byte| vec![byte]);
            let exotic = (is_exotic || ascii.is_none()).then(|| any_member(class, ascii.is_some(), rng));
            text.extend(exotic.flatten().or(ascii).unwrap_or_default());
        }
        HirKind::Capture(group) if is_test(group) => {}
        HirKind::Capture(group) => random(&group.sub, is_plain, rng, text),
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(MAX_EXTRA));
            // Repetitions inside each other would multiply.
            let count = if text.len() > 32 { repeat.min } else { rng.u32(repeat.min..=most) };
            (0..count).for_each(|_| random(&repeat.sub, is_plain, rng, text));
        }
        HirKind::Concat(parts) => parts.iter().for_each(|part| random(part, is_plain, rng, text)),
        HirKind::Alternation(parts) => random(&parts[rng.usize(..parts.len())], is_plain, rng, text),
    }
}

/// The shortest match that is all white space, preferring blanks.
pub fn blank(regex: &Hir) -> Option<Vec<u8>> {
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(Vec::new()),
        HirKind::Literal(literal) => literal.0.trim_ascii().is_empty().then(|| literal.0.to_vec()),
        HirKind::Class(class) => b" \t\n".iter().find(|&&byte| holds(class, byte)).map(|&byte| vec![byte]),
        HirKind::Capture(group) if is_test(group) => Some(Vec::new()),
        HirKind::Capture(group) => blank(&group.sub),
        HirKind::Repetition(repeat) if repeat.min == 0 => Some(Vec::new()),
        HirKind::Repetition(repeat) => Some(blank(&repeat.sub)?.repeat(repeat.min as usize)),
        HirKind::Concat(parts) => Some(parts.iter().map(blank).collect::<Option<Vec<_>>>()?.concat()),
        HirKind::Alternation(parts) => parts.iter().filter_map(blank).min_by_key(|text| awkwardness(text)),
    }
}

/// An order on white space, in which one blank comes first.
pub fn awkwardness(blank: &[u8]) -> (bool, usize, bool) {
    (blank.contains(&b'\n') || blank.contains(&b'\r'), blank.len(), blank != b" ")
}

fn holds(class: &Class, byte: u8) -> bool {
    match class {
        Class::Unicode(class) => {
            let mut ascii = class.ranges().iter().take_while(|range| range.start().is_ascii());
            ascii.any(|range| (range.start()..=range.end()).contains(&char::from(byte)))
        }
        Class::Bytes(class) => class.ranges().iter().any(|range| (range.start()..=range.end()).contains(&byte)),
    }
}

/// A random member. With `is_picky`, only a letter or digit will do.
fn any_member(class: &Class, is_picky: bool, rng: &mut Rng) -> Option<Vec<u8>> {
    match class {
        Class::Unicode(class) => {
            let range = rng.choice(class.ranges())?;
            let member = rng.char(range.start()..=range.end());
            (!is_picky || member.is_alphanumeric()).then(|| member.to_string().into_bytes())
        }
        Class::Bytes(class) => {
            let range = rng.choice(class.ranges()).filter(|_| !is_picky)?;
            Some(vec![rng.u8(range.start()..=range.end())])
        }
    }
}
