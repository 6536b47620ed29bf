"""Tries each of the package's regular expressions on long runs of text.

Run as a script, it prints each pattern's name before trying it, and exits if one hangs.
"""

import ast
import faulthandler
import re
import time
from collections import defaultdict
from contextlib import suppress
from importlib import import_module
from itertools import product
from pathlib import Path
from re import _compiler, _parser
from typing import NamedTuple

import market
from market.coursework.answers.pair_text import Answer
from market.coursework.answers.sentences import Names

PACKAGE = Path(market.__file__).parent
METHODS = {"match", "fullmatch", "search", "findall", "finditer", "split", "sub", "subn"}
CHARACTERS = " \t\na1A_.,;:-=>()[]{}|*\\\"'#/+$\0"
PIECES = [*CHARACTERS, "a ", "1 ", "a,", ", ", "- ", "a1", " \t", '\\"', "\0 ", "\0, ", "\0 and "]
ENDS = ("", "\x01\n\x01")  # the second fails even a pattern that ends in .*
SHORT = 2_000
LONG = 300_000  # a linear pattern takes milliseconds on this, and a quadratic one minutes
HANG = 20  # seconds

# These are handed to a function that calls `fullmatch`, which the source does not show.
MATCHED_WHOLE = ("COMMA_LINK", "LOOSE_LINK", "_WITH_ARROW", "_WITH_EQUALS", "_WITH_SPACE")


class Use(NamedTuple):
    """A pattern, and whether it is tried at the start of a text, on all of it, or everywhere."""

    where: str
    pattern: re.Pattern
    method: str

    def run(self, text):
        getattr(self.pattern, "findall" if self.method == "search" else self.method)(text)


def sources():
    """Return the parsed source of each module that may have a pattern."""
    trees = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if re.search(r"^import re$|^from re |\bphrases\b", source, re.MULTILINE):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            trees[import_module(name.removesuffix(".__init__"))] = ast.parse(source)
    return trees


def uses():
    """Return every pattern that a module holds, that a call spells out, or that is built later."""
    trees = sources()
    names = built_at_run_time()
    for module in trees:
        for name, value in vars(module).items():
            for pattern in _patterns_in(value):
                names.setdefault(pattern, f"{module.__name__}.{name}")

    methods = defaultdict(set)
    for pattern, name in names.items():
        if name.endswith(MATCHED_WHOLE):
            methods[pattern].add("fullmatch")
    for module, tree in trees.items():
        for node in ast.walk(tree):
            with suppress(NameError, AttributeError):  # it is made of a function's variables
                pattern, method = _use_at(node, vars(module))
                if isinstance(pattern, re.Pattern):
                    names.setdefault(pattern, f"{module.__name__}, line {node.lineno}")
                    if method != "compile":
                        methods[pattern].add(method if method.endswith("match") else "search")
    return [
        Use(where, pattern, method)
        for pattern, where in names.items()
        for method in sorted(methods[pattern] or {"search"})
    ]


def built_at_run_time():
    """Return an example of each pattern that is made from a market's names or a separator."""
    example = market.Market({"a": [], "a1": [], "a a": []}, {"1": [], "a-a": []})
    return {
        Names(example)._pattern: "market.coursework.answers.sentences",
        Answer(example, "")._any_name: "market.coursework.answers.pair_text",
        re.compile(r'((?<![^,\n]) *+"(?:[^"]++|"")*+")(?:[ \xa0]++(?=,|\n|$))?'): (
            "market.files.grids.delimited"
        ),
        re.compile(r"[,]\S|\s[,]"): "market.files.grids.delimited",
        re.compile(r"(?<![^\W\d_])(?:a\w*)(?![^\W\d_])"): "market.files.grids.headers",
        re.compile(r"(?<![^\W_])a[\W_]{0,20}a1(?![^\W_])[.?:)]*"): "market.coursework.sheet_text",
        re.compile(r"(a\ a|a)"): "market.presentation.text.markup",
    }


def modules_that_build_patterns():
    """Return the modules in which a function makes a pattern from its variables."""
    found = set()
    for module, tree in sources().items():
        for node in ast.walk(tree):
            if _is_call_of(node, METHODS | {"compile"}):
                try:
                    _value(node.args[0], vars(module))
                except NameError:
                    found.add(module.__name__)
    return found


