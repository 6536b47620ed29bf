"""Policies: whom a woman holds, and whom she rejects in advance.

In the paper, DA and ADA differ by one word: she rejects the *proposers* below the man she holds, or
all *men* below him. Here they differ by one method, `preempt`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from market.errors import MarketError, check_fraction, is_number, quoted
from market.problem.side import Name
from market.simulation.machinery.naming import ClassName, name_with_numbers

if TYPE_CHECKING:
    from market.simulation.agents import Woman


class Policy:
    """What a woman does in a round in which she answers a proposal. Override any method.

    As they stand, the methods are DA: she holds her best suitors, and rejects nobody in advance.

    Attributes
    ----------
    name : str
        What results call this policy. By default, the name of its class.

    Examples
    --------
    >>> from market import example, simulate
    >>> class Patient(Policy):
    ...     def preempt(self, woman):
    ...         return Cutoff(woman.cutoff) if woman.cutoff <= 2 else None
    >>> simulate(example(), Patient()).preemptive_rejections
    8
    """

    name: Any = ClassName()

    def hold(self, woman: Woman, suitors: list[Name]) -> Iterable[Name]:
        """Return whom `woman` holds of her `suitors`, old and new, who come best first."""
        acceptable = filter(woman.accepts, suitors)
        return list(islice(acceptable, woman.capacity))

    def preempt(self, woman: Woman) -> Cutoff | Iterable[Name] | None:
        """Return whom `woman` rejects in advance, now that she has chosen whom to hold."""
        return None

    def known_to_be_closed(self, woman: Woman) -> bool:
        """Whether `woman` rejects everybody before the first proposals. The log says round 1."""
        return False


@dataclass(frozen=True)
class Cutoff:
    """A short way for a policy to name everybody outside the top of a woman's list.

    Parameters
    ----------
    keep : int
        How many of her best she spares. She rejects in advance all the others, unlisted men
        included. Men who have already asked her are not affected.

    Examples
    --------
    >>> Cutoff(2).keep
    2
    """

    keep: int


@dataclass(frozen=True)
class DA(Policy):
    """Deferred acceptance: she holds her best suitors, and rejects only men who propose.

    That is what `Policy` does, so this class adds only a name.

    References
    ----------
    Gale and Shapley (1962), "College admissions and the stability of marriage".

    Examples
    --------
    >>> from market import example, simulate
    >>> simulate(example(), DA()).proposals
    10
    """

    name = ClassName("da")


@dataclass(frozen=True)
class ADA(Policy):
    """Accelerated deferred acceptance: she also rejects every man who no longer has a chance.

    References
    ----------
    Gutin, Karapetyan, Neary, Vickery and Yeo, "Speeding up deferred acceptance".

    Examples
    --------
    >>> from market import example, simulate
    >>> simulate(example(), ADA()).proposals
    7
    """

    name = ClassName("ada")

    def preempt(self, woman: Woman) -> Cutoff:
        """Spare the top `woman.cutoff` of her list, and reject every man below them."""
        return Cutoff(woman.cutoff)


# The paper has only DA and ADA, so a first reading can stop here. The next three lie between them.


@dataclass(frozen=True)
class Partial(Policy):
    """As ADA, but she tells only men at the bottom of her list.

    Parameters
    ----------
    share : float
        How much of her list is the bottom, from 0 (which is DA) to 1 (which is ADA).

    Raises
    ------
    MarketError
        If the share is out of range.

    Examples
    --------
    >>> Partial(0.5).name
    'partial:0.5'
    """

    share: float

    def preempt(self, woman: Woman) -> Cutoff | None:
        if self.share == 0:
            return None
        length = len(woman.preferences)
        always_spared = length - round(self.share * length)
        return Cutoff(max(woman.cutoff, always_spared))

    @property
    def name(self) -> str:
        return name_with_numbers(self, Partial, [self.share])

    def __post_init__(self) -> None:
        share = check_fraction(self.share, "Partial's share")
        object.__setattr__(self, "share", share)  # the class is frozen


@dataclass(frozen=True)
class Margin(Policy):
    """As ADA, but she tells only men far below the one she holds: they are the likeliest to ask.

    Parameters
    ----------
    gap : float
        She spares this further share of her list, from 0 to 1. Margin(0) is ADA.
    scale : float, default 1
        Before adding the gap, she spares this many times as many men as ADA does. At least 1.

    Raises
    ------
    MarketError
        If the gap or the scale is out of range.

    Examples
    --------
    >>> Margin(0.1, 4).name
    'margin:0.1:4'
    """

    gap: float
    scale: float = 1.0

    def preempt(self, woman: Woman) -> Cutoff:
        length = len(woman.preferences)
        cutoff = woman.cutoff
        spared = self.scale * cutoff + self.gap * length
        most = max(length, cutoff)  # a user's woman may accept men who are not on her list
        return Cutoff(round(min(spared, most)))

    @property
    def name(self) -> str:
        if self.scale == 1:
            return name_with_numbers(self, Margin, [self.gap])
        return name_with_numbers(self, Margin, [self.gap, self.scale])

    def __post_init__(self) -> None:
        if not is_number(self.scale) or self.scale < 1:
            raise MarketError(f"Margin's scale must be 1 or more, not {quoted(self.scale)}.")
        gap = check_fraction(self.gap, "Margin's gap")
        object.__setattr__(self, "gap", gap)  # the class is frozen
        object.__setattr__(self, "scale", float(self.scale))


@dataclass(frozen=True)
class Standing(Policy):
    """As Partial, but the more sought-after she is, the more she tells: most men would ask her.

    Her share is `1 - slope * woman.standing - gap`, kept between 0 (DA) and 1 (ADA). Her standing
    is the share of the women who are in greater demand, so 0 is the top.

    Parameters
    ----------
    slope : float
        How fast the share falls with her standing. At least 0.
    gap : float, default 0
        What comes off every woman's share. If it is negative, the top women all play ADA.

    Raises
    ------
    MarketError
        If the slope is negative, or either is not a finite number.

    Examples
    --------
    >>> Standing(2, -0.25).name
    'standing:2:-0.25'
    """

    slope: float
    gap: float = 0.0

    def preempt(self, woman: Woman) -> Cutoff | None:
        share = 1 - self.slope * woman.standing - self.gap
        share = min(max(share, 0), 1)
        return Partial(share).preempt(woman)

    @property
    def name(self) -> str:
        return name_with_numbers(self, Standing, [self.slope, self.gap])

    def __post_init__(self) -> None:
        if not is_number(self.slope) or self.slope < 0:
            raise MarketError(
                f"Standing's slope must be a finite number, 0 or more, not {quoted(self.slope)}."
            )
        if not is_number(self.gap):
            raise MarketError(f"Standing's gap must be a finite number, not {quoted(self.gap)}.")
        # Adding 0 turns -0.0 into 0.0, or two equal policies would have different names.
        object.__setattr__(self, "slope", float(self.slope) + 0)  # the class is frozen
        object.__setattr__(self, "gap", float(self.gap) + 0)


# The last two, from school choice, change whom she holds. So they need not end with DA's pairs.


@dataclass(frozen=True)
class Boston(Policy):
    """Immediate acceptance: a hold is final, and free places go to the best newcomers.

    References
    ----------
    Abdulkadiroğlu and Sönmez (2003), "School choice: a mechanism design approach".

    Examples
    --------
    >>> from market import example, simulate
    >>> simulate(example(), Boston()).preemptive_rejections
    0
    """

    name = ClassName("boston")

    def hold(self, woman: Woman, suitors: list[Name]) -> list[Name]:
        held = set(woman.held)
        newcomers = [man for man in suitors if man not in held and woman.accepts(man)]
        in_line = woman.held + newcomers
        return in_line[: woman.capacity]


@dataclass(frozen=True)
class AdaptiveBoston(Boston):
    """As Boston, but once she is full she tells everybody, so nobody wastes a round on her.

    Examples
    --------
    >>> from market import example, simulate
    >>> simulate(example(), AdaptiveBoston()).rounds
    2
    """

    name = ClassName("adaptive-boston")

    def preempt(self, woman: Woman) -> Cutoff | None:
        if len(woman.held) == woman.capacity:
            return Cutoff(0)  # everybody who has not asked
        return None

    def known_to_be_closed(self, woman: Woman) -> bool:
        return woman.capacity == 0
