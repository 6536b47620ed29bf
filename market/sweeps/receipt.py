"""A small file in the user's cache folder, which says what code of theirs gave a sweep's rows.

Without it, or where it does not fit, those rows are worked out again before they are trusted.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from market.disk import FilePath
from market.sweeps.columns import IN_ORDER
from market.sweeps.own_code import UNKNOWN, code_fingerprint
from market.sweeps.plan import Plan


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
        own_code = plan.own_code(variant)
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
