//! Reads a yacc file into its parts, in order. Code in other languages stays text.

use ll1_runtime::Span;

use crate::import::code::{self, Language};

pub struct File<'a> {
    pub parts: Vec<(Part<'a>, Span)>,
}

pub enum Part<'a> {
    /// `%token`: each token with its number and its alias.
    Tokens(Vec<TokenDeclaration<'a>>),
    Level(Associativity, Vec<Mention<'a>>),
    Start(Vec<Mention<'a>>),
    /// `%epp`: what messages call a token.
    Label(Mention<'a>, String),
    /// Any other declaration, by its first word.
    Directive(&'a str),
    /// `%{ … %}`, without the marks.
    Prologue(&'a str),
    Rule(Rule<'a>),
    /// What follows the second `%%`.
    Epilogue(&'a str),
}

pub struct TokenDeclaration<'a> {
    pub token: Mention<'a>,
    /// Whether its number is 0, which makes it the end of input.
    pub is_end: bool,
    pub alias: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// `%precedence`.
    Undeclared,
}

pub struct Rule<'a> {
    pub name: Mention<'a>,
    /// The Rust type that grmtools has after `->`.
    pub ty: Option<&'a str>,
    pub alternatives: Vec<Alternative<'a>>,
}

pub struct Alternative<'a> {
    pub items: Vec<(Item<'a>, Span)>,
    /// From the `:` or `|` before it.
    pub span: Span,
}

pub enum Item<'a> {
    Symbol(Mention<'a>),
    Action(&'a str),
    Prec(Mention<'a>),
    Empty,
    /// `%dprec`, `%merge`, `%expect` or `%?`, which steer a GLR parser.
    Directive(&'a str),
}

/// A rule or token, as it is written at one place.
#[derive(Clone)]
pub struct Mention<'a> {
    pub spelling: Spelling<'a>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Spelling<'a> {
    Name(&'a str),
    Character(char),
    Quoted(String),
}

ll1_macros::grammar! {
    #[ll1(crate = ll1_runtime)]
    #[contextual]
    pub struct Yacc;

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"(?s)/\*.*?\*/";
    token name = r"[\p{XID_Start}_.][\p{XID_Continue}.-]*";
    token number = r"[0-9]+|0[xX][0-9a-fA-F]+";
    token single_quoted: String = r"'([^'\\\n]|\\.)+'" => |text| { unescape(&text[1..text.len() - 1]) };
    token double_quoted: String = r#""([^"\\\n]|\\.)*""# => |text| { unescape(&text[1..text.len() - 1]) };
    token reference = r"\[\s*[\w.-]+\s*\]";
    token tag = "<" then tag_end;
    token code = "{" then code_end;
    token prologue = "%{" then prologue_end;
    #[label("\"->\"")]
    token rule_type = "->" then type_end;
    // A word between two `@` is filled in by a build system.
    token directive = r"%[a-zA-Z][a-zA-Z0-9_-]*|@\w+@";
    #[label("\"%%\"")]
    token epilogue = r"(?s)%%.*";
    token other = r"[[:punct:]&&[^%/]]";

    #[label("a yacc declaration or \"%%\"")]
    File: File<'_> -> parts:$( $spanned(Declaration) )* "%%" rules:Rules end:$( $spanned(epilogue) )? {
        let epilogue = end.map(|(text, span)| (Part::Epilogue(&text[2..]), span));
        File { parts: parts.into_iter().chain(rules).chain(epilogue).collect() }
    };

    #[label("a declaration")]
    Declaration: Part<'_>
        -> Directive $(";")*
         | word:$( "%expect" | "%expect-rr" ) number $(";")* { Part::Directive(word) }
         | text:prologue $(";")* { Part::Prologue(&text[2..text.len() - 2]) };

    #[label("a declaration")]
    Directive: Part<'_>
        -> $( "%token" | "%term" ) tokens:Tokens { Part::Tokens(pair_aliases(tokens)) }
         | kind:Associativity tokens:Tokens { Part::Level(kind, tokens.into_iter().map(|one| one.token).collect()) }
         | "%start" rules:$(Symbol)+ { Part::Start(rules) }
         | "%epp" token:Symbol label:$( single_quoted | double_quoted ) { Part::Label(token, label) }
         | word:directive $(Argument)* { Part::Directive(word) };

    Associativity: Associativity
        -> "%left" { Associativity::Left }
         | "%right" { Associativity::Right }
         | $( "%nonassoc" | "%binary" ) { Associativity::Nonassoc }
         | "%precedence" { Associativity::Undeclared };

    Tokens: Vec<TokenDeclaration<'_>>
        -> { Vec::new() }
         | all:Tokens $( tag | "," ) { all }
         | mut all:Tokens token:Symbol n:$(number)? {
               all.push(TokenDeclaration { token, is_end: n == Some("0"), alias: None });
               all
           }
         | mut all:Tokens "_(" text:double_quoted ")" {
               all.last_mut().ok_or("an alias must follow the name of its token")?.alias = Some(text);
               all
           };

    Argument -> Symbol | number | reference | tag | code | rule_type | other | "," | ":" | "=" | "|" | ")";

    // The `;` after a rule is optional, so only a name and a colon show that the next rule has begun.
    #[label("a rule")]
    Rules: Vec<(Part<'_>, Span)>
        -> first:$spanned(Opening) { vec![first] }
         | mut parts:Rules next:$spanned(Opening) { parts.push(next); parts }
         | mut parts:Rules item:$spanned(Item) { extend(&mut parts, item.1, Some(item.0))?; parts }
         | mut parts:Rules (_, bar):$spanned("|") { extend(&mut parts, bar, None)?; parts }
         | Rules ";";

    #[label("a rule")]
    Opening: Part<'_>
        -> name:Name $(reference)? ty:$(rule_type)? (_, span):$spanned(":") {
               let alternatives = vec![Alternative { items: Vec::new(), span }];
               Part::Rule(Rule { name, ty: ty.map(|ty| ty[2..].trim()), alternatives })
           }
         | Directive ";";

    #[label("a symbol or an action")]
    Item: Item<'_>
        -> symbol:Symbol $(reference)? { Item::Symbol(symbol) }
         | $( "=" | tag )? text:code $(reference)? { Item::Action(text) }
         | "%prec" token:Symbol { Item::Prec(token) }
         | "%empty" { Item::Empty }
         | word:$( "%dprec" | "%expect" | "%expect-rr" ) number { Item::Directive(word) }
         | word:"%merge" tag { Item::Directive(word) }
         | word:"%?" code { Item::Directive(word) };

    Name: Mention<'_> -> text:name span:$span { Mention { spelling: Spelling::Name(text), span } };

    #[label("a symbol")]
    Symbol: Mention<'_>
        -> Name
         | text:double_quoted span:$span { Mention { spelling: Spelling::Quoted(text), span } }
         | text:single_quoted span:$span {
               Mention { spelling: text.parse().map_or(Spelling::Quoted(text), Spelling::Character), span }
           };
}

/// Makes each string that follows a name its alias.
fn pair_aliases(listed: Vec<TokenDeclaration>) -> Vec<TokenDeclaration> {
    let mut paired: Vec<TokenDeclaration> = Vec::new();
    for next in listed {
        match (paired.last_mut(), &next.token.spelling) {
            (Some(last), Spelling::Quoted(alias))
                if last.alias.is_none() && !matches!(last.token.spelling, Spelling::Quoted(_)) =>
            {
                last.alias = Some(alias.clone());
            }
            _ => paired.push(next),
        }
    }
    paired
}

/// Adds an item to the rule that is being read or, with none, begins its next alternative.
fn extend<'a>(parts: &mut [(Part<'a>, Span)], span: Span, item: Option<Item<'a>>) -> Result<(), &'static str> {
    let Some((Part::Rule(rule), whole)) = parts.last_mut() else { return Err("expected a rule, as in `name : …`") };
    whole.end = span.end;
    match (item, rule.alternatives.last_mut()) {
        (Some(item), Some(alternative)) => {
            alternative.span.end = span.end;
            alternative.items.push((item, span));
        }
        _ => rule.alternatives.push(Alternative { items: Vec::new(), span }),
    }
    Ok(())
}

fn code_end(_brace: &str, rest: &str) -> Option<usize> {
    code::closing(rest, Language::Unknown, "{", "}")
}

fn prologue_end(_mark: &str, rest: &str) -> Option<usize> {
    let is_end = |&(at, piece): &(usize, &str)| piece == "%" && rest[at..].starts_with("%}");
    code::pieces(rest, Language::Unknown).find(is_end).map(|(at, _)| at).or_else(|| rest.find("%}")).map(|at| at + 2)
}

fn tag_end(_bracket: &str, rest: &str) -> Option<usize> {
    let mut depth = 1;
    let is_last = |&(at, character): &(usize, char)| {
        depth += i32::from(character == '<') - i32::from(character == '>' && !rest[..at].ends_with('-'));
        depth == 0
    };
    rest.char_indices().find(is_last).map(|(at, _)| at + 1)
}

/// A type ends at the first colon that is no part of `::`.
fn type_end(_arrow: &str, rest: &str) -> Option<usize> {
    let is_single = |&at: &usize| !rest[..at].ends_with(':') && !rest[at + 1..].starts_with(':');
    rest.match_indices(':').map(|(at, _)| at).find(is_single)
}

/// The text of a C literal. An escape that C does not know stands for its letter.
fn unescape(body: &str) -> String {
    let (mut text, mut rest) = (String::new(), body);
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        let first = escape.chars().next().unwrap_or('\\');
        let (skipped, radix, most) = match first {
            '0'..='7' => (0, 8, 3),
            'x' => (1, 16, 8),
            'u' => (1, 16, 4),
            'U' => (1, 16, 8),
            _ => (0, 8, 0),
        };
        let digits = escape[skipped..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        let coded = u32::from_str_radix(&escape[skipped..skipped + digits], radix).ok().and_then(char::from_u32);
        let named = "abfnrtv".find(first).map_or(first, |at| char::from(b"\x07\x08\x0c\n\r\t\x0b"[at]));
        text.push(coded.unwrap_or(named));
        rest = escape.get(if coded.is_some() { skipped + digits } else { first.len_utf8() }..).unwrap_or_default();
    }
    text + rest
}
