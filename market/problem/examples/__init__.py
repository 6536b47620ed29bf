"""Named textbook markets. The tables were checked against third-party copies, not the books."""

import json
from importlib.resources import files

from market.errors import check_choice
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
    """List the built-in markets.

    Returns
    -------
    dict of str to str
        Each name that `example` takes, with a line on the market's source or what it shows.

    Examples
    --------
    >>> from market import list_examples
    >>> list_examples()["knuth-4x4"]
    'Knuth 1976: ten stable matchings'
    """
    return dict(_SOURCES)


def example(name: str = "paper-example") -> Market:
    """Return a built-in market by name.

    Parameters
    ----------
    name : str, default "paper-example"
        One of the names in `list_examples()`. The default is Example 1 of Gutin, Karapetyan,
        Neary, Vickery and Yeo.

    Returns
    -------
    Market
        The example's lists, and any capacities.

    Raises
    ------
    MarketError
        If no example has that name.

    Examples
    --------
    >>> from market import example
    >>> example("knuth-4x4")
    <Market of men: 4, women: 4>
    """
    check_choice(name, list(_SOURCES), "The example")
    file = files(__name__) / f"{name}.json"
    lists = json.loads(file.read_text(encoding="utf-8"))
    return Market(lists["men"], lists["women"], lists.get("capacities"))
