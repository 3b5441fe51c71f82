//! Runs the parsers that were generated from two imported lalrpop grammars.

#[derive(Debug, Clone)]
pub enum Tok<'input> {
    Plus,
    Mut,
    Name(&'input str),
    Range { from: u8, to: u8 },
}

mod settings;
mod tokens;

fn main() {
    let mut log = Vec::new();
    let text = "LET a =  cm 9-2-3, 2^3^2 ; # note\nlet b = 1; pairs x: 1 y: 2; pick + -;";
    println!("{:#?}", settings::Parser::parse(text, &mut log).unwrap());
    println!("{}", settings::Parser::parse_sum("99999999999", &mut log).unwrap_err().message());
    println!("{} {log:?}", settings::Parser::parse("pick - -;", &mut Vec::new()).is_err());
    for (from, to) in [(2, 5), (5, 2)] {
        let line = [Tok::Plus, Tok::Mut, Tok::Plus, Tok::Name("n"), Tok::Range { from, to }];
        let spanned = line.into_iter().enumerate().map(|(at, token)| Ok::<_, String>((at, token, at + 1)));
        println!("{}", tokens::Parser::parse_tokens(spanned).unwrap_or_else(|error| error.message().to_string()));
    }
}
