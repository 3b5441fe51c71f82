//! Reads a lalrpop file into its parts, in order. Rust types, patterns and actions stay text.

use super::ast::*;
use crate::import::code::{self, Language};
use crate::import::comments::is_comment;

ll1_macros::grammar! {
    #[ll1(crate = ll1_runtime)]
    #[max_height(200)]
    pub struct Lalrpop;

    skip r"\s+";
    skip r"//[^\n]*";
    skip "/*" then comment_end;
    token name = r"[\p{XID_Start}_]\p{XID_Continue}*|`[^`\n]+`";
    // A space after the name would make the `<` begin the next symbol.
    token generic_name = r"[\p{XID_Start}_]\p{XID_Continue}*<";
    token tuple_binding = r"<\s*\([\w\s,()]*\)\s*:";
    token lifetime = r"'\w+";
    token number = r"[0-9]+";
    token literal: String = r#"(?s)"([^"\\]|\\.)*""# => |text| { syn::parse_str::<syn::LitStr>(text)?.value() };
    token regex: String = r##"r#*""## then raw_string_end => |text| {
        let quoted = text[1..].trim_matches('#');
        quoted[1..quoted.len() - 1].to_owned()
    };
    token attribute = "#[" then attribute_end;
    token inner_attribute = "#![" then attribute_end;
    token import = "use" then import_end;
    token action = "=>" then action_end;
    token fallible_action = "=>?" then action_end;

    #[label("`use` or `grammar`")]
    File: Vec<Noted<Part>> -> mut parts:$(Noted<Preamble>)* header:Noted<Header> rest:$(Noted<Part>)* {
        parts.push(header);
        parts.extend(rest);
        parts
    };

    Noted<X>: Noted<X> -> value:X span:$span { Noted::new(value, span) };
    Commas<X>: Vec<X> -> all:$(X),+ $(,)? { all } | { Vec::new() };
    Attributes: Vec<String> -> all:$(attribute)* { all.into_iter().map(str::to_owned).collect() };
    Name: String -> text:name { text.trim_matches('`').to_owned() };
    GenericName: String -> text:generic_name { text.trim_end_matches('<').to_owned() };

    Preamble: Part -> Use | text:inner_attribute { Part::InnerAttribute(text.to_owned()) };
    Use: Part -> text:import { Part::Use(text.to_owned()) };

    Header: Part
        -> attributes:Attributes generics:Generics parameters:$( "(" Commas<Parameter> ")" )?
           bounds:$( "where" $text( $( TypePiece | "," )+ ) )? ";" {
               let (parameters, bounds) = (parameters.unwrap_or_default(), bounds.map(str::to_owned));
               Part::Header(Header { attributes, generics, parameters, bounds })
           };
    Generics: Vec<String> -> "grammar" { Vec::new() } | "grammar<" Commas<Type> ">";
    Parameter: (String, String) -> name:Name ":" ty:Type { (name, ty) };

    #[label("a type")]
    Type: String -> text:$text( $(TypePiece)+ ) { text.to_owned() };
    TypePiece -> name | lifetime | number | "mut" | "::" | ":" | "&" | "+" | "->" | "*" | "?"
               | $( generic_name | "<" ) $(TypeInside)* ">" | "(" $(TypeInside)* ")" | "[" $(TypeInside)* "]";
    TypeInside -> TypePiece | "," | "=" | ";";

    #[label("a rule")]
    Part: Part
        -> Use
         | "match" tiers:$( "{" Commas<Noted<MatchEntry>> "}" )"else"+ { Part::Match(tiers) }
         | "extern" "{" mut types:$(AssociatedType)* rest:$( Tokens $(AssociatedType)* )? "}" {
               let (tokens, later) = rest.unzip();
               types.extend(later.unwrap_or_default());
               Part::Extern(Extern { types, tokens })
           }
         | attributes:Attributes visibility:$(Visibility)? (name, parameters):RuleName ty:$( ":" Type )?
           "=" alternatives:Alternatives {
               Part::Rule(Rule { attributes, is_public: visibility.is_some(), name, parameters, ty, alternatives })
           };

    MatchEntry: MatchEntry
        -> "_" { MatchEntry::Rest }
         | pattern:Quoted code:$(action)? {
               match code.map(|code| code[2..].trim()) {
                   None => MatchEntry::Token(pattern.clone(), pattern),
                   Some(code) if code.starts_with('{') => MatchEntry::Skip(pattern),
                   Some(code) => MatchEntry::Token(pattern, Lalrpop::parse_terminal(code).map_err(|_| NO_TERMINAL)?),
               }
           };

    AssociatedType: (String, String) -> "type" name:Name "=" ty:Type ";" { (name, ty) };
    Tokens: (String, Vec<Noted<ExternToken>>) -> "enum" ty:Type "{" all:Commas<Noted<ExternToken>> "}" { (ty, all) };
    ExternToken: ExternToken -> attributes:Attributes terminal:Terminal code:action {
        ExternToken { attributes, terminal, pattern: code[2..].trim().to_owned() }
    };

    Visibility: &str -> $text( "pub" $( "(" Type ")" )? );
    RuleName: (String, Vec<String>) -> name:Name { (name, Vec::new()) } | name:GenericName all:Commas<Name> ">" { (name, all) };

    Alternatives: Vec<Noted<Alternative>> -> only:Noted<Alternative> ";" { vec![only] }
                                           | "{" Commas<Noted<Alternative>> "}" $(";")?;
    Alternative: Alternative
        -> attributes:Attributes items:Items condition:$(Condition)? action:$(Action)? {
               Alternative { attributes, items, condition, action: action.unwrap_or(Action::Default) }
           }
         | attributes:Attributes condition:$(Condition)? action:Action {
               Alternative { attributes, items: Vec::new(), condition, action }
           };
    Condition: Condition -> "if" parameter:Name operator:$( "==" | "!=" | "~~" | "!~" ) text:literal {
        Condition { parameter, is_negated: operator.starts_with('!'), is_regex: operator.ends_with('~'), text }
    };
    #[label("\"=>\"")]
    Action: Action
        -> code:action { Action::Code(code[2..].trim().to_owned()) }
         | code:fallible_action { Action::Fallible(code[3..].trim().to_owned()) }
         | "=>@L" { Action::Position(Side::Start) }
         | "=>@R" { Action::Position(Side::End) };

    Items: Vec<Item> -> all:$(Item)+ {
        if all.len() > MAX_ITEMS {
            Err(format!("a sequence may have at most {MAX_ITEMS} symbols"))?;
        }
        all
    };
    #[label("a symbol")]
    Item: Item
        -> symbol:Symbol { Item { selection: Selection::Unmarked, symbol } }
         | "<" symbol:Symbol ">" { Item { selection: Selection::Chosen, symbol } }
         | "<" pattern:$text( $("mut")? name ) ":" symbol:Symbol ">" { Item::named(pattern, symbol) }
         | pattern:tuple_binding symbol:Symbol ">" { Item::named(&pattern[1..pattern.len() - 1], symbol) };

    #[label("a symbol")]
    Symbol: Symbol
        -> terminal:Quoted { Symbol::Terminal(terminal) }
         | name:name span:$span { Symbol::Name(name.trim_matches('`').to_owned(), Vec::new(), span) }
         | name:GenericName all:Commas<Item> ">" span:$span {
               Symbol::Name(name, all.into_iter().map(|item| item.symbol).collect(), span)
           }
         | "(" items:$(Items)? ")" { Symbol::Group(items.unwrap_or_default()) }
         | body:Symbol sign:$( "*" | "+" | "?" ) { Symbol::Repeated(Box::new(body), Repetition::of(sign)) }
         | "@L" { Symbol::Position(Side::Start) }
         | "@R" { Symbol::Position(Side::End) }
         | "!" { Symbol::Error };

    Quoted: Terminal -> text:literal { Terminal::Literal(text) } | text:regex { Terminal::Regex(text) };
    pub Terminal: Terminal -> Quoted | name:Name { Terminal::Bare(name) };
}

