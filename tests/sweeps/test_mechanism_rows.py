"""TTC, EADA and serial dictatorship in a sweep: they have pairs and ranks, but no counts."""

import csv
import math
import statistics
from functools import partial

import pandas as pd
import pytest
from scipy import stats

from market import (
    ADA,
    Costs,
    Market,
    MarketError,
    Strategy,
    assign,
    cheapest_by_price,
    compare,
    example,
    final_pairs_curve,
    plots,
    price_sweep,
    random_market,
    random_wage_market,
    ratio_of_means,
    read_sweep,
    resample,
    simulate,
    summarize,
    sweep,
    tune,
)
from market.simulation.records.counts import COUNTS
from market.sweeps.candidates import name_own_policies
from market.sweeps.variants import MECHANISM_NAMES

MECHANISMS = ["ttc", "eada", "serial"]
POLICIES = ["da", "ada", "boston"]
REMARK = "TTC, EADA and Serial have no messages or rounds to count"
SCHOOLS = ("--size", 9, "--women", 3, "--capacity", 3, "--runs", 4, "--jobs", 1)
small_sweep = partial(sweep, 9, women=3, capacity=3, runs=4, jobs=1, engine="agents")


class CalledTTC(ADA):
    name = "ttc"


@pytest.fixture(scope="module")
def rows():
    return small_sweep(
        correlation=[0, 1],  # at 1, TTC and EADA have DA's pairs
        policies=["ttc", *POLICIES, "eada", "serial"],
        measures=["unmatched", "blocking_pairs"],
        curves=True,
    )


def mean_rank_by_hand(market, pairs):
    return statistics.mean(list(market.men[man]).index(woman) + 1 for man, woman in pairs)


def blocking_pairs_by_hand(market, pairs):
    """Count them in a market where everybody is placed and every school is full."""
    count = 0
    for student, own_school in pairs:
        choices = list(market.men[student])
        for school in choices[: choices.index(own_school)]:
            priority = list(market.women[school]).index
            worst_admitted = max(priority(other) for other, at in pairs if at == school)
            count += priority(student) < worst_admitted
    return count


def test_a_row_is_what_assign_gives_on_its_market(rows):
    of_mechanisms = rows[rows.policy.isin(MECHANISMS)]
    assert len(of_mechanisms) == 24
    for row in of_mechanisms.itertuples():
        market = random_market(9, 3, capacity=3, correlation=row.correlation, seed=row.seed)
        pairs = assign(market, row.policy, seed=row.seed).pairs
        assert row.men_rank == pytest.approx(mean_rank_by_hand(market, pairs), abs=1e-4)
        assert row.blocking_pairs == blocking_pairs_by_hand(market, pairs)
        assert (row.pairs, row.unmatched, row.finished, row.format) == (9, 0, True, 3)
    assert of_mechanisms[[*COUNTS, "met", "ends_like_da"]].isna().all(axis=None)


def test_resamples_are_assigned_alike_in_other_processes():
    original = example("gusfield-irving-8x8")
    rows = sweep(market=original, policies=["serial", "ttc"], runs=3, jobs=2, timed=True)
    for row in rows.itertuples():
        market = resample(original, row.seed)
        pairs = assign(market, row.policy, seed=row.seed).pairs
        assert row.men_rank == pytest.approx(mean_rank_by_hand(market, pairs), abs=1e-4)


def test_measures_get_the_assignment_and_find_nobody_worse_off_under_eada():
    def changes(outcome):
        assert outcome.mechanism == "eada"
        under_da = simulate(outcome.market, "da")
        gains = under_da.pair_ranks["men"] - outcome.pair_ranks["men"]
        return (gains > 0).sum(), (gains < 0).sum()

    rows = sweep(8, policies="eada", measures={("gain", "lose"): changes}, runs=6, jobs=1)
    assert rows.gain.sum() > 0
    assert rows.lose.sum() == 0
    with pytest.raises(MarketError, match=r"The measure slow failed at .* policy ttc.*'rounds'"):
        small_sweep(policies=["da", "ttc"], measures={"slow": lambda result: result.rounds})


def test_summaries_have_ranks_but_no_counts(rows):
    notes = []
    summary = summarize(rows, report=notes.append).set_index(["correlation", "policy"])
    assert notes == [f"Note: {REMARK}."]
    assert set(summary.markets) == {4}
    assert summary.loc[0, "rounds"].isna().to_dict() == {
        name: name in MECHANISMS for name in MECHANISMS + POLICIES
    }

    ranks = rows[rows.correlation == 0].pivot(index="seed", columns="policy", values="men_rank")
    gaps = summarize(rows, baseline="Serial").set_index(["correlation", "policy"])
    assert gaps.men_rank[0, "da"] == pytest.approx((ranks.da - ranks.serial).mean())
    assert gaps[list(COUNTS)].isna().all(axis=None)

    pooled = summarize(rows, "proposals", by="men")
    of_policies = rows[rows.policy.isin(POLICIES)]
    assert pooled.proposals[0] == pytest.approx(of_policies.proposals.mean())

    on_one_market = of_policies.proposals.head(1)
    assert ratio_of_means(on_one_market, on_one_market) == pytest.approx((1, math.nan), nan_ok=True)