def _patterns_in(value):
    if isinstance(value, re.Pattern):
        yield value
    elif isinstance(value, tuple | list):
        for item in value:
            yield from _patterns_in(item)
    elif isinstance(value, dict) and "__name__" not in value:
        yield from _patterns_in([*value.keys(), *value.values()])


def _is_call_of(node, functions):
    return isinstance(node, ast.Call) and ast.unparse(node.func) in {f"re.{f}" for f in functions}


def _value(expression, scope):
    return eval(ast.unparse(expression), dict(scope))


def _use_at(node, scope):
    """Return the pattern and the method of `re.split(",", text)` or of `_COMMA.split`."""
    if _is_call_of(node, METHODS):
        return re.compile(_value(node.args[0], scope)), node.func.attr
    if _is_call_of(node, {"compile"}):
        return re.compile(*(_value(argument, scope) for argument in node.args)), "compile"
    is_a_method = isinstance(node, ast.Attribute) and node.attr in METHODS
    if is_a_method and isinstance(node.value, ast.Name | ast.Attribute):
        return _value(node.value, scope), node.attr
    return None, None


def runs(pattern):
    """Return pairs of a start, and a piece to repeat after it.

    The starts lead to each loop in the pattern. The pieces are what a loop takes, and the starts
    themselves, since a search begins again at each of them.
    """
    loops = []
    whole = _example(_parser.parse(pattern.pattern, pattern.flags), "", loops)
    if not loops:
        return []
    pairs = {("", piece) for piece in [*PIECES, whole, whole[:-1]]}
    for start, bodies in loops:
        pairs |= {("", start), ("", start + " "), ("", start + bodies[0])}
        pairs |= {(start, piece) for piece in [*bodies, start, start[-1:], "a ", "1 "]}
    return sorted((start, piece) for start, piece in pairs if piece)


def _example(items, before, loops):
    """Return a short text that a parsed pattern matches. Note each loop, with what leads to it."""
    text = ""
    for operation, argument in items:
        kind = str(operation)
        if kind.endswith("_REPEAT"):
            least, most, body = argument
            once = _example(body, before + text, loops)
            if most > 100:
                bodies = [once, *_characters(body[0])] if len(body) == 1 else [once]
                loops.append((before + text, bodies))
                loops.append((before + text + once, bodies))
            text += once * least
        elif kind == "BRANCH":
            examples = [_example(branch, before + text, loops) for branch in argument[1]]
            text += examples[-1]
        elif kind == "SUBPATTERN":
            text += _example(argument[-1], before + text, loops)
        elif kind == "ATOMIC_GROUP":
            text += _example(argument, before + text, loops)
        elif kind in ("ASSERT", "ASSERT_NOT"):
            direction, body = argument
            example = _example(body, before + text, loops)
            if kind == "ASSERT" and direction < 0 and not before + text:
                text += example
        elif kind == "GROUPREF":
            text += (before + text)[-1:]
        elif kind == "LITERAL":
            text += chr(argument)
        else:
            text += "".join(_characters((operation, argument))[:1])
    return text


def _characters(item):
    """Return those of our characters that one item of a parsed pattern takes, a letter first."""
    if str(item[0]) not in ("IN", "ANY", "NOT_LITERAL"):
        return []
    one = _compiler.compile(_parser.SubPattern(_parser.State(), [item]))
    taken = [char for char in "a1" + CHARACTERS if one.fullmatch(char)]
    return taken or [chr(code) for code in range(0x3000) if one.fullmatch(chr(code))][:1]


def try_long_runs(use):
    """Find the runs that cost a pattern most when they are short, and then make them long."""

    def text(run, length):
        (start, piece), end = run
        return start + piece * (length // len(piece)) + end

    def cost(run):
        before = time.thread_time()
        use.run(text(run, SHORT))
        return time.thread_time() - before

    dearest = sorted(product(runs(use.pattern), ENDS), key=cost)[-3:]
    for run in dearest:
        print(use.where, use.method, ascii(run), flush=True)
        use.run(text(run, LONG))


if __name__ == "__main__":
    for use in uses():
        print(use.where, use.method, flush=True)
        faulthandler.dump_traceback_later(HANG, exit=True)
        try_long_runs(use)
