"""A small file in the user's cache folder, which says what code of theirs gave a sweep's rows.

Without it, or where it does not fit, those rows are worked out again before they are trusted.
"""

import copyreg
import dis
import hashlib
import inspect
import json
import os
import re
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, BinaryIO

from market.disk import FilePath
from market.sweeps.columns import IN_ORDER
from market.sweeps.plan import Plan

UNKNOWN = "unknown"  # the fingerprint of what cannot be looked into, such as an open file
_PLAIN = (type(None), bool, int, float, complex, str)
_FIND_NAMES_AS_THEY_RUN = {
    *("eval", "exec", "globals"),
    *("import_module", "__import__", "modules", "__subclasses__"),
}
_BOOKKEEPING = {  # what Python itself keeps in a class or a module
    *("__dict__", "__weakref__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"),
    *("__annotations__", "__builtins__", "__cached__", "__file__", "__loader__", "__spec__"),
    *("__path__", "__warningregistry__"),
}


class Receipt:
    """It has a fingerprint for each variant, and the length and hash of the rows that they gave."""

    def __init__(self, rows_path: FilePath, plan: Plan) -> None:
        name = hashlib.sha256(os.fsencode(os.path.realpath(rows_path))).hexdigest()
        self._path = _folder() / f"{name}.json"
        # These are taken before anything runs, since running may change what a function remembers.
        self._fingerprints = _fingerprints(plan)
        self._unchanged: set[str] = set()  # those fingerprints that the saved receipt has too
        self._length = 0
        self._digest = hashlib.sha256()

    def read(self, rows_file: BinaryIO) -> None:
        """Take in the saved receipt, if there is one and it is for these very rows."""
        with suppress(OSError, ValueError, LookupError, TypeError):  # it is missing or damaged
            saved = json.loads(self._path.read_bytes())
            rows_file.seek(0)
            covered = rows_file.read()[: saved["length"]]
            if hashlib.sha256(covered).hexdigest() == saved["sha256"]:
                self._unchanged = set(saved["fingerprints"]) - {UNKNOWN}
                self._length = len(covered)

    def vouches_for(self, variant_index: int, end: int) -> bool:
        """Whether the row that ends at this byte is known to come from today's code."""
        if variant_index not in self._fingerprints:
            return True
        return self._fingerprints[variant_index] in self._unchanged and end <= self._length

    def renew(self, rows_file: BinaryIO) -> None:
        """Vouch for all that the file holds, now that it has been checked."""
        if not self._fingerprints:
            return
        self._length = 0
        rows_file.seek(0)
        self.extend(rows_file.read())

    def extend(self, lines: bytes) -> None:
        """Vouch also for lines that have just been added to the file."""
        if not self._fingerprints:
            return
        self._length += len(lines)
        self._digest.update(lines)
        receipt = {
            "fingerprints": list(self._fingerprints.values()),
            "length": self._length,
            "sha256": self._digest.hexdigest(),
        }
        with suppress(OSError):  # the rows are safe without it
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text(json.dumps(receipt), encoding="ascii")


def _fingerprints(plan: Plan) -> dict[int, str]:
    """Return a fingerprint for each variant that has code of the user's, by its index."""
    by_names: dict[tuple[str, str], str] = {}  # variants that differ only in options share one
    by_index = {}
    for index, variant in enumerate(plan.variants):
        own_code = [thing for thing in plan.code_of(variant) if not _is_ours(thing)]
        if not own_code:
            continue
        names = (variant.cells["policy"], variant.cells.get("strategy", IN_ORDER))
        if names not in by_names:
            by_names[names] = code_fingerprint([list(names), own_code])
        by_index[index] = by_names[names]
    return by_index


def _folder() -> Path:
    cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(cache or os.path.expanduser("~/.cache")) / "matching-market" / "receipts"


# A fingerprint follows a function to its defaults, the values that it closes over and the globals
# that it names, and on from those. It may change needlessly: that costs only the time to check the
# saved rows. Pickle would not do, since it saves a module's function by name alone.


