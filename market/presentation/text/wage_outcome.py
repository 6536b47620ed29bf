"""Who works for whom and at what wage, set beside the core."""

from market.costs.comparison import Comparison
from market.display import Block, Table
from market.errors import counted, joined
from market.problem.amounts import Amount, money
from market.problem.side import SIDES, Pair
from market.simulation.machinery.specs import policy_label
from market.simulation.wages.result import WageResult
from market.stability.core import Core
from market.stability.objections import find_objection

Ranges = dict[Pair, tuple[Amount, Amount]]

NO_CORE = "The core is not shown: it is found only if one side's capacities are all at most 1."


def wage_results(comparison: Comparison) -> list[WageResult]:
    """Return the runs of a comparison on a market with wages."""
    return [run for run in comparison.results.values() if isinstance(run, WageResult)]


def outcome_blocks(results: list[WageResult], core: Core | None, most: int) -> list[Block]:
    """Return at most this many pairs, with remarks. Runs that end alike are shown once."""
    first = results[0]
    if all(run.wages == first.wages and run.finished == first.finished for run in results):
        return _blocks(first, joined(policy_label(run.name) for run in results), core, most)
    blocks: list[Block] = []
    for run in results:
        blocks += _blocks(run, policy_label(run.name), core, most)
    return blocks


def _blocks(result: WageResult, policies: str, core: Core | None, most: int) -> list[Block]:
    ranges = core.ranges(result.pairs) if core else None
    blocks: list[Block] = [f"Who works for whom under {policies} ({result.market})", ""]
    if result.pairs:
        blocks.append(_table(result, ranges, most))
    else:
        blocks.append("Nobody is matched.")
    if len(result.pairs) > most:
        blocks.append(f"... and {counted(len(result.pairs) - most, 'more pair')}")
    for key, side in zip(SIDES, result.market.sides(), strict=True):
        if result.unmatched[key]:
            blocks.append(f"Unmatched {side.label}: {joined(result.unmatched[key], most)}")

    blocks.append("")
    if not result.finished:
        blocks.append(result.ending)
    if core is None or ranges is None:
        blocks += [f"The surplus is {money(result.surplus)}.", NO_CORE]
    else:
        blocks += _about_pairs(result, core)
        blocks += _about_wages(result, ranges)
    return [*blocks, *_about_blocking(result), ""]


def _table(result: WageResult, ranges: Ranges | None, most: int) -> Table:
    header = [side.label for side in result.market.sides()] + ["wage", "profit", "gain"]
    if ranges is not None:
        header += ["core's range", ""]
    rows: list[list[object]] = [[*header]]
    profits = result.profit_units
    gains = result.gain_units
    for index, pair in enumerate(result.pairs[:most]):
        profit = result.market.amount(profits[index])
        gain = result.market.amount(gains[index])
        row: list[object] = [*pair, money(result.wages[pair]), money(profit), money(gain)]
        if ranges is not None:
            row += _range_cells(result.wages[pair], ranges.get(pair))
        rows.append(row)
    return Table(rows, left=2)


def _range_cells(wage: Amount, span: tuple[Amount, Amount] | None) -> list[str]:
    """Return "3 to 12", and a word for a wage that is outside that."""
    if span is None:
        return ["none", ""]
    lowest, highest = span
    text = f"{money(lowest)} to {money(highest)}"
    if wage < lowest:
        return [text, "below"]
    if wage > highest:
        return [text, "above"]
    return [text, ""]


def _about_pairs(result: WageResult, core: Core) -> list[str]:
    if result.surplus == core.surplus:
        return [f"The surplus is {money(result.surplus)}, the greatest possible."]
    lacking = [
        f"{man} with {woman}" for man, woman in core.pairs if (man, woman) not in result.wages
    ]
    lines = [f"The surplus is {money(result.surplus)}, against {money(core.surplus)} in the core."]
    if lacking:
        lines.append(f"Only the core's pairs have a range. This run lacks {joined(lacking, 6)}.")
    return lines


def _about_wages(result: WageResult, ranges: Ranges) -> list[str]:
    """Say how many wages are outside their ranges, and why that can be."""
    market = result.market
    distances = []
    for pair, (lowest, highest) in ranges.items():
        wage = result.wages[pair]
        if not lowest <= wage <= highest:
            distances.append(max(lowest - wage, wage - highest))
    if not distances:
        return []

    furthest = money(round(max(distances), market.decimals))
    lines = [f"Outside the core's range: {counted(len(distances), 'wage')}, by up to {furthest}."]
    if result.finished:
        lines.append(f"A run's wages move in steps of {money(market.step)}, and the core's do not.")
    return lines


def _about_blocking(result: WageResult) -> list[str]:
    objection = find_objection(result.market, result.wages)
    if objection is None:
        return ["No pair can block this outcome."]
    if result.finished:
        return ["No pair can block in whole steps, but one can between them:", f"  {objection}"]
    return [str(objection)]
