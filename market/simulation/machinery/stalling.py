"""Stopping a run in which somebody would wait for ever."""

from market.errors import MarketError, joined, plain, quoted
from market.simulation.agents import Man, Woman
from market.simulation.scheduler import Scheduler

# A wait counts as "for ever" once it reaches both limits. So a few people may wait more rounds.
_MOST_ROUNDS = 1_000
_MOST_TURNS = 20_000  # a turn is one person's chance to act


class Watchdog:
    """Counts the rounds in a row in which people had a turn, and nothing came of it."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._progress = 0
        self._wasted_rounds = 0
        self._wasted_turns = 0

    def check(self, men: list[Man], women: list[Woman]) -> None:
        """Raise an error if the run has stalled. These people had a turn in the latest round."""
        post = self._scheduler
        if post.ledger.length != self._progress or post.has_letters_on_the_way:
            self._progress = post.ledger.length
            self._wasted_rounds = 0
            self._wasted_turns = 0
        elif men or women:
            self._wasted_rounds += 1
            self._wasted_turns += len(men) + len(women)

        if self._wasted_rounds >= _MOST_ROUNDS and self._wasted_turns >= _MOST_TURNS:
            cause = _blame_women(women) if women else _blame_men(men)
            raise MarketError(
                f"Nothing has happened for {self._wasted_rounds:,} rounds: {cause} "
                "To allow so long a wait, set a deadline."
            )


def _blame_women(women: list[Woman]) -> str:
    names = joined([quoted(woman.name) for woman in women], most=5)
    return f"{type(women[0]).__name__} would leave the proposals to {names} waiting for ever."


def _blame_men(men: list[Man]) -> str:
    names = joined([quoted(man.name) for man in men], most=5)
    if type(men[0]) is Man:
        culprit = f"strategy {plain(men[0].strategy.name)}"
    else:
        culprit = type(men[0]).__name__
    return (
        f"{culprit} would keep {names} waiting for ever. A man who will never ask a woman must say "
        "so, with man.give_up(woman)."
    )
