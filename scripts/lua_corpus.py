"""What the Lua scripts share: the files, their tokens, and the verdicts of luac and of the example."""
import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ["lua-penlight", "luarocks", "lua-check"]
INSTALL = "apt-get install lua5.4 " + " ".join(PACKAGES)

LEXEME = re.compile(
    rb"""(?P<skip> \A\#[^\n]* | \s+ | --\[(?P<a>=*)\[.*?\](?P=a)\] | --[^\r\n]* )
       | \[(?P<b>=*)\[.*?\](?P=b)\] | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*'
       | 0[xX](?:[pP][+-]|[\w.])* | \.?\d(?:[eE][+-]|[\w.])* | \w+
       | \.\.\.? | [=~<>]= | << | >> | // | :: | .""",
    re.VERBOSE | re.DOTALL,
)

# luac's checks of meaning and its limits. It stops at the first, so the syntax of such a file is undecided.
NOT_SYNTAX = re.compile(
    rb"\Aluac5\.4: (stdin:\d+: )?(break outside|no visible label|label '\w+' already defined|<goto \w+> at line"
    rb"|cannot use '\.\.\.' outside|attempt to assign to const|multiple to-be-closed|too many"
    rb"|function or expression needs too many|control structure too long|(error in error handling|C stack overflow))"
)
VALID, INVALID, UNDECIDED = "valid", "invalid", "undecided"


def arguments(description):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help=f"default: the .lua files of {', '.join(PACKAGES)}")
    parser.add_argument("--mutants", type=int, default=5, help="of each kind, for each file (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    parser.add_argument("--binary", type=Path, help="the lua example, already built (default: build it)")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the files that go wrong here")
    return parser


def corpus(options):
    """Each file's path and content."""
    if not shutil.which("luac5.4"):
        sys.exit(f"luac5.4 is missing: {INSTALL}")
    try:
        paths = options.files or packaged_files()
        return [(path, path.read_bytes()) for path in paths]
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}\nname some Lua files, or: {INSTALL}")


def packaged_files():
    listed = subprocess.check_output(["dpkg", "-L", *PACKAGES], text=True).splitlines()
    return sorted({Path(line).resolve() for line in listed if line.endswith(".lua") and Path(line).is_file()})


def example(options):
    """The path of the lua example."""
    if options.binary:
        return options.binary.resolve()
    command = ["cargo", "build", "--quiet", "--example", "lua", "--message-format=json-render-diagnostics"]
    build = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if build.returncode:
        sys.exit("the lua example does not build")
    return next(filter(None, (json.loads(line).get("executable") for line in build.stdout.splitlines())))


def tokens(source):
    """The start and end of each token."""
    return [match.span() for match in LEXEME.finditer(source) if match["skip"] is None]


def splice(source, start, end, text=b""):
    """Puts text in place of a range, with spaces so that no two tokens run together."""
    return b" ".join([source[:start], text, source[end:]])


def luac(source):
    """luac's verdict on the syntax, and its message."""
    run = subprocess.run(["luac5.4", "-p", "-"], input=source, capture_output=True, timeout=60)
    verdict = VALID if run.returncode == 0 else UNDECIDED if NOT_SYNTAX.match(run.stderr) else INVALID
    return verdict, run.stderr.decode(errors="replace").strip()


def errors(binary, source):
    """The errors that the example prints, or None if it crashes, hangs or gives the wrong status."""
    try:
        run = subprocess.run([binary, "-"], input=source, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        return None
    found = re.split(r"^(?=error)", run.stderr.decode(errors="replace"), flags=re.MULTILINE)[1:]
    return found if run.returncode == (1 if found else 0) else None


def keep(options, name, source):
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
        (options.keep / name).write_bytes(source)
