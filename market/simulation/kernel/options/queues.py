"""Queues of couples, and sets of people, in arrays that are made before the run starts."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from market.compiling import inlined
from market.problem.side import Array

END = -1  # of a queue, or of a set


class Queues(NamedTuple):
    """Many queues, each a chain of couples. A couple is in only one at a time."""

    first: Array  # for each queue
    last: Array
    behind: Array  # for each couple, the next in its queue. All of a run's queues share this


def empty_queues(count: int, behind: Array) -> Queues:
    """Return this many queues."""
    return Queues(np.full(count, END, np.int32), np.full(count, END, np.int32), behind)


@inlined
def join(queues: Queues, which: int, couple: int) -> None:
    """Put a couple at the back of a queue."""
    queues.behind[couple] = END
    if queues.first[which] == END:
        queues.first[which] = couple
    else:
        queues.behind[queues.last[which]] = couple
    queues.last[which] = couple


@inlined
def take_first(queues: Queues, which: int) -> int:
    """Take out the couple at the front of a queue, and return it; or return END."""
    couple = queues.first[which]
    if couple != END:
        queues.first[which] = queues.behind[couple]
    return couple


# A set has a bit for each person. It gives them up in order, as the agents act, with no sorting.


def empty_set(people: int) -> Array:
    """Return a set with room for this many."""
    return np.zeros(people // 64 + 1, np.int64)


def full_set(people: int) -> Array:
    """Return a set with all of this many."""
    members = np.full(people // 64 + 1, -1, np.int64)  # -1 has every bit set
    members[-1] = 2 ** (people % 64) - 1
    return members


@inlined
def add(members: Array, person: int) -> None:
    """Put somebody in a set."""
    members[person >> 6] |= 1 << (person & 63)


@inlined
def remove(members: Array, person: int) -> None:
    """Take somebody out of a set."""
    members[person >> 6] &= ~(1 << (person & 63))


@inlined
def first_from(members: Array, person: int) -> int:
    """Return the first member who is this person or comes later; or END."""
    word = person >> 6
    bits = members[word] & (-1 << (person & 63))
    while bits == 0:
        word += 1
        if word == len(members):
            return END
        bits = members[word]
    return 64 * word + trailing_zeros(bits)  # type: ignore[call-arg]