@pytest.mark.parametrize("costs", [Costs(), Costs(unmatched=5, blocking=100)])
def test_mechanisms_are_never_priced_and_change_no_other_price(rows, costs):
    rows = rows.drop(index=0)  # TTC lacks a market, which must not be lost to the policies
    priced = price_sweep(rows, costs)
    unpriced = priced[priced.policy.isin(MECHANISMS)]
    assert len(unpriced) == 6
    assert unpriced.filter(regex="cost|break_even|saved|useful|wasted").isna().all(axis=None)
    assert not unpriced[["comparable", "cheapest"]].any(axis=None)

    alone = price_sweep(rows[rows.policy.isin(POLICIES)], costs)
    beside = priced[priced.policy.isin(POLICIES)].reset_index(drop=True)
    pd.testing.assert_frame_equal(beside, alone, check_dtype=False)
    assert set(cheapest_by_price(rows, [0, 9], costs).policy) <= set(POLICIES)
    assert cheapest_by_price(rows[rows.policy == "eada"], [1], costs).policy.isna().all()


def key_of(figure):
    (key,) = [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    return [text.get_text() for text in key.texts]


def test_plots_of_ranks_show_mechanisms(rows):
    one_setting = rows[rows.correlation == 0]
    means = plots.means(one_setting, "men_rank")
    assert means.axes[0].get_xlabel() == "policy"
    for figure in (means, plots.relation(one_setting, "men_rank")):
        assert {"TTC", "EADA", "Serial"} <= set(key_of(figure))

    of_ranks, of_rounds = plots.means(rows, ["men_rank", "rounds"], x="correlation").axes
    assert (len(of_ranks.lines), len(of_rounds.lines)) == (6, 3)


@pytest.mark.parametrize(
    "name", ["means", "distributions", "relation", "final_pairs", "frontier", "cost_map"]
)
def test_plots_of_counts_leave_mechanisms_out_and_say_so(rows, name):
    plot = getattr(plots, name)
    if name != "cost_map":
        rows = rows[rows.correlation == 1]
    figure = plot(rows)
    key = " ".join(key_of(figure)).lower()
    assert not any(mechanism in key for mechanism in MECHANISMS)
    small_print = " ".join(text.get_text() for text in figure.texts)
    assert REMARK in " ".join(small_print.split())
    with pytest.raises(MarketError, match=REMARK):
        plot(rows[rows.policy.isin(MECHANISMS)])


def test_a_mechanism_has_no_curve(rows):
    with pytest.raises(MarketError, match="TTC has no messages"):
        final_pairs_curve(rows.query("policy == 'ttc' and correlation == 0"))


def test_a_file_has_blanks_beside_whole_numbers_and_resumes(tmp_path):
    path = tmp_path / "rows.csv"
    run = partial(small_sweep, policies={"da": "da", "cycles": "TTC"})
    rows = run(out=path)
    pd.testing.assert_frame_equal(rows, run())
    whole = path.read_text()
    lines = list(csv.DictReader(whole.splitlines()))
    assert all(line[name].isdigit() for line in lines[::2] for name in COUNTS)
    assert {line[name] for line in lines[1::2] for name in COUNTS} == {""}

    path.write_text(whole[:-150])
    run(out=path)
    assert path.read_text() == whole
    with pytest.raises(MarketError, match="list the old ones too"):
        small_sweep(policies={"da": "da", "fast": "ada"}, out=path)


@pytest.mark.parametrize("first", [["da"], ["da", "boston"], ["da", "serial"]])
def test_mechanisms_can_join_a_saved_sweep_of_any_format(first, tmp_path):
    path = tmp_path / "rows.csv"
    small_sweep(policies=first, out=path)
    everybody = ["da", "boston", "serial", "ttc"]
    grown = small_sweep(policies=everybody, out=path).sort_values(["run", "policy"])
    fresh = small_sweep(policies=everybody).sort_values(["run", "policy"])
    pd.testing.assert_frame_equal(grown.reset_index(drop=True), fresh.reset_index(drop=True))


@pytest.mark.parametrize(
    ("policy", "cells"),
    [("da", dict.fromkeys(COUNTS)), ("ttc", {"rounds": 0}), ("ttc", {"format": 2})],
)
def test_only_a_mechanism_in_format_3_may_lack_its_counts(policy, cells, tmp_path):
    path = tmp_path / "rows.csv"
    run = partial(small_sweep, policies=["da", "ttc"], out=path)
    rows = run()
    last_row = rows.index[rows.policy == policy][-1]
    for name, value in cells.items():
        rows.loc[last_row, name] = value
    rows.to_csv(path, index=False)
    with pytest.raises(MarketError, match="missing or damaged"):
        read_sweep(path)
    with pytest.raises(MarketError, match=f"line {last_row + 2} "):
        run()


def test_a_policy_of_the_users_may_be_called_ttc(tmp_path):
    path = tmp_path / "rows.csv"
    rows = small_sweep(policies=["da", CalledTTC()], out=path)
    assert set(rows.format) == {2}
    assert price_sweep(rows).comparable.all()
    assert key_of(plots.means(rows)) == ["DA", "ttc"]
    assert list(name_own_policies(CalledTTC())) == ["ttc"]  # as `tune` names it
    with pytest.raises(MarketError, match="counts, which the mechanism ttc does not give"):
        small_sweep(policies=["da", "ttc"], out=path)
    with pytest.raises(MarketError, match="Two of the policies are called ttc"):
        small_sweep(policies=["ttc", CalledTTC()])


def with_places(places, seed):
    return Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": ["al"]}, {"men": places})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": 4, "propose": ["men", "women"]}, "Let the men propose"),
        ({"size": 4, "deadline": [None, 3]}, "Leave out deadline"),
        ({"size": 4, "leave": (0, 0.1), "pace": 0.5}, "Leave out pace and leave"),
        ({"size": 4, "strategies": Strategy()}, "Leave out strategies"),
        ({"market": with_places(2, seed=0)}, "Give each one place"),
        ({"market": with_places, "vary": {"places": [1, 2]}}, "Give each one place"),
        ({"market": random_wage_market, "vary": {"men": 3}}, "Sweep markets of lists"),
    ],
)
def test_what_cannot_apply_is_refused_before_a_file_is_made(arguments, message, tmp_path):
    with pytest.raises(MarketError, match=message):
        sweep(policies=["da", "eada"], out=tmp_path / "rows.csv", **arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", MECHANISM_NAMES)
def test_whatever_needs_a_policy_points_to_assign(name, cli):
    with pytest.raises(MarketError, match=rf'assign\(market, "{name}"\)'):
        simulate(example(), name)
    with pytest.raises(MarketError, match=rf'assign\(market, "{name}"\)'):
        compare(example(), ["ada", name])
    with pytest.raises(MarketError, match=f"{name} has no messages to price"):
        tune(4, policies=name)
    assert f"market assign --mechanism {name}" in cli("run", "--policy", name).err
    assert "Sweep markets of lists" in cli("sweep", "--size", 3, "--step", 1, "--policy", name).err


def test_the_command_shows_each_settings_mean_ranks(cli):
    options = ("--correlation", "0,0.2", "--policy", "serial,da", "--out", "rows.csv")
    text = cli("sweep", *SCHOOLS, *options).out
    assert cli("price", "rows.csv").out == text
    tables = text.split("\n\n")[1:]
    by_setting = pd.read_csv("rows.csv").query("policy == 'serial'").groupby("correlation")
    for table, (_, rows) in zip(tables, by_setting, strict=True):
        lines = {line.split("  ")[0]: line.split() for line in table.splitlines()}
        assert lines[""] == ["DA", "Serial"]
        mean, _, half_width = lines["mean rank by men (students)"][-3:]
        _, high = stats.ttest_1samp(rows.men_rank, 0).confidence_interval()
        assert float(mean) == pytest.approx(rows.men_rank.mean(), abs=0.01)
        assert float(half_width) == pytest.approx(high - rows.men_rank.mean(), abs=0.01)
        assert lines["announcements"] == ["announcements", "0"]  # only DA's
        assert "cut short" not in table

    serial = cli("price", "rows.csv", "--json").json["summary"][1]
    assert (serial["policy"], serial["markets"], serial["cheapest"]) == ("serial", 4, False)
    assert {serial[name] for name in (*COUNTS, "cost")} == {None}


def test_the_command_takes_mechanisms_alone(cli):
    text = cli("sweep", *SCHOOLS, "--policy", "ttc,eada,serial", "--out", "rows.csv").out
    assert "mean rank by men" in text
    assert REMARK in text
    assert "proposals" not in text
    assert cli("price", "rows.csv", "--blocking-price", 1).out == text


@pytest.mark.parametrize("command", ["sweep", "tune"])
def test_a_command_that_fails_does_not_offer_pythons_rows(command, cli, monkeypatch):
    def fail_on_large_markets(men, **options):
        if men > 4:
            raise MarketError("too large")
        return random_market(men, **options)

    monkeypatch.setattr("market.sweeps.markets.random_market", fail_on_large_markets)
    failed = cli(command, "--size", "4,5", "--runs", 2, "--jobs", 1)
    assert failed.code == 2
    assert "too large" in failed.err
    assert "`rows`" not in failed.err
    assert ("add --out FILE" in failed.err) == (command == "sweep")
