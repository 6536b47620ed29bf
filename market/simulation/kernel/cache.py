"""Caching what was worked out for a market, for the next policy that is run on it."""

import threading
import weakref
from collections.abc import Callable
from functools import wraps
from typing import Generic, TypeVar

from market.problem.side import Side

T = TypeVar("T")


class _Cached(Generic[T]):
    """An answer about one market. Weak references let Python free it with the market."""

    def __init__(self, answer: T, men: Side, women: Side) -> None:
        self.answer = answer
        self._men = weakref.ref(men, self._let_go)
        self._women = weakref.ref(women)

    def is_for(self, men: Side, women: Side) -> bool:
        return self._men() is men and self._women() is women

    def _let_go(self, _dead_reference: object) -> None:
        del self.answer


def cache_latest(work_out: Callable[[Side, Side], T]) -> Callable[[Side, Side], T]:
    """Make a function of the men and the women cache its latest answer, in each thread."""
    this_thread = threading.local()

    @wraps(work_out)
    def look_up(men: Side, women: Side) -> T:
        cached: _Cached[T] | None = getattr(this_thread, "cached", None)
        if cached is None or not cached.is_for(men, women):
            cached = _Cached(work_out(men, women), men, women)
            this_thread.cached = cached
        return cached.answer

    return look_up
