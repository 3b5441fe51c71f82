//! `ll1 explain --html`. The tests that need a browser use Chromium. Where it is not on the `PATH` they are skipped,
//! unless `CI` is set.

use std::path::PathBuf;

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

const HOSTILE: &str = r#"
    token any = r"[^ ]+";
    skip " ";
    A -> "</script>" "<script>hacked=1</script>" "</svg><img>" "&amp;" text:any { show("<b>", text) };
"#;
const HOSTILE_INPUT: &str = "</script> <script>hacked=1</script> </svg><img> &amp; \"><img/src=x/onerror=hacked=1>";

fn chromium() -> Option<PathBuf> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let found = folders.iter().flat_map(|folder| names.map(|name| folder.join(name))).find(|path| path.is_file());
    if found.is_none() {
        assert!(std::env::var_os("CI").is_none(), "in CI the tests of the page must run, and they need Chromium");
        eprintln!("skipped: Chromium is not on the PATH");
    }
    found
}

/// Opens `page` with `script` after it, and gives the lines that the script passes to `say`.
fn browse(page: &str, script: &str) -> Option<Vec<String>> {
    let harness = "const said = []; const say = (...words) => said.push(words.join(' | '));";
    let ending = "document.documentElement.innerText = `BEGIN${said.join('§')}END`;";
    let script = format!("{harness} try {{ {script} }} catch (error) {{ say(error); }} {ending}");
    let folder = Folder::new().with("page.html", format!("{page}<script>{script}</script>"));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=1300,900 --user-data-dir=profile --dump-dom";
    let mut browser = folder.command(chromium()?, &flags.split(' ').collect::<Vec<_>>());
    // Chromium's sandbox refuses to start as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path("page.html").metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let output = browser.arg(format!("file://{}", folder.path("page.html").display())).output().unwrap();
    let document = String::from_utf8(output.stdout).unwrap();
    let said = document.split_once("BEGIN").and_then(|(_, rest)| rest.rsplit_once("END"));
    let (said, _) = said.unwrap_or_else(|| panic!("no page: {}", String::from_utf8_lossy(&output.stderr)));
    Some(said.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&").split('§').map(String::from).collect())
}

fn page(grammar: &str, text: &str) -> String {
    Folder::new().piped(&["explain", "-", "--html", "-", "--text", text], grammar).clean()
}

#[test]
fn the_keys_step_and_light_the_cell_in_use() {
    let script = "
        const text = (selector) => [...document.querySelectorAll(selector)].map((one) => one.textContent).join(' ');
        const state = () => ['#count', '#table .current', '#input .current', '#values span', '#move'].map(text);
        const press = (key) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
        for (const keys of ['', 'ArrowLeft', 'ArrowRight '.repeat(6), 'End ArrowRight', 'ArrowLeft '.repeat(3), 'Home']) {
            keys.split(' ').forEach(press);
            say(...state());
        }
        const colour = (selector) => getComputedStyle(document.querySelector(selector)).backgroundColor;
        say(colour('#table td.current') != colour('#table td:not(.current)'));
        [...document.querySelectorAll('#tree .action')].find((node) => node.textContent.endsWith('#1'))
            .dispatchEvent(new MouseEvent('click'));
        say(text('#move'), text('#tree g.current text'), performance.getEntriesByType('resource').length);
        const frame = document.querySelector('#table .frame');
        say(innerWidth, frame.scrollWidth - frame.clientWidth);
    ";
    let Some(said) = browse(&page(crate::CALC, "7 - 8"), script) else { return };
    let first = "step 1 of 17 | intlit Expr Term Expr' | 7 |  | Expr -> Term Expr'";
    let expected = [
        first,
        first,
        "step 7 of 17 | - Expr' - Term #1 Expr' | - | 7 | Expr' -> - Term #1 Expr'",
        "step 17 of 17 |  | EOF | #1(7, 8) | accept",
        "step 14 of 17 |  | EOF | 7 8 | run #1",
        first,
        "true",
        "run #1 | #1 Expr | 0",
        // None of the table is hidden.
        "1300 | 0",
    ];
    assert_eq!(said, expected);
}

#[test]
fn markup_in_the_grammar_and_the_input_stays_text() {
    let page = page(HOSTILE, HOSTILE_INPUT);
    assert_eq!(
        (page.matches("</script>").count(), page.matches("<img").count(), page.matches("<b>").count()),
        (1, 0, 0)
    );
    let script = "
        say(window.hacked === undefined, document.querySelectorAll('img, b').length);
        say(...[...document.querySelectorAll('#input span')].map((token) => token.textContent));
        say(...[...document.querySelectorAll('#written .terminal text')].map((label) => label.textContent.trim()));
        say(document.querySelector('#written svg').getBoundingClientRect().width > 500);
    ";
    let Some(said) = browse(&page, script) else { return };
    let labels = r#""</script>" | "<script>hacked=1</script>" | "</svg><img>" | "&amp;" | any"#;
    assert_eq!(said, ["true | 0", &(HOSTILE_INPUT.replace(' ', " | ") + " | EOF"), labels, "true"]);
}

#[test]
fn the_tree_has_actions_and_an_arrow_for_each_value() {
    let grammar = r#"
        #[deferred] struct G;
        token id = r"[a-z]";
        D: String -> names:Names(ty) ":" ty:id { names + "." };
        Names(ty: &'input str): String -> names:$(id),+ { names.join(ty) };
    "#;
    let page = page(grammar, "x,y:t");
    assert_holds(&page, &[">(ty)</text>", ">#1</text>", "takes [x, y]"]);
    // t to the argument; that, x and y to #2; and #2 to #1.
    assert_eq!(page.matches("class=\"flow\"").count(), 5);
}

#[test]
fn faults_fail_and_still_give_a_page() {
    let folder = Folder::new();
    folder.ll1(&["explain", "clash.ll1", "--as-written", "--html", "page.html"]).says(1, &["error: "]);
    assert_eq!(folder.read("page.html").matches("<td class=\"clash\"").count(), 2);
    assert_holds(&folder.read("page.html"), &["<pre>error: ", "[S, &quot;a&quot;]"]);
    folder.ll1(&["explain", "calc.ll1", "--html", "page.html", "--text", "7 -"]).says(1, &["<text>:1:4"]);
    assert_holds(&folder.read("page.html"), &["missing intlit", "Errors in the input"]);
}

#[test]
fn a_long_input_is_refused() {
    let (folder, text) = (Folder::new(), "1-".repeat(1_000) + "1");
    folder.ll1(&["explain", "calc.ll1", "--html", "page.html", "--text", &text]).says(1, &["2000 tokens"]);
    assert!(!folder.path("page.html").exists());
}
