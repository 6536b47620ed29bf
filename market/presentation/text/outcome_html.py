"""A page's last screen: the pairs, the unmatched, any blocking pairs, and whether runs agree."""

from collections import defaultdict

from market.costs.outcomes import blocking_pairs_of
from market.errors import counted, joined
from market.presentation.text.markup import lines_html, name_html, sentence_html
from market.presentation.text.reasons import blocking_reason
from market.problem.amounts import money
from market.problem.market import has_typed_ties
from market.problem.matching import Matching, as_matching
from market.simulation.machinery.specs import policy_label
from market.simulation.records.result import Result, comings_and_goings, unmatched_lines
from market.simulation.wages.result import WageResult
from market.stability.blocking import blocking_pairs

_MOST_LISTED = 200  # pairs, or names in a line
_MOST_BLOCKING_SOUGHT = 100_000
_MOST_REASONS = 2


def outcome_html(results: list[Result]) -> str:
    """Return how some runs ended. Those that ended alike share one list."""
    runs_by_lines = defaultdict(list)
    for result in results:
        lines = outcome_lines(result)
        if not result.finished:
            lines.insert(0, result.ending)
        runs_by_lines[tuple(lines)].append(result)

    blocks = []
    for shared_lines, runs in runs_by_lines.items():
        heading = joined(name_html(policy_label(run.name)) for run in runs)
        blocks.append(lines_html(heading, shared_lines, runs[0].market))
    agreement = ""
    if len(results) > 1:
        sentence = sentence_html(_agreement(results), results[0].market)
        agreement = f'<p class="agreement">{sentence}</p>'
    return f'{agreement}<div class="messages">{"".join(blocks)}</div>'


def _agreement(results: list[Result]) -> str:
    pairs_by_run = [set(result.pairs) for result in results]
    disputed = set.union(*pairs_by_run) - set.intersection(*pairs_by_run)
    if not disputed:
        return "The policies agree on every pair."
    affected = {man for man, _ in disputed}
    men = [man for man in results[0].market.men if man in affected]
    return f"The policies' pairs differ for {joined(men, most=6)}."


def outcome_lines(matching: Matching) -> list[str]:
    """Return who gets whom, who gets nobody, and who would rather have each other."""
    lines = _pairs_lines(matching)
    lines += unmatched_lines(matching, _MOST_LISTED) or ["Nobody is unmatched."]
    if isinstance(matching, Result):
        lines += comings_and_goings(matching, _MOST_LISTED)
    if not matching.market.housing:  # houses have no tastes, so they block nothing
        lines += _blocking_lines(matching)
    return lines


def _pairs_lines(matching: Matching) -> list[str]:
    pairs = matching.pairs
    if len(pairs) > _MOST_LISTED:
        return [f"{counted(len(pairs), 'pair')}: too many to list."]
    if isinstance(matching, WageResult):
        wages = matching.wages
        return [f"{man} gets {woman} at {money(wages[man, woman])}" for man, woman in pairs]
    return [f"{man} gets {woman}" for man, woman in pairs]


def _blocking_lines(matching: Matching) -> list[str]:
    """Return the blocking pairs, with the reasons for the first few."""
    count = blocking_pairs_of(matching)
    if matching.market.has_wages or count > _MOST_BLOCKING_SOUGHT:  # then they are only counted
        return [f"{counted(count, 'blocking pair')}."]
    those_here = as_matching(matching.market, matching)
    pairs = blocking_pairs(matching.market, matching, weak=True)
    ties = ", with tied options counted as equal" if has_typed_ties(matching.market) else ""
    lines = [f"There is no blocking pair{ties}."]
    if pairs:
        lines = [f"{counted(len(pairs), 'blocking pair')}{ties}:"]
    for man, woman in pairs[:_MOST_REASONS]:
        lines.append(f"{blocking_reason(those_here, man, woman)}.")
    others = [f"{man} with {woman}" for man, woman in pairs[_MOST_REASONS:]]
    if others:
        lines.append(f"Also {joined(others, most=6)}.")
    if count != len(pairs):
        lines.append(f"With the ties broken, as for any price: {counted(count, 'blocking pair')}.")
    return lines
