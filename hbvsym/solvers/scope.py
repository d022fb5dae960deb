"""The vocabulary that a solver was handed, for as long as it works.

It is scoped like ``decimal``'s context, and for the same reason: every line that spells a term depends on it.
It guides searches and spellings only, so the wrong one could lose a proof but never make one.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from hbvsym.syntax.vocabulary import PLAIN, Vocabulary

_IN_USE = ContextVar("vocabulary", default=PLAIN)
F = TypeVar("F", bound=Callable[..., Any])


def vocabulary() -> Vocabulary:
    return _IN_USE.get()


@contextmanager
def speaking(words: Vocabulary) -> Iterator[None]:
    token = _IN_USE.set(words)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def remembered(function: F) -> F:
    """``lru_cache`` for a function whose result depends on the vocabulary."""

    @lru_cache(maxsize=4096)
    def cached(_: Vocabulary, /, *arguments: Hashable, **options: Hashable) -> Any:
        return function(*arguments, **options)

    return cast(F, wraps(function)(lambda *arguments, **options: cached(vocabulary(), *arguments, **options)))
