"""A sweep never resumes from rows that the user's code would no longer give."""

import os
import subprocess
import sys
import threading
from functools import partial

import pytest

from market import Cutoff, MarketError, Policy, random_market, sweep
from market.sweeps.receipt import UNKNOWN, code_fingerprint

# On these markets the first run has no rank above 12, so a sample of one cannot tell 18 from 12.
GRID = {"size": 20, "runs": 12, "seed": 4, "jobs": 1}
WAYS = {
    "constant": "def f(r): return int(worst(r) > ?)",
    "global": "LIMIT = ?\ndef f(r): return int(worst(r) > LIMIT)",
    "closure": "f = (lambda limit: lambda r: int(worst(r) > limit))(?)",
    "default": "def f(r, limit=?): return int(worst(r) > limit)",
    "helper": "def bad(n): return n > ?\ndef f(r): return sum(bad(n) for n in [worst(r)])",
    "cached": "@cache\ndef limit(): return ?\ndef f(r): return int(worst(r) > limit())",
    "partial": "f = partial(lambda limit, r: int(worst(r) > limit), ?)",
    "array": "L = np.array([?])\ndef f(r): return int(worst(r) > L[0])",
    "table": "L = pd.DataFrame({'a': [?]})\ndef f(r): return int(worst(r) > L.a[0])",
    "query": "N = ?\ndef f(r): return len(pd.DataFrame({'n': [worst(r)]}).query('n > @N'))",
    "fields": "class C:\n __own__ = [?]\ndef f(r): return int(worst(r) > C.__own__[0])",
    "set": "OK = {str(n) for n in range(? + 1)}\ndef f(r): return int(str(worst(r)) not in OK)",
    "class": "class C:\n limit = ?\n def g(s, r): return int(worst(r) > s.limit)\nf = C().g",
    "dataclass": "@dataclass\nclass C:\n n: int\nc = C(?)\ndef f(r): return int(worst(r) > c.n)",
}
PRELUDE = """
from dataclasses import dataclass
from functools import cache, partial
import numpy as np, pandas as pd
def worst(r): return r.pair_ranks["men"].max()
"""


def source(way, limit):
    return PRELUDE + WAYS[way].replace("?", str(limit))


def measure(way, limit):
    names = {"__name__": __name__}
    exec(source(way, limit), names)
    return {"bad": names["f"]}


def test_the_first_market_does_not_show_the_edit():
    rows = sweep(**GRID, measures=measure("constant", 12))
    assert rows.bad[rows.run == 0].sum() == 0 < rows.bad.sum()


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_is_noticed(way, tmp_path):
    out = tmp_path / "rows.csv"
    sweep(**GRID, measures=measure(way, 18), out=out)
    saved = out.read_bytes()
    assert code_fingerprint([measure(way, 18)]) != UNKNOWN
    with pytest.raises(MarketError, match=r"bad under da .* was 0, and now comes to 1"):
        sweep(**GRID, measures=measure(way, 12), out=out)
    assert out.read_bytes() == saved


def test_the_same_code_has_the_same_fingerprint_in_any_process(tmp_path):
    script = "from market.sweeps.receipt import code_fingerprint\n"
    script += "".join(f"{source(way, 18)}\nprint(code_fingerprint([f]))\n" for way in WAYS)
    printed = []
    for hash_seed, comment in (("1", ""), ("2", "# a comment\n")):
        (tmp_path / "script.py").write_text(comment + script)
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        printed.append(
            subprocess.check_output([sys.executable, tmp_path / "script.py"], env=environment)
        )
    assert printed[0] == printed[1]
    assert len(set(printed[0].split())) == len(WAYS)


@pytest.mark.parametrize(
    "code", ["import limits\ndef f(): return limits.MOST", "def f():\n from limits import MOST"]
)
def test_an_edit_in_another_module_is_noticed(code, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    fingerprints = set()
    for most in ("18", "9", "18"):
        (tmp_path / "limits.py").write_text(f"MOST = {most}")
        names = {}
        exec(code, names)
        fingerprints.add(code_fingerprint([names["f"]]))
        del sys.modules["limits"]
    assert len(fingerprints) == 2


@pytest.mark.parametrize(
    "reading",
    ["eval('N')", "globals()['N']", "sys.modules['limits'].N", "int.__subclasses__()[-1].N"],
)
def test_code_that_finds_names_as_it_runs_is_never_vouched_for(reading):
    assert code_fingerprint([eval(f"lambda: {reading}")]) == UNKNOWN


def test_an_edit_to_a_market_function_is_noticed(tmp_path):
    def draw(big, seed):
        return random_market(9 if seed == big else 8, seed=seed)

    seeds = sweep(market=partial(draw, 0), runs=3, jobs=1, out=tmp_path / "a.csv").seed
    with pytest.raises(MarketError, match="a different experiment"):
        sweep(market=partial(draw, int(seeds.iloc[-1])), runs=3, jobs=1, out=tmp_path / "a.csv")


def test_an_edit_to_a_policy_is_noticed(tmp_path):
    class Late(Policy):
        start = 99

        def preempt(self, woman):
            return Cutoff(woman.cutoff) if woman.round >= self.start else None

    rounds = sweep(**GRID, policies=Late(), out=tmp_path / "rows.csv").rounds
    Late.start = rounds[0] + 1  # so the first market is as it was
    with pytest.raises(MarketError, match="a different experiment"):
        sweep(**GRID, policies=Late(), out=tmp_path / "rows.csv")


@pytest.fixture
def markets_drawn(monkeypatch):
    seeds = []

    def counting(**setting):
        seeds.append(setting["seed"])
        return random_market(**setting)

    monkeypatch.setattr("market.sweeps.markets.random_market", counting)
    return seeds


def test_only_changed_code_is_checked_in_full_and_only_once(markets_drawn, tmp_path):
    out = tmp_path / "rows.csv"
    expected = sweep(**GRID, measures=measure("constant", 18))
    for way, drawn in [("constant", 12), ("constant", 1), ("global", 12), ("global", 1)]:
        markets_drawn.clear()
        assert sweep(**GRID, measures=measure(way, 18), out=out).equals(expected)
        assert len(markets_drawn) == drawn
    markets_drawn.clear()
    sweep(**GRID | {"runs": 13}, measures=measure("global", 18), out=out)
    assert len(markets_drawn) == 2


def test_what_cannot_be_looked_into_is_checked_every_time(markets_drawn, tmp_path):
    lock = threading.Lock()
    for _ in range(2):
        sweep(**GRID, measures={"locked": lambda _: lock.locked()}, out=tmp_path / "rows.csv")
    assert len(markets_drawn) == 24


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("receipt", ["missing", "damaged", "another file's"])
def test_rows_with_no_receipt_of_their_own_are_checked(receipt, jobs, receipts, tmp_path):
    out, other = tmp_path / "rows.csv", tmp_path / "other.csv"
    sweep(**GRID, measures=measure("constant", 18), out=other)
    sweep(**GRID, measures=measure("constant", 12), out=out)
    out.write_bytes(other.read_bytes())
    for path in receipts.iterdir():
        if receipt == "missing":
            path.unlink()
        elif receipt == "damaged":
            path.write_text('{"length": 3')
    with pytest.raises(MarketError, match="now comes to 1"):
        sweep(**GRID | {"jobs": jobs}, measures=measure("constant", 12), out=out)
