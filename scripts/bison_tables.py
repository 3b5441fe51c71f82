"""The automaton that bison builds for a grammar, read from its XML report, and a driver for it."""
import re
import subprocess
from xml.etree import ElementTree

STRING = r'"(?:[^"\\\n]|\\.)*"'
# What bison does not know or does not need: directives of grmtools and lemon, and words for a build system to fill in.
FOREIGN = r"(?m)^(%(epp|fallback|avoid_insert|require|expect-unused|expect|expect-rr|define lr\.\S+|actiontype|parse-generics)\b|@\w+@).*"
PIECE = rf"(?s)/\*.*?\*/|//[^\n]*|{STRING}|'(?:[^'\\\n]|\\[^\n]\w*)'|`[^`]*`|."


def for_bison(source):
    """The same grammar without what only goyacc or grmtools can read."""
    declarations, rules, *_ = re.split(r"(?m)^%%", source)
    if re.search(r"(?m)^%grmtools|^\w+\s*->", declarations + rules):
        declarations = re.sub(r"(?s)%grmtools\s*\{.*?\}|%parse-param[^\n]*", "", declarations)
        rules = re.sub(r"(?m)^(\w+)\s*->(?:[^:]|::)*:", r"\1:", without_code(rules))
        # A token's name may stand in quotes, and then needs no declaration.
        quoted = r"""['"]([A-Za-z_]\w+)['"]"""
        declarations = "".join(f"%token {name}\n" for name in re.findall(quoted, rules)) + re.sub(FOREIGN, "", declarations)
        declarations, rules = re.sub(quoted, r"\1", declarations), re.sub(quoted, r"\1", rules)
    if re.search(r"(?m)^package \w+$", declarations):
        declarations = re.sub(r"(?m)^%type[^%]*|^%(left|right|nonassoc)[ \t,]*$", "", declarations)
        rules = without_code(rules)
    return re.sub(FOREIGN, "", declarations) + "%%" + rules


def without_code(rules):
    kept, depth = [], 0
    for piece in re.findall(PIECE, rules):
        depth -= piece == "}"
        kept += [piece] * (depth == 0)
        depth += piece == "{"
    return "".join(kept)


class Refused(Exception):
    """Bison cannot read a grammar."""


class Tables:
    def __init__(self, source, folder, kind):
        (folder / "bison.y").write_text(for_bison(source))
        command = ["bison", "-Wnone", f"-Flr.type={kind}", "--xml=bison.xml", "-o", "bison.out", "bison.y"]
        (folder / "bison.xml").unlink(missing_ok=True)
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if not (folder / "bison.xml").exists():
            raise Refused(run.stderr)
        self.rules, self.terminals, self.states, self.has_conflicts, self.has_useless = {}, [], {}, False, False
        for _, element in ElementTree.iterparse(folder / "bison.xml"):
            if element.tag == "rule":
                self.has_useless |= element.get("usefulness") == "useless-in-grammar"
                self.rules[element.get("number")] = (element.findtext("lhs"), [one.text for one in element.iter("symbol")])
            elif element.tag == "terminal":
                self.terminals.append(element.get("name"))
            elif element.tag == "state":
                self.states[element.get("number")] = self.read_actions(element)
                element.clear()
        self.start, self.end = self.rules["0"][1]
        self.terminals = [name for name in self.terminals if name not in (self.end, "error")]
        self.measure()

    def read_actions(self, state):
        actions = {one.get("symbol"): ("shift", one.get("state")) for one in state.iter("transition")}
        actions |= {one.get("symbol"): None for one in state.iter("error")}
        for reduction in state.iter("reduction"):
            if reduction.get("enabled") == "true":
                actions.setdefault(reduction.get("symbol"), ("reduce", reduction.get("rule")))
            else:
                self.has_conflicts = True
        return actions

    def measure(self):
        """Finds the height of each symbol's lowest tree, and the alternatives that have a tree at all."""
        self.heights, height = dict.fromkeys([*self.terminals, self.end], 0), 0
        while found := {name for name, body in self.rules.values()
                        if name not in self.heights and all(one in self.heights for one in body)}:
            height += 1
            self.heights |= dict.fromkeys(found, height)
        self.alternatives = {}
        for name, body in self.rules.values():
            if all(one in self.heights for one in body):
                self.alternatives.setdefault(name, []).append(body)

    def is_clean(self):
        """Whether every rule is of use, and none derives itself or hides its left recursion behind an empty rule."""
        nullable, rules = set(), list(self.rules.values())
        for _ in rules:
            nullable |= {name for name, body in rules if nullable.issuperset(body)}
        # From a rule to one that can begin it: whether anything stands in front, and whether the rest may be empty.
        edges = {(name, one, at > 0, nullable.issuperset(body[at + 1:]))
                 for name, body in rules for at, one in enumerate(body) if nullable.issuperset(body[:at])}
        for _ in self.alternatives:
            edges |= {(a, d, hidden or further, alone and still) for a, b, hidden, alone in edges
                      for c, d, further, still in edges if b == c}
        return not self.has_useless and not any(a == b and (hidden or alone) for a, b, hidden, alone in edges)

    def derive(self, rng):
        """A random sentence of the rules, whatever precedence and conflicts leave of it."""
        sentence, pending, fuel = [], [self.start], rng.randint(1, 150)
        while pending:
            symbol, fuel = pending.pop(), fuel - 1
            if symbol not in self.alternatives:
                sentence += [symbol] if symbol != self.end else []
                continue
            is_lower = lambda body: all(self.heights[one] < self.heights[symbol] for one in body)
            is_free = fuel > 0 and rng.random() < 0.8
            pending += reversed(rng.choice([body for body in self.alternatives[symbol] if is_free or is_lower(body)]))
        return sentence

    def parse(self, sentence, leaf, rule_name):
        """The tree as a flat list of `(`, names, leaves and `)`, or None if the sentence is refused."""
        states, trees, at = ["0"], [], 0
        # Some conflicts leave bison reducing for ever.
        for _ in range(1000 * (len(sentence) + 1)):
            symbol, actions = sentence[at] if at < len(sentence) else self.end, self.states[states[-1]]
            match actions.get(symbol, actions.get("$default")):
                case None:
                    return None
                case "reduce", "accept":
                    return trees[0]
                case "shift", state:
                    states.append(state)
                    trees.append([] if symbol == self.end else [leaf(symbol)])
                    at += 1
                case "reduce", number:
                    name, body = self.rules[number]
                    kept = len(trees) - len(body)
                    children = [word for tree in trees[kept:] for word in tree]
                    trees[kept:] = [[] if "@" in name else ["(", rule_name(name), *children, ")"]]
                    del states[kept + 1:]
                    states.append(self.states[states[-1]][name][1])
        return None
