"""Names and numerals as boxes."""

import re

from hbvsym.render import boxes as b
from hbvsym.render.boxes import Row

NAME = re.compile(r"([^\W\d_][^\W_]*)(?:_([^\W_]+))?('*)")
"""A stem, a subscript and primes."""

_LONGEST_UNBROKEN_NUMBER = 24


def symbol(name: str, function: bool = False) -> b.Box:
    """A name as mathematicians write it: ``lambda`` is Greek, ``p_1`` has a subscript and ``q'`` a prime."""

    def word(text: str, label: bool) -> b.Box:
        """Several letters are upright as a function's name or a subscript, and italic as a variable."""
        letters = b.GREEK.get(text, text)
        return (
            b.Digits(text)
            if re.fullmatch("[0-9]{1,20}", text)
            else b.Letters(letters, label and len(letters) > 1)
        )

    parts = NAME.fullmatch(name)
    if not parts:
        return b.Letters(name, upright=function)
    stem, subscript, primes = parts.groups()
    if not (subscript or primes):
        return word(stem, function)
    return b.Scripts(
        word(stem, function),
        (word(subscript, label=True),) if subscript else (),
        (b.Sign("′"),) * len(primes),
    )


def numeral(text: str) -> Row:
    """A long number is set in fives, so that a line can break inside it."""
    if len(text) <= _LONGEST_UNBROKEN_NUMBER:
        return (b.Digits(text),)
    whole, point, rest = text.partition(".")
    fives = [whole[max(end - 5, 0) : end] for end in range(len(whole), 0, -5)][::-1]
    fives[-1] += point + rest[:5]
    fives += [rest[start : start + 5] for start in range(5, len(rest), 5)]
    return tuple(box for five in fives for box in (b.Gap(thin=True), b.Digits(five)))[1:]
