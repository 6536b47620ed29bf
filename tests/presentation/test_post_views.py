"""Every picture and page shows the post, crossed warnings and leavers as they were."""

import re
from collections import Counter
from pathlib import Path

import pytest
from matplotlib.patches import FancyArrowPatch

from market import (
    Costs,
    Market,
    MarketModel,
    compare,
    example,
    plots,
    random_market,
    simulate,
    sweep,
)
from market.presentation.plots.colours import CROSSED_COLOUR, HELD_COLOUR, KIND_COLOURS
from market.presentation.text.round_html import counts_table, lists_html, messages_html
from market.simulation.records import backlog
from market.simulation.records.events import DIRECT, KINDS
from market.simulation.records.replay import state_after
from market.simulation.records.status import status

MARKET = random_market(5, correlation=0.8, seed=3)
# Round 2: m1 and m4 have left, and w5's warning (due in 4) crosses m2's proposal (due in 3).
# Round 3: she rejects him, and he hears that in round 4.
SLOW = simulate(MARKET, "ada", delay=2, leave=(0.4, 0.2), leave_by=4, seed=3)
CROSSED = "proposal that crosses a warning"
IGNORED = "proposal that ignores a warning"
WAITING = "waiting for an answer"


def key_of(figure):
    key = figure.legends[0] if figure.legends else figure.axes[0].get_legend()
    return {text.get_text() for text in key.texts}


def classes_of(html, owner, entry):
    return re.search(f'>{owner}:</th>.*?<td class="([^"]*)">{entry}<', html)[1].split()


def cells_of(html, row):
    return re.findall("<td>(.*?)</td>", re.search(f'<tr class="{row}">.*?</tr>', html)[0])


@pytest.mark.parametrize("seed", range(8))
def test_each_round_is_shown_as_the_agents_had_it(seed):
    market = random_market(6, 4, correlation=0.7, capacity=1 + seed % 2, seed=seed)
    model = MarketModel(
        market,
        "ada",
        propose="women" if seed % 3 == 0 else "men",
        publish=2 if seed >= 4 else None,
        attention=1,
        delay=2,
        leave=0.3,
        leave_by=6,
        seed=seed,
    )
    costs = Costs(unmatched=100, blocking=10_000)
    seen = []
    while model.running:
        model.step()
        held = {(man, her.name) for her in model.receivers for man in her.held}
        waiting = {(man, her.name) for her in model.receivers for man in her.waiting}
        hoped = {(him.name, woman) for him in model.proposers for woman in him.held_by}
        options = {(him.name, woman) for him in model.proposers for woman in him.options}
        seen.append((held, waiting, hoped, options, costs.total(model.result())))

    result = model.result()
    for number, (held, waiting, hoped, options, cost) in enumerate(seen, start=1):
        state = state_after(result.log, number)
        assert set(state.held) == held
        assert {letter.pair for letter in state.waiting} == waiting
        posted = {each.pair for each in state.in_the_post if each.kind in ("proposal", DIRECT)}
        assert posted == hoped - held - waiting
        assert not any(status(state, pair, proposing=True).rejection for pair in options)
        assert backlog.queued(result.log)[number - 1] == len(waiting)
        assert backlog.in_the_post(result.log, *KINDS)[number - 1] == len(state.in_the_post)
        assert cells_of(counts_table([result], number, costs), "cost") == [f"{cost:,.0f}"]


def test_the_graph_shows_leavers_and_letters_on_their_way():
    (ax,) = plots.round_graph(SLOW, 2).axes
    arrows = [child for child in ax.get_children() if isinstance(child, FancyArrowPatch)]
    assert Counter(arrow.get_alpha() is None for arrow in arrows) == {True: 2, False: 2}
    assert [line.get_marker() for line in ax.lines].count("X") == 2
    assert [line.get_markeredgecolor() for line in ax.lines].count(CROSSED_COLOUR) == 1


def test_she_is_not_struck_off_his_list_before_he_hears():
    def strokes(number):
        (ax,) = plots.struck_lists(SLOW, number).axes
        return [line.get_color() for line in ax.lines].count(KIND_COLOURS[DIRECT])

    assert (strokes(3), strokes(4)) == (3, 4)
    before = lists_html([SLOW], 3)
    assert classes_of(before, "m2", "w5") == ["coming", "crossed"]
    assert classes_of(before, "w5", "m2") == ["direct", "crossed"]
    assert classes_of(before, "m5", "w3") == ["posted"]
    assert classes_of(before, "m3", "w2") == []
    after = lists_html([SLOW], 4)
    assert classes_of(after, "m2", "w5") == ["direct", "crossed"]
    assert classes_of(after, "m3", "w2") == ["gone"]


@pytest.mark.parametrize("draw", [plots.round_graph, plots.messages_by_round])
def test_keys_list_only_what_a_run_has(draw):
    assert key_of(draw(SLOW)) & {CROSSED, IGNORED, WAITING} == {CROSSED}
    heedless = key_of(draw(simulate(example(), "ada", heed=0)))
    assert IGNORED in heedless
    assert not re.search("post|cross|left|leaves", " ".join(heedless))


def test_an_agent_removed_after_the_last_round_is_gone_from_it():
    model = MarketModel(Market({"a": ["x"]}, {"x": ["a"]}))
    model.run_model()
    model.proposers[0].remove()
    result = model.result()
    assert HELD_COLOUR not in [line.get_color() for line in plots.round_graph(result).axes[0].lines]
    assert "Then a leaves" in messages_html([result], 1)


def test_a_flood_of_late_arrivals_is_not_listed(monkeypatch):
    monkeypatch.setattr("market.presentation.text.round_html._MOST_MESSAGES", 2)
    assert "0 messages, 2 late arrivals and 1 departure: too many" in messages_html([SLOW], 4)


def test_ranks_are_shares_of_those_who_stay():
    figure = plots.rank_distribution({"ada": SLOW})
    assert figure.axes[1].lines[0].get_ydata()[-1] == 1
    assert "among those who stay" in figure.get_supxlabel()


def test_a_replay_shows_the_prices_of_outcomes(tmp_path):
    nobody = Market({"a": []}, {"x": []})
    plots.save_animation(compare(nobody, costs=Costs(unmatched=3)), tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text()
    assert cells_of(page, "unmatched") == ["2", "2"]
    assert cells_of(page, "cost") == ["6", "6"]


def test_only_the_page_takes_prices(cli):
    Path("m.json").write_text('{"men": {"a": []}, "women": {}}')
    assert "Prices are only" in cli("plot", "m.json", "--unmatched-price", 3, "--out", "r.gif").err
    cli("plot", "m.json", "--unmatched-price", 3, "--out", "r.html")
    assert cells_of(Path("r.html").read_text(), "cost") == ["3", "3"]


def test_leave_may_mix_numbers_and_pairs_along_an_axis():
    rows = sweep(4, leave=[(0.5, 0), 0.25, 0], runs=2, jobs=1, progress=False)
    labels = plots.means(rows, "rounds", "leave").axes[0].get_xticklabels()
    assert [label.get_text() for label in labels][:2] == ["0", "0.25"]
    assert len(labels) == 3
