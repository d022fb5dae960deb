"""Records that can be relied on: typed, unchangeable, and one object for each value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from threading import RLock
from types import GenericAlias, UnionType
from typing import Any, ClassVar, dataclass_transform, get_type_hints
from weakref import WeakValueDictionary

_RECORDS: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()
_RECORDS_LOCK = RLock()
_declared: Callable[[type], dict[str, Any]] = cache(get_type_hints)
_concrete: list[type] = []


def fits(part: object, kind: Any) -> bool:
    """Stricter than ``isinstance``, which believes an object's ``__class__`` and admits any subclass."""
    if type(kind) is _Interned:
        return issubclass(type(part), kind)
    if isinstance(kind, GenericAlias):  # Always tuple[X, ...].
        return type(part) is tuple and all(fits(item, kind.__args__[0]) for item in part)
    if isinstance(kind, UnionType):
        return any(fits(part, option) for option in kind.__args__)
    return type(part) is kind


def seal() -> None:
    """From now on there is no new kind of record, and only the kinds with no subclass can be built."""
    waiting = [Record]
    while waiting:
        kind = waiting.pop()
        waiting += kind.__subclasses__()
        _concrete.extend(() if kind.__subclasses__() else [kind])


class _Interned(type):
    def __new__(cls, *definition: Any) -> Any:
        if _concrete:
            raise TypeError("the language of the kernel cannot be extended")
        return dataclass(frozen=True, eq=False, init=False)(super().__new__(cls, *definition))

    def __call__(cls, *parts: Any) -> Any:
        key = cls, cls._key(parts)  # type: ignore[attr-defined]
        record = _RECORDS.get(key)
        if record is None:
            with _RECORDS_LOCK:
                record = _RECORDS.setdefault(key, super().__call__(*key[1]))
        return record


@dataclass_transform(frozen_default=True, eq_default=False)
class Record(metaclass=_Interned):
    __match_args__: ClassVar[tuple[str, ...]]
    parts: ClassVar[tuple[Any, ...]]

    _key: ClassVar[Callable[..., tuple[Any, ...]]] = tuple

    def __init__(self, *parts: Any) -> None:
        kind = type(self)
        if vars(self) or kind not in _concrete:
            raise TypeError(f"this {kind.__name__} cannot be built, or built again")
        if len(parts) != len(self.__match_args__):
            raise TypeError(f"{kind.__name__} is made of {', '.join(self.__match_args__)}")
        for name, part in zip(self.__match_args__, parts, strict=True):
            if not fits(part, _declared(kind)[name]):  # The rules would overlook it.
                raise TypeError(f"{part!r} cannot be the {name} of this {kind.__name__}")
            vars(self)[name] = part
        vars(self)["parts"] = parts
        self.__post_init__()

    def __post_init__(self) -> None:
        """Refuse parts that do not go together."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.parts