def code_fingerprint(things: list[object]) -> str:
    """Return a code for these objects and all that they refer to, or UNKNOWN."""
    digest = hashlib.sha256()
    to_visit: list[object] = [things]
    seen: dict[int, tuple[int, object]] = {}  # it keeps each thing alive, so that no id is reused
    try:
        while to_visit:
            thing = to_visit.pop()
            if type(thing) in _PLAIN:
                digest.update(f"{thing!a},".encode())
            elif type(thing) in (bytes, bytearray):
                digest.update(hashlib.sha256(thing).digest())  # type: ignore[arg-type]
            elif id(thing) in seen:
                digest.update(f"again {seen[id(thing)][0]},".encode())
            else:
                if type(thing) is not tuple:  # Python shares equal tuples, or not, as it likes
                    seen[id(thing)] = (len(seen), thing)
                parts = _parts(thing)
                digest.update(f"{type(thing).__name__} of {len(parts)},".encode())
                to_visit += parts
    except Exception:  # an object may refuse to be taken apart with any error
        return UNKNOWN
    return digest.hexdigest()


def _parts(thing: Any) -> list[object]:
    """Return what an object consists of. A library's modules and classes are only named."""
    if type(thing) in (list, tuple):
        return list(thing)
    if type(thing) in (set, frozenset):
        return sorted(thing, key=repr)  # their own order changes from one process to the next
    if type(thing) in (dict, MappingProxyType):
        return list(thing.items())
    if isinstance(thing, ModuleType):
        return [thing.__name__] if _is_library(thing.__name__) else _members(thing)
    if isinstance(thing, type):
        if _is_library(thing.__module__):
            return [thing.__module__, thing.__qualname__]
        return [thing.__name__, thing.__bases__, *_members(thing)]
    if isinstance(thing, FunctionType):
        return [thing.__qualname__] if _is_ours(thing) else _parts_of_function(thing)
    if isinstance(thing, CodeType):  # without its lines' numbers, so that comments do not count
        return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, cached_property):
        return [thing.func]
    if isinstance(thing, staticmethod | classmethod):
        return [thing.__func__]
    return _as_pickled(thing)


def _parts_of_function(function: FunctionType) -> list[object]:
    closed_over = [cell.cell_contents for cell in function.__closure__ or ()]
    defaults = [function.__defaults__, function.__kwdefaults__]
    parts = [function.__code__, closed_over, defaults, vars(function)]
    if not _is_library(function.__globals__.get("__name__", "")):
        parts += _named_by(function.__code__, function.__globals__)
    return parts


def _named_by(code: CodeType, its_globals: dict[str, Any]) -> Iterator[object]:
    """Yield the globals that some code reads, and the modules that it imports."""
    if _FIND_NAMES_AS_THEY_RUN.intersection(code.co_names):
        raise LookupError("there is no telling what it reads")
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield its_globals.get(instruction.argval)  # None for a built-in, such as `len`
        elif instruction.opname == "IMPORT_NAME":
            yield import_module(instruction.argval)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):  # a function or a comprehension within it
            yield from _named_by(constant, its_globals)
        elif isinstance(constant, str):  # pandas finds a global in table.query("rank > @LIMIT")
            yield [its_globals.get(name) for name in re.findall(r"@(\w+)", constant)]


def _members(owner: type | ModuleType) -> list[object]:
    """Return what a class or a module defines, without Python's own bookkeeping."""
    return [member for member in vars(owner).items() if member[0] not in _BOOKKEEPING]


def _as_pickled(thing: object) -> list[object]:
    """Return the recipe by which pickle would rebuild an object."""
    reduce = copyreg.dispatch_table.get(type(thing))
    recipe = reduce(thing) if reduce else thing.__reduce_ex__(4)
    if isinstance(recipe, str):  # only a name, as for a function with a cache round it
        return [recipe, getattr(thing, "__wrapped__", None)]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _is_ours(thing: object) -> bool:
    """Whether this is a built-in function or policy, or one of those within a progress bar."""
    if not isinstance(thing, FunctionType):
        return type(thing).__module__.startswith("market.")
    home = thing.__globals__.get("__name__", "")  # not `__module__`, which a wrapper borrows
    if home == "contextlib":
        return _is_ours(inspect.unwrap(thing))
    return bool(home.startswith("market."))


def _is_library(module_name: str) -> bool:
    """Whether a module is Python's own, ours, or an installed one, and so not the user's."""
    if module_name in sys.builtin_module_names or module_name.partition(".")[0] == "market":
        return True
    file = getattr(sys.modules.get(module_name), "__file__", None)
    if file is None or module_name == "__main__":  # as in a notebook
        return False
    return any(Path(file).is_relative_to(folder) for folder in _library_folders())


@cache
def _library_folders() -> list[str]:
    return [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
