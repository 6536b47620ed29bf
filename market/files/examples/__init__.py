"""Named textbook markets. The tables were checked against third-party copies, not the books."""

from importlib.resources import files

from market.errors import check_choice
from market.files.json_market import parse_json_market
from market.problem.market import Market

_SOURCES = {
    "paper-example": "Gutin, Karapetyan, Neary, Vickery and Yeo, Example 1",
    "gale-shapley-1": "Gale and Shapley 1962: three stable matchings",
    "gale-shapley-2": "Gale and Shapley 1962: nobody gets a first choice",
    "knuth-4x4": "Knuth 1976: ten stable matchings",
    "roth-sotomayor-2-9": "Roth and Sotomayor 1990: a spare man and a short list",
    "roth-sotomayor-colleges": "Roth and Sotomayor 1990: a college with three places",
    "gusfield-irving-8x8": "Gusfield and Irving 1989: a lattice of eight",
    "irving-leather-16": "Irving and Leather 1986: 195,472 stable matchings",
    "ten-rounds": "Reaches the bound of n^2 - 2n + 2 rounds",
}


def list_examples() -> dict[str, str]:
    """Return each example's name, with its source and what it shows."""
    return dict(_SOURCES)


def example(name: str = "paper-example") -> Market:
    """Return a built-in market by name."""
    check_choice(name, list(_SOURCES), "The example")
    return parse_json_market((files(__name__) / f"{name}.json").read_text(encoding="utf-8"))
