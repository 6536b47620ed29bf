"""The colours of messages and of policies, which are the same in every plot."""

from __future__ import annotations

import itertools
import zlib
from collections.abc import Iterable, Iterator
from colorsys import hsv_to_rgb

from matplotlib.colors import LinearSegmentedColormap, to_hex

from market.simulation.machinery.specs import Terms, built_in_named, terms_of
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL

GREY = "#555555"
HELD_COLOUR = "#B8E0C8"
FINAL_COLOUR = "#6CC497"  # of a seat that cannot be taken back
WAITING_COLOUR = "#F2C94C"
IGNORED_COLOUR = "#EE3311"
CROSSED_COLOUR = "#5522CC"
POST_COLOUR = "#CDBDF5"
GONE_COLOUR = "#999999"
KIND_COLOURS = {PROPOSAL: "#222222", DIRECT: "#AA3377", PREEMPTIVE: "#33AADD"}

# Okabe and Ito's colour-blind-safe colours, at shares 0 (DA), 0.25, 0.5, 0.75 and 1 (ADA).
_BY_SHARE = LinearSegmentedColormap.from_list(
    "policies", ["#D55E00", "#E69F00", "#009E73", "#CC79A7", "#0072B2"], N=101
)
# From Paul Tol's muted scheme, leaving out those close to the colours above.
_SPARE_COLOURS = ("#332288", "#117733", "#882255", "#999933", "#88CCEE", "#AA4499", "#DDCC77")
_HUE_STEP = 0.618  # of the colour wheel; the golden section keeps each hue far from the last few

FAMILY_COLOURS = {
    "DA": "#d55e00",
    "ADA": "#0072b2",
    "Partial": "#009e73",
    "Margin": "#882255",
    "Standing": "#ddb310",
}
# For any other families, in turn. Each stands apart from those five, even as a pale tint.
_OTHER_FAMILY_COLOURS = ("#88ccee", "#ee88cc", "#332288", "#999999", "#99dd55", "#663300")


def policy_colour(name: str) -> str:
    """Return a policy's usual colour, for a figure of your own.

    DA is vermilion, ADA is blue, and Partial's colour depends on its share. Any other policy's
    follows from its name, so two of them may get the same one.

    Parameters
    ----------
    name : str
        The policy's name, such as "ada" or "partial:0.5".

    Returns
    -------
    str
        The colour, as "#rrggbb".

    Examples
    --------
    >>> policy_colour("ada")
    '#0072b2'
    """
    return policy_colours([name])[name]


def policy_colours(names: Iterable[str]) -> dict[str, str]:
    """Return a different colour for each policy in one plot: its usual one, unless it is taken."""
    first_choices = {name: _colour_by_share(name) for name in names}

    def turn_to_choose(name: str) -> int:
        """DA and ADA choose first, so that they keep their colours; then Partial; then the rest."""
        if name in ("da", "ada"):
            return 1
        if first_choices[name] is not None:
            return 2
        return 3

    colours: dict[str, str] = {}
    for name in sorted(first_choices, key=turn_to_choose):
        for colour in _candidates(name, first_choices[name]):
            if colour not in colours.values():
                colours[name] = colour
                break
    return colours


def run_colours(names: list[str], policies: list[str]) -> list[str]:
    """Return a colour for each run, given what the runs are called and their policies.

    A run of "ada" that the user calls "fast" is still ADA's blue. But if several runs share a
    policy, their colours go by their names, so that they can be told apart.
    """
    coloured_as = []
    for name, policy in zip(names, policies, strict=True):
        is_shared = policies.count(policy) > 1
        coloured_as.append(name if is_shared else policy)
    colours = policy_colours(coloured_as)
    return [colours[name] for name in coloured_as]


def family_colours(families: Iterable[str]) -> dict[str, str]:
    """Return a different colour for each family of policies in one plot."""
    unused = itertools.chain(_OTHER_FAMILY_COLOURS, _endless_hues())
    colours = {}
    for family in dict.fromkeys(families):
        if family in FAMILY_COLOURS:
            colours[family] = FAMILY_COLOURS[family]
        else:
            colours[family] = next(unused)
    return colours


def _colour_by_share(name: str) -> str | None:
    """Return the colour of DA, ADA or a Partial, or None for a policy that is none of those."""
    policy = built_in_named(name)
    if policy is None:
        return None
    terms = terms_of(policy)
    if terms is None:
        return None
    has_only_a_share = terms == Terms(terms.share)
    if not has_only_a_share:
        return None
    return to_hex(_BY_SHARE(float(terms.share)))


def _candidates(name: str, first_choice: str | None) -> Iterator[str]:
    """Yield, without end, the colours that a policy could have, the most wanted first."""
    if first_choice is not None:
        yield first_choice
    # Unlike hash(), a checksum gives a name the same colour in every run of Python.
    checksum = zlib.crc32(str(name).encode(errors="replace"))
    start = checksum % len(_SPARE_COLOURS)
    yield from _SPARE_COLOURS[start:]
    yield from _SPARE_COLOURS[:start]
    yield from _endless_hues()


def _endless_hues() -> Iterator[str]:
    for step in itertools.count():
        hue = (step * _HUE_STEP) % 1
        yield to_hex(hsv_to_rgb(hue, s=0.7, v=0.65))
