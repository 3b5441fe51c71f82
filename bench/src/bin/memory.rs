//! Counts what an `ll1` parser allocates for itself. It is a binary of its own because counting slows allocation.
//!
//! Given `.lua` files, it measures only `tree` on those.

use std::path::PathBuf;

use ll1_bench::inputs::{Files, SIZE, batch};
use ll1_bench::json::{self, JsonParser, Validator};
use ll1_bench::lua::{self, Lua};
use ll1_bench::stmt::{self, Statements};

fn main() -> Result<(), String> {
    let paths: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let mut files = Files::read(&paths)?;
    if files.lua.len() < paths.len() {
        return Err("usage: memory [FILE.lua...]".to_owned());
    }
    if paths.is_empty() {
        generated();
    }
    lua_trees(&lua::sources(&mut files));
    Ok(())
}

fn lua_trees(sources: &[&[u8]]) {
    let (mut kept, mut peak) = (0, 0);
    for source in sources {
        let mut tree = None;
        let used = allocation_counter::measure(|| tree = Some(Lua::tree(source)));
        (kept, peak) = (kept + used.bytes_current, peak + used.bytes_max);
    }
    let bytes = sources.iter().map(|source| source.len()).sum::<usize>();
    let (kept, peak) = (kept as f64 / bytes as f64, peak as f64 / bytes as f64);
    println!("`tree` keeps {kept:.2} times the {bytes} bytes of Lua, and takes {peak:.2} times at its peak.");
}

fn generated() {
    println!(
        "`kept` is the result. `extra` is the rest: the parser's stacks, and anything its actions free or regrow."
    );
    println!("Extra bytes are the peak less what is kept; with no actions, that is exactly the parser's own peak.");
    println!("For tiny inputs, each figure is the highest of any input.\n");
    println!("{:40}{:>12}{:>13}{:>13}{:>13}", "", "kept blocks", "kept bytes", "extra blocks", "extra bytes");

    let nest = |depth| vec!["[".repeat(depth) + &"]".repeat(depth)];
    let list = |items| vec![format!("[{}0]", "0,".repeat(items))];
    for (name, texts) in [
        ("tiny", batch(json::generate::tiny)),
        ("1 MiB", vec![json::generate::records(SIZE)]),
        ("10 MiB", vec![json::generate::records(10 * SIZE)]),
        ("100 deep", nest(100)),
        ("1,000 deep", nest(1_000)),
        ("list of 100,000", list(100_000)),
        ("list of 1,000,000", list(1_000_000)),
    ] {
        row(&format!("json, {name}"), &texts, |text| JsonParser::parse(text).unwrap());
        row(&format!("json, {name}, no actions"), &texts, |text| Validator::parse(text).unwrap());
    }
    row("stmt, tiny", &batch(stmt::generate::tiny), |text| Statements::parse(text).unwrap());
    for (name, size) in [("1 MiB", SIZE), ("10 MiB", 10 * SIZE)] {
        row(&format!("stmt, {name}"), &[stmt::generate::program(size)], |text| Statements::parse(text).unwrap());
        row(&format!("lua, {name}"), &[lua::generate(size)], |text| Lua::parse(text.as_bytes()).unwrap());
        row(&format!("json tree, {name}"), &[json::generate::records(size)], JsonParser::tree);
    }
}

fn row<'a, T>(name: &str, texts: &'a [String], parse: impl Fn(&'a str) -> T) {
    let mut highest = [0; 4];
    for text in texts {
        let mut result = None;
        let used = allocation_counter::measure(|| result = Some(parse(text)));
        let (blocks, bytes) = (used.count_current, used.bytes_current);
        let figures = [blocks, bytes, used.count_total as i64 - blocks, used.bytes_max as i64 - bytes];
        highest = std::array::from_fn(|at| highest[at].max(figures[at]));
    }
    let [blocks, bytes, extra_blocks, extra_bytes] = highest;
    println!("{name:40}{blocks:12}{bytes:13}{extra_blocks:13}{extra_bytes:13}");
}
