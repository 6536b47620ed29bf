"""The largest market that is accepted. Callers check before they allocate."""

from market.errors import MarketError, check_whole

_MAX_PEOPLE = 5_000_000
MAX_ENTRIES = 16_384**2
MAX_CAPACITY = 1_000_000_000


def check_size(side: str, people: int, entries: int) -> None:
    """Refuse a side with too many people, or too many list entries in all."""
    if people > _MAX_PEOPLE:
        raise MarketError(f"Too many {side}: {people:,}. The limit is {_MAX_PEOPLE:,} a side.")
    if entries > MAX_ENTRIES:
        raise MarketError(
            f"The lists of the {side} would hold {entries:,} entries. The limit is "
            f"{MAX_ENTRIES:,} a side (16,384 x 16,384). Use fewer people or shorter lists."
        )


def check_capacity(value: object, what: str) -> int:
    """Return a capacity as an int, or refuse it."""
    capacity = check_whole(value, what)
    if capacity > MAX_CAPACITY:
        raise MarketError(f"{what} is {capacity:,}. The limit is {MAX_CAPACITY:,}.")
    return capacity
