"""What an argument may be: conversion to numbers, and the error for a value out of range."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._units import has_unit, unitless

_LARGEST = sys.float_info.max
_CHECKED_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Domain:
    """A closed range of numbers. NaN, which means missing, belongs to every domain."""

    low: float
    high: float
    rule: str
    whole: bool = False

    def excludes(self, values: Any) -> Any:
        """Whether a float, or each element of an array, lies outside."""
        outside = (values < self.low) | (values > self.high)
        return outside | (np.floor(values) < values) if self.whole else outside


PROBABILITY = Domain(0.0, 1.0, "a probability must be a fraction from 0 to 1")
FINITE = Domain(-_LARGEST, _LARGEST, "it must be finite")


@dataclass(frozen=True)
class Argument:
    """A named argument and its domain. ``origin`` is where a block starts in the caller's whole array."""

    name: str
    domain: Domain
    origin: tuple[int, ...] = ()

    def numbers(self, value: object) -> np.ndarray:
        """The value as a plain array of real numbers, not copied if it is one. The range is not checked.

        What lies under a mask is missing, and so becomes NaN.
        """
        if "numpy.ma" in sys.modules and isinstance(value, np.ma.MaskedArray):  # It is slow to import.
            return np.where(np.ma.getmaskarray(value), np.nan, self.numbers(value.filled(0)))
        if value is None:
            raise InputError(f"{self.name} = None: give a number, or NaN if it is missing")
        value = self._unitless(value)
        try:
            array = np.asarray(value)
        except ValueError:
            raise InputError(f"{self.name} is ragged: its rows must have the same length") from None
        if array.dtype.kind in "fiub":
            return array.astype(np.float64) if array.dtype.itemsize > 8 else array
        if array.dtype.kind in "mM":
            raise InputError(f"{self.name} holds dates or durations: give real numbers")
        items = np.asarray(value, dtype=object)
        floats = [self._number(item, position) for position, item in np.ndenumerate(items)]
        return np.array(floats, dtype=np.float64).reshape(items.shape)

    def _unitless(self, value: Any) -> Any:
        if isinstance(value, list | tuple):  # The kinds of item are few, and quick to gather.
            samples = {type(item): item for item in value}.values()
            nested = any(isinstance(item, list | tuple) or has_unit(item) for item in samples)
            return [self._unitless(item) for item in value] if nested else value
        return unitless(value, self.name)

    def checked(self, value: object, labels: Sequence[Sequence[object]] = ()) -> np.ndarray:
        """``numbers(value)``, once each is known to be in range. ``labels`` name the places on each axis."""
        array = self.numbers(value)
        self.check(array, labels)
        return array

    def check(self, array: np.ndarray, labels: Sequence[Sequence[object]] = ()) -> bool:
        """Refuse a value out of range. True if, besides, it is plain that none is missing."""
        if array.size == 0 or self._plainly_inside(array):
            return True
        flat = array.reshape(-1) if array.flags.c_contiguous else array.flat
        for start in range(0, array.size, _CHECKED_AT_ONCE):
            block = flat[start : start + _CHECKED_AT_ONCE].astype(np.float64, copy=False)
            outside = self.domain.excludes(block)
            if outside.any():
                position = np.unravel_index(start + int(outside.argmax()), array.shape)
                raise self._out_of_range(array[position], position, labels)
        return False

    def _plainly_inside(self, array: np.ndarray) -> bool:
        if self.domain.whole and array.dtype.kind == "f":
            return False
        return self.domain.low <= float(array.min()) and float(array.max()) <= self.domain.high

    def _number(self, item: Any, position: Sequence[int]) -> float:
        if item is None or item is np.ma.masked or item is getattr(sys.modules.get("pandas"), "NA", None):
            return math.nan
        item = unitless(item, self._place(position)) if has_unit(item) else item
        try:
            if isinstance(item, Real | Decimal | np.bool_) or getattr(item, "is_real", False):
                return float(item)
        except OverflowError:
            raise InputError(f"{self._place(position)} is too large for a float") from None
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"{self._place(position)} = {item!r:.60}: give a real number, not {type(item).__name__}"
        )

    def _place(self, position: Sequence[Any]) -> str:
        origin = self.origin or (0,) * len(position)
        index = ", ".join(str(start + step) for start, step in zip(origin, position, strict=True))
        return f"{self.name}[{index}]" if index else self.name

    def _out_of_range(self, value: Any, position: Sequence[Any], labels: Sequence[Any]) -> InputError:
        shown = str(value).removesuffix(".0")
        message = f"{self._place(position)} = {shown}"
        if labels:
            message += f" (at {', '.join(str(axis[i]) for axis, i in zip(labels, position, strict=True))})"
        if (self.domain.low, self.domain.high) == (0, 1) and 1.000001 < value <= 100:
            return InputError(f"{message}: did you mean {shown}% = {(Decimal(shown) / 100).normalize():f}?")
        return InputError(f"{message}: {self.domain.rule}")