/// The code for one position may look at every symbol beside it.
const MAX_ITEMS: usize = 100;
const NO_TERMINAL: &str = "expected a terminal or `{ }` after this `=>`";

fn comment_end(_opening: &str, rest: &str) -> Option<usize> {
    code::nested_comment_end(rest)
}

fn raw_string_end(opening: &str, rest: &str) -> Option<usize> {
    let closing = format!("\"{}", &opening[1..opening.len() - 1]);
    Some(rest.find(&closing)? + closing.len())
}

fn attribute_end(_opening: &str, rest: &str) -> Option<usize> {
    code::closing(rest, Language::Rust, "[", "]")
}

fn import_end(_keyword: &str, rest: &str) -> Option<usize> {
    code::pieces(rest, Language::Rust).find(|&(_, piece)| piece == ";").map(|(at, _)| at + 1)
}

/// An action runs up to a `,`, a `;` or a closing bracket that is not its own. Comments at its end are no part of it.
fn action_end(_arrow: &str, rest: &str) -> Option<usize> {
    let (mut depth, mut end) = (0, 0);
    for (at, piece) in code::pieces(rest, Language::Rust) {
        match piece {
            "," | ";" | ")" | "]" | "}" if depth == 0 => return Some(end),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ if piece.trim().is_empty() || is_comment(piece) => continue,
            _ => {}
        }
        end = at + piece.len();
    }
    None
}
