"""The colours of messages and of policies, which are the same in every plot."""

from __future__ import annotations

import itertools
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from colorsys import hsv_to_rgb

from matplotlib.colors import LinearSegmentedColormap, to_hex

from market.simulation.machinery.specs import Terms, built_in_named, terms_of
from market.simulation.policies import Margin, Standing
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, RECALL, REFUSAL

GREY = "#555555"
HELD_COLOUR = "#B8E0C8"
FINAL_COLOUR = "#6CC497"  # of a seat that cannot be taken back
WAITING_COLOUR = "#F2C94C"
IGNORED_COLOUR = "#EE3311"
CROSSED_COLOUR = "#5522CC"
POST_COLOUR = "#CDBDF5"
GONE_COLOUR = "#999999"
KIND_COLOURS = {
    PROPOSAL: "#222222",
    DIRECT: "#AA3377",
    PREEMPTIVE: "#33AADD",
    RECALL: "#117733",
    REFUSAL: "#E69F00",
}

# Okabe and Ito's colour-blind-safe colours, at shares 0 (DA), 0.25, 0.5, 0.75 and 1 (ADA).
_BY_SHARE = LinearSegmentedColormap.from_list(
    "policies", ["#D55E00", "#E69F00", "#009E73", "#CC79A7", "#0072B2"], N=101
)
# For a Margin, by its gap, and a Standing, by its slope. Most are from Paul Tol's muted scheme.
_BY_GAP = LinearSegmentedColormap.from_list(
    "margins", ["#88CCEE", "#332288", "#AA4499", "#661100", "#999933", "#117733", "#222222"]
)
_BY_SLOPE = LinearSegmentedColormap.from_list(
    "standings", ["#004444", "#44AA99", "#DDB310", "#775533", "#CC6677"]
)
_OWN_COLOURS = {
    "boston": "#444444",
    "adaptive-boston": "#999999",
    "ttc": "#332288",
    "eada": "#88ccee",
    "serial": "#882255",
    "least-rank": "#44aa99",
}
_SHADES = ((0.9, 0.4), (0.75, 0.62), (0.5, 0.85))  # saturations and values, for any other name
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

    DA is vermilion, and ADA is blue. Partial, Margin and Standing take theirs from their numbers,
    and a policy of yours from its name. So it is the same in every plot, but two may be alike.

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
    colours: dict[str, str] = {}
    # DA and ADA choose first, since Partial(0) and Partial(1) are of the same colours.
    for name in sorted(dict.fromkeys(names), key=lambda name: name not in ("da", "ada")):
        candidates = itertools.chain([_usual_colour(name)], _endless_hues())
        colours[name] = next(colour for colour in candidates if colour not in colours.values())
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


def _usual_colour(name: str) -> str:
    policy = built_in_named(name)
    terms = None if policy is None else terms_of(policy)
    if terms is not None and terms == Terms(terms.share):
        return to_hex(_BY_SHARE(float(terms.share)))
    if isinstance(policy, Margin):
        return _paler(_BY_GAP(math.sqrt(policy.gap)), by=1 - 1 / policy.scale)
    if isinstance(policy, Standing):
        colour = _BY_SLOPE(policy.slope / (policy.slope + 1.5))
        return _paler(colour, by=math.tanh(4 * policy.gap))
    if name in _OWN_COLOURS:
        return _OWN_COLOURS[name]
    # Unlike hash(), a checksum gives a name the same colour in every run of Python.
    checksum = zlib.crc32(str(name).encode(errors="replace"))
    shade, hue = divmod(checksum, 1000)
    return to_hex(hsv_to_rgb(hue / 1000, *_SHADES[shade % len(_SHADES)]))


def _paler(colour: Sequence[float], by: float) -> str:
    """Return a colour moved towards white, by up to a half. From 0 to -1, it is towards black."""
    target = 1 if by > 0 else 0
    red, green, blue = (part + (target - part) * abs(by) / 2 for part in colour[:3])
    return to_hex((red, green, blue))


def _endless_hues() -> Iterator[str]:
    for step in itertools.count():
        hue = (step * _HUE_STEP) % 1
        yield to_hex(hsv_to_rgb(hue, s=0.7, v=0.65))
