"""The number that the reference returns, and the private mpmath context that computes it."""

import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
from mpmath.libmp import MPZ, dps_to_prec, to_str

_SPARE_BITS = 16
_THREAD = threading.local()


@contextmanager
def working_at(bits: int) -> Iterator[mpmath.MPContext]:
    """This thread's own context at a precision. The user's ``mpmath.mp`` is never changed."""
    if not hasattr(_THREAD, "context"):
        _THREAD.context = mpmath.MPContext()
    with _THREAD.context.workprec(bits):
        yield _THREAD.context


def bits_for(digits: int) -> int:
    """The bits that hold so many significant digits, with some to spare."""
    return dps_to_prec(digits) + _SPARE_BITS


def _keeping_digits(operation: Callable[..., Any]) -> Callable[..., Any]:
    def method(self: "Value", *others: Any) -> Any:
        digits = max(number._digits for number in (self, *others) if isinstance(number, Value))
        bits = max(bits_for(digits), mpmath.mp.prec)
        with working_at(bits) as mp:
            try:
                operands = [mp.convert(number, strings=False) for number in (self, *others)]
            except TypeError:
                return NotImplemented
            result = operation(*operands)
        return Value(result, digits, bits) if hasattr(result, "_mpf_") else mpmath.mpmathify(result)

    return method


def _comparing(name: str) -> Callable[..., Any]:
    """An mpf cannot be ordered against a Fraction, and is unequal to all of them. Compare them exactly."""

    def method(self: "Value", other: Any) -> Any:
        if isinstance(other, Fraction):
            self, other = mpmath.fmul(self, other.denominator, exact=True), other.numerator
        return getattr(mpmath.mpf, name)(self, other)

    return method


class Value(mpmath.mpf):
    """An ``mpmath.mpf`` that prints with its own digits, and keeps them in arithmetic."""

    __slots__ = ("_digits",)
    _digits: int

    def __new__(cls, number: Any, digits: int = 15, bits: int = 0) -> "Value":
        self = object.__new__(cls)
        self._mpf_ = mpmath.mpf(number, prec=bits or bits_for(digits))._mpf_
        self._digits = digits
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """As Python's integers: mpmath 1.4 unpickles an mpf to 53 bits, and the reader may lack gmpy2."""
        return _restored, (*map(int, self._mpf_), self._digits)

    def __str__(self) -> str:
        return to_str(self._mpf_, self._digits)

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        if not mpmath.isfinite(self):
            return format(float(self), specification)
        return format(Decimal(str(self)), specification)

    __hash__ = mpmath.mpf.__hash__
    __eq__, __ne__ = _comparing("__eq__"), _comparing("__ne__")
    __lt__, __le__ = _comparing("__lt__"), _comparing("__le__")
    __gt__, __ge__ = _comparing("__gt__"), _comparing("__ge__")
    __add__ = __radd__ = _keeping_digits(operator.add)
    __mul__ = __rmul__ = _keeping_digits(operator.mul)
    __sub__ = _keeping_digits(operator.sub)
    __rsub__ = _keeping_digits(lambda right, left: left - right)
    __truediv__ = _keeping_digits(operator.truediv)
    __rtruediv__ = _keeping_digits(lambda right, left: left / right)
    __pow__ = _keeping_digits(operator.pow)
    __rpow__ = _keeping_digits(lambda right, left: left**right)
    __neg__ = _keeping_digits(operator.neg)
    __pos__ = _keeping_digits(operator.pos)
    __abs__ = _keeping_digits(operator.abs)


def _restored(sign: int, mantissa: int, exponent: int, bits: int, digits: int) -> Value:
    return Value(mpmath.mp.make_mpf((sign, MPZ(mantissa), exponent, bits)), digits, max(bits, 0))
