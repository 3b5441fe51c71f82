//! `ll1 sample`.

use pretty_assertions::assert_eq;

use crate::{Folder, SETTINGS};

const DECLARED: &str = r#"
    skip " ";
    token n: u8 = r"[0-9]+";
    nonassoc "<";
    left "+";
    greedy "else";
    S -> If | "try" If "else" "fail" | "say" E | "give" $not( "(" ) E;
    If -> "if" Body $( "else" Body )?;
    Body -> If | "go";
    E -> E "<" E | E + E | ( E ) | n;
"#;

const MODES: &str = r#"
    skip r"\s+";
    token name = r"[a-c]{1,2}";
    token quote = "`" push template;
    token end_hole = "}" pop;
    mode template { token text = r"[^`{]+"; token hole = "{" push default; token unquote = "`" pop; }
    E -> name | "ab" name | quote $( text | hole E end_hole )* unquote;
"#;

const CONTEXTUAL: &str = r#"
    #[contextual] struct G;
    fragment letter = r"[a-z]";
    token call = r"(?&letter)+(?=\()";
    token id = r"(?&letter)+";
    token regex = r"/[a-z]*/";
    skip " ";
    E -> E / Atom | Atom;
    Atom -> id | regex | call ( E );
"#;

const ASCENDING: &str = r#"
    skip " ";
    S -> $( Loud | Quiet )+;
    Loud -> ( Loud ! ) | "a";
    Quiet -> ( Quiet ) | "b";
"#;

fn sample(grammar: &str, options: &str) -> Vec<String> {
    let args: Vec<&str> = ["sample", "-"].into_iter().chain(options.split(' ')).collect();
    Folder::new().piped(&args, grammar).clean().lines().map(str::to_owned).collect()
}

#[test]
fn each_sentence_parses_and_they_vary() {
    for (grammar, rare) in [(SETTINGS, "×"), (DECLARED, "fail"), (MODES, "{"), (CONTEXTUAL, "("), (ASCENDING, "! ) !")]
    {
        let mut sentences = sample(grammar, "--count 60 --seed 1");
        let trees = Folder::new().with("g.ll1", grammar).trees("g.ll1", &sentences);
        assert!(trees.len() == 60 && trees.iter().all(|tree| tree != "-"), "{sentences:#?}");
        assert!(sentences.iter().any(|sentence| sentence.contains(rare)), "{sentences:#?}");
        sentences.sort();
        sentences.dedup();
        assert!(sentences.len() > 30, "{sentences:#?}");
    }
}

#[test]
fn a_seed_repeats_a_run() {
    assert_eq!(sample(SETTINGS, "--seed 7"), sample(SETTINGS, "--seed 7"));
    assert_ne!(sample(SETTINGS, "--seed 7"), sample(SETTINGS, "--seed 8"));
}

#[test]
fn any_rule_is_sampled_up_to_a_size_and_numbers_fit_their_type() {
    let sentences = sample(DECLARED, "--rule E --size 301 --count 20 --seed 1");
    let longest = sentences.iter().map(|sentence| sentence.split(' ').count()).max().unwrap();
    assert!((150..=301).contains(&longest), "{longest}");
    let mut words = sentences.iter().flat_map(|sentence| sentence.split(' '));
    assert!(words.all(|word| "<+()".contains(word) || word.parse::<u8>().is_ok()));
    Folder::new().piped(&["sample", "-", "--size", "1"], DECLARED).says(1, &["the shortest has 2 tokens"]);
    Folder::new().piped(&["sample", "-", "--rule", "X"], DECLARED).says(2, &["no rule `X`"]);
}

#[test]
fn a_cover_uses_every_alternative_or_names_it() {
    let sentences = sample(DECLARED, "--cover --seed 1");
    for word in ["try", "say", "give", "if if", "<", "+", "("] {
        assert!(sentences.join("\n").replace("else if", "if if").contains(word), "no {word} in {sentences:#?}");
    }
    assert!(sentences.len() <= 8, "{sentences:#?}");
    let dead = "skip \" \"; S -> A \"x\";\nA -> \"a\" | \"b\" $not( \"x\" );";
    let run = Folder::new().piped(&["sample", "-", "--cover"], dead).says(0, &["no sentence uses", "<stdin>:2:12"]);
    assert_eq!(run.out, "a x\n");
    let run = Folder::new().piped(&["sample", "-", "--cover", "--size", "1"], r#"S -> $( "a" "b" )* "c";"#);
    assert_eq!(run.says(0, &["no sentence within `--size 1` uses"]).err.matches("<stdin>:1:6").count(), 1);
}

#[test]
fn tokens_that_only_rust_can_lex_are_named_or_left_out() {
    let external = r#"extern Tok { "+" = Tok::Plus, n: i64 = Tok::N(value) } S -> n "+" n;"#;
    assert_eq!(sample(external, "--count 1"), ["n + n"]);
    let scanned = r#"token long = "[[" then close; S -> long | "x";"#;
    assert_eq!(Folder::new().piped(&["sample", "-", "-c", "2"], scanned).says(0, &["`then` function"]).out, "x\nx\n");
}

#[test]
fn a_folder_gets_new_files() {
    let folder = Folder::new().with("g.ll1", r#"#[bytes] struct G; S -> b"\xff" "\n";"#);
    for _ in 0..2 {
        folder.ll1(&["sample", "g.ll1", "-c", "1", "-o", "corpus"]).clean();
    }
    assert_eq!(std::fs::read(folder.path("corpus/sample-0002")).unwrap(), b"\xff\n");
}
