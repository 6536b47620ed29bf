"""The run options: when the market closes, how slow it is, and who comes and goes.

Each is declared once, as a field of `Conditions`. The command line's flags, a sweep's axes and
columns, the dashboard's controls and the outputs are all built from `RUN_OPTIONS`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import numpy as np

from market.errors import MarketError, check_fraction, check_whole, is_number, quoted
from market.problem.side import SIDES, opposite

Shares = float | tuple[float, float]  # one for both sides, or the men's and the women's

_ON = ("on", "yes", "true", "1")
_OFF = ("off", "no", "false", "0")
_LONGEST_WAIT = 100_000  # in rounds. Every one of them is played, however silent
_LONGEST_WAIT_TO_ACT = 1_000_000  # at this, five men take minutes and gigabytes


@dataclass(frozen=True)
class RunOption:
    """What the rest of the program needs to know about one run option."""

    default: float | None
    kind: type[int] | type[float] | type[bool]
    check: Callable[[Any], Any]  # returns the value to use, or refuses it
    help: str
    metavar: str  # stands for the value in --help
    label: str  # on the dashboard
    is_random: bool = True  # if so, outputs record the run's seed
    keeps_das_pairs: bool = False  # whether a run that finishes has the same pairs at any value
    none_means: str = "none"  # how tables and plots show a value of None
    is_per_side: bool = False  # whether it also takes a pair: the men's value and the women's

    @property
    def is_optional(self) -> bool:
        """Whether None is one of its values."""
        return self.default is None

    def is_default(self, value: object) -> bool:
        """Whether a value is the default, for both sides if it is a pair."""
        return value in (self.default, (self.default, self.default))

    def read(self, text: str) -> Any:
        """Return the unchecked value that was typed, such as 0.5 or 0.1:0. Raise ValueError."""
        if self.kind is bool:
            return _read_switch(text)
        if not self.is_per_side:
            return self.kind(text)
        values = tuple(self.kind(part) for part in text.split(":"))
        return values[0] if len(values) == 1 else values

    def as_field(self) -> Any:
        """Return a field of `Conditions` that carries this declaration."""
        return field(default=self.default, metadata={"option": self})


def _read_switch(text: str) -> bool:
    if text.lower() not in _ON + _OFF:
        raise ValueError(text)
    return text.lower() in _ON


def _check_switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise MarketError(f"{name} must be True or False, not {quoted(value)}.")
    return bool(value)


def _check_deadline(value: Any) -> int | None:
    if value is None:
        return None
    return check_whole(value, "The deadline", least=0)


def _check_pace(value: Any) -> float:
    if not is_number(value) or not 0 < value <= 1:
        raise MarketError(
            "The pace is a man's chance of acting in a round, so it must be above 0 and at "
            f"most 1, not {quoted(value)}."
        )
    return float(value)


def _check_heed(value: Any) -> float:
    return check_fraction(value, "The heed")


def _check_attention(value: Any) -> int | None:
    if value is None:
        return None
    return check_whole(value, "The attention", least=1)


def _check_wait(value: Any, what: str, least: int) -> int:
    rounds = check_whole(value, what, least)
    if rounds > _LONGEST_WAIT:
        raise MarketError(
            f"{what} can be at most {_LONGEST_WAIT:,}, not {rounds:,}: the run would spend hours "
            "on rounds in which nothing happens."
        )
    return rounds


def _check_delay(value: Any) -> int:
    return _check_wait(value, "The delay", least=0)


def _check_publish(value: Any) -> int | None:
    if value is None:
        return None
    return check_whole(value, "publish, the number of rounds between announcements,", least=1)


def _check_shares(name: str, verb: str, value: Any) -> Shares:
    if not isinstance(value, tuple | list):
        return check_fraction(value, f"{name}, the share of each side who {verb},")
    if len(value) != 2:
        raise MarketError(
            f"{name} takes one share, or two: the men's and the women's. It got {quoted(value)}."
        )
    of_men = check_fraction(value[0], f"The share of men who {verb}")
    of_women = check_fraction(value[1], f"The share of women who {verb}")
    return of_men, of_women


def _check_leave_by(value: Any) -> int:
    return _check_wait(value, "leave_by, the round by which the leavers have gone,", least=1)


def _check_arrive_by(value: Any) -> int:
    return _check_wait(value, "arrive_by, the round by which the latecomers are here,", least=2)


@dataclass(frozen=True)
class Conditions:
    """A value for each run option, checked. At the defaults, the market is the paper's."""

    deadline: int | None = RunOption(
        default=None,
        kind=int,
        check=_check_deadline,
        help="Close the market after this round.",
        metavar="N",
        label="Deadline (round)",
        is_random=False,
        keeps_das_pairs=True,
    ).as_field()

    pace: float = RunOption(
        default=1,
        kind=float,
        check=_check_pace,
        help="A free man's chance of acting in a round.",
        metavar="Q",
        label="Pace (0 to 1)",
        keeps_das_pairs=True,
    ).as_field()

    heed: float = RunOption(
        default=1,
        kind=float,
        check=_check_heed,
        help="The share of men who use pre-emptive rejections.",
        metavar="H",
        label="Heed (0 to 1)",
        keeps_das_pairs=True,
    ).as_field()

    attention: int | None = RunOption(
        default=None,
        kind=int,
        check=_check_attention,
        help="The most proposals that a woman answers in a round.",
        metavar="N",
        label="Attention (a round)",
        none_means="no limit",
        keeps_das_pairs=True,
    ).as_field()

    delay: int = RunOption(
        default=0,
        kind=int,
        check=_check_delay,
        help="The most rounds that a message spends in the post.",
        metavar="D",
        label="Delay (most rounds)",
        keeps_das_pairs=True,
    ).as_field()

    publish: int | None = RunOption(
        default=None,
        kind=int,
        check=_check_publish,
        help="All women pre-empt every K rounds, and only then.",
        metavar="K",
        label="Publish (every)",
        is_random=False,
        keeps_das_pairs=True,
    ).as_field()

    leave: float | tuple[float, float] = RunOption(
        default=0,
        kind=float,
        check=partial(_check_shares, "leave", "leave"),
        help="The share of each side who leave; 0.1:0 for men only.",
        metavar="S",
        label="Leave (men:women)",
        is_per_side=True,
    ).as_field()

    leave_by: int = RunOption(
        default=10,
        kind=int,
        check=_check_leave_by,
        help="Each leaver goes before a random round from 1 to R.",
        metavar="R",
        label="Leave by (round)",
        is_random=False,
        keeps_das_pairs=True,
    ).as_field()

    recall: bool = RunOption(
        default=False,
        kind=bool,
        check=partial(_check_switch, "recall"),
        help="Women offer their free places to their waiting lists.",
        metavar="",
        label="Call waiting lists",
        is_random=False,
        keeps_das_pairs=True,  # unless somebody leaves or comes late, nobody is recalled
    ).as_field()

    arrive: float | tuple[float, float] = RunOption(
        default=0,
        kind=float,
        check=partial(_check_shares, "arrive", "come late"),
        help="The share of each side who come late; 0.3:0 for men only.",
        metavar="S",
        label="Arrive late (men:women)",
        is_per_side=True,
    ).as_field()

    arrive_by: int = RunOption(
        default=10,
        kind=int,
        check=_check_arrive_by,
        help="Each latecomer comes before a random round from 2 to R.",
        metavar="R",
        label="Arrive by (round)",
        is_random=False,
        keeps_das_pairs=True,
    ).as_field()

    turns: bool = RunOption(
        default=False,
        kind=bool,
        check=partial(_check_switch, "turns"),
        help="Take turns: one proposal a round.",
        metavar="",
        label="One proposal a round",
        is_random=False,
        keeps_das_pairs=True,
    ).as_field()

    def __post_init__(self) -> None:
        for name, option in RUN_OPTIONS.items():
            checked = option.check(getattr(self, name))
            object.__setattr__(self, name, checked)  # the class is frozen

    def as_dict(self) -> dict[str, Any]:
        """Return every option by name, as `simulate` takes them."""
        return {name: getattr(self, name) for name in RUN_OPTIONS}

    @property
    def changed(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        values = self.as_dict().items()
        return {name: value for name, value in values if not RUN_OPTIONS[name].is_default(value)}

    @property
    def random(self) -> list[str]:
        """The options in force that draw random numbers."""
        return [name for name in self.changed if RUN_OPTIONS[name].is_random]

    @property
    def keep_das_pairs(self) -> bool:
        """Whether a run that finishes is sure to have the pairs that it would with no options."""
        return all(RUN_OPTIONS[name].keeps_das_pairs for name in self.changed)

    @property
    def may_ask_though_told(self) -> bool:
        """Whether a man may ask a woman who has rejected him in advance."""
        return self.heed < 1 or self.delay > 0

    @property
    def women_keep_marks(self) -> bool:
        """Whether a woman must herself remember whom she has rejected."""
        return self.may_ask_though_told or self.recall

    def share(self, option: str, side: str) -> float:
        """Return the share of the "men" or the "women" who "leave", or who "arrive" late."""
        shares = getattr(self, option)
        if isinstance(shares, tuple):
            return shares[SIDES.index(side)]
        return shares

    @property
    def comings_and_goings(self) -> list[str]:
        """Whichever of "leave" and "arrive" are in force."""
        return [name for name in ("leave", "arrive") if name in self.changed]

    @property
    def besides_the_deadline(self) -> list[str]:
        """The other options in force."""
        return [name for name in self.changed if name != "deadline"]

    @property
    def is_lockstep(self) -> bool:
        """Whether the rounds are the paper's, although a deadline may cut them short."""
        only_matter_with_others = {"leave_by", "arrive_by", "recall"}
        return set(self.besides_the_deadline) <= only_matter_with_others

    def refuse_late_receivers(self, propose: str) -> None:
        """Refuse latecomers on the side that answers, unless they can call their waiting lists."""
        receivers = opposite(propose)
        if self.recall or self.share("arrive", receivers) == 0:
            return
        share = f"{self.share('arrive', propose) or self.share('arrive', receivers):g}"
        of_men, of_women = (share, 0) if propose == "men" else (0, share)
        raise MarketError(
            f"Late {receivers} need recall, since the {propose} who were here first have passed "
            f"them over. Add recall=True (--recall), or let only {propose} come late: "
            f"arrive=({of_men}, {of_women}), or --arrive {of_men}:{of_women}."
        )

    def is_publishing_round(self, number: int) -> bool:
        """Whether every woman pre-empts in this round, asked or not."""
        return self.publish is not None and number % self.publish == 0

    def refuse_endless_pace(self) -> None:
        """Refuse to play to the end at a pace so slow that the end is out of reach."""
        longest = _LONGEST_WAIT_TO_ACT
        closes_in_time = self.deadline is not None and self.deadline <= longest
        if self.pace < 1 / longest and not closes_in_time:
            raise MarketError(
                f"At a pace of {self.pace:g}, a man waits over {longest:,} rounds to act. "
                f"Raise the pace, or set a deadline of at most {longest:,}."
            )

    def __str__(self) -> str:
        parts = []
        for name, value in self.changed.items():
            parts.append(name if value is True else f"{name} {_shown(value)}")
        return ", ".join(parts)


def _shown(value: Shares) -> str:
    if isinstance(value, tuple):
        of_men, of_women = value
        return f"({_shown(of_men)}, {_shown(of_women)})"
    return f"{value:,.10g}"


RUN_OPTIONS: dict[str, RunOption] = {
    declared.name: declared.metadata["option"] for declared in fields(Conditions)
}
