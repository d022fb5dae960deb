"""Text as a row of numbers, names and signs, each with its column."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from hbvsym.syntax.sizes import MOST_DIGITS

KEYWORDS = ("and", "is", "whole")

_SPELLINGS = {
    "^": ["**"],
    "*": ["×", "·", "⋅", "∗", "∙"],
    "/": ["÷", "∕", "⁄"],
    "-": ["−", "–"],
    "=": ["==", "＝", "⩵"],
    "!=": ["≠"],
    "<=": ["≤", "⩽", "≦"],
    ">=": ["≥", "⩾", "≧"],
    "<": ["＜"],
    ">": ["＞"],
    ",": [";"],
    **{sign: [] for sign in "+()[]{}"},
}
_SIGNS = {spelling: sign for sign, others in _SPELLINGS.items() for spelling in (sign, *others)}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐ"
_LETTER = "[A-Za-zΑ-ΡΣ-Ωα-ω]"
_TOKEN = re.compile(
    r"(?P<number>(?P<mantissa>[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<scale>[-+−]?[0-9]+))?(?P<percent>%)?)"
    rf"|(?P<word>{_LETTER}+)(?P<subscript>_[0-9]+)?"
    rf"|(?P<raised>[{_SUPERSCRIPTS}]+)"
    rf"|(?P<sign>{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))})"
    r"|(?P<space>\s+)"
)
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|rho|sigma|tau|phi|chi|psi|omega"
)
# Words that would pass for a product of letters, and are hardly ever meant as one.
_MISLEADING = re.compile("pi|π|oo|inf|nan|sin|tan|sinh|tanh|min|or|if|for|not|lim|int|prod|print|open|true")
_MOST_PARAMETERS_IN_A_WORD = 2
_SHORTEST_NAME_OF_A_FUNCTION = 3


class Mistake(Exception):
    """What is wrong, and at which column, counted from 1."""

    def __init__(self, column: int, complaint: str) -> None:
        super().__init__(complaint)
        self.column = column


@dataclass(frozen=True)
class Token:
    kind: Literal["number", "name", "function", "sign", "end"]
    text: str
    column: int
    spaced: bool = False
    """Whether a space stands before it."""
    value: Fraction = Fraction(0)


def tokens(text: str, functions: Sequence[str] = (), usual: Container[str] = ()) -> list[Token]:
    found: list[Token] = []
    place = 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        column, spaced = place + 1, text[place - 1 : place].isspace()
        if match is None:
            raise Mistake(column, f"{text[place]!r} has no meaning here")
        if match["number"]:
            found.append(Token("number", match[0], column, spaced, _number(match)))
        elif match["word"]:
            called = text.startswith("(", match.end())
            found += _names(match["word"], match["subscript"] or "", column, spaced, called, functions, usual)
        elif match["raised"]:
            lowered = tokens(
                f"^({' '.join(re.findall('[0-9]+|.', unicodedata.normalize('NFKC', match[0])))})"
            )
            found += [Token(x.kind, x.text, column, x.spaced, x.value) for x in lowered[:-1]]
        elif match["sign"]:
            found.append(Token("sign", _SIGNS[match[0]], column, spaced))
        place = match.end()
    return [*found, Token("end", "", len(text) + 1)]


def _number(match: re.Match[str]) -> Fraction:
    scale = (match["scale"] or "0").replace("−", "-")
    if len(match[0]) > MOST_DIGITS + 1 or abs(int(scale)) > MOST_DIGITS:
        raise Mistake(match.start() + 1, f"this number is too long: the limit is {MOST_DIGITS} digits")
    return Fraction(f"{match['mantissa']}e{scale}") / (100 if match["percent"] else 1)


def _names(
    word: str,
    subscript: str,
    column: int,
    spaced: bool,
    called: bool,
    functions: Sequence[str],
    usual: Container[str],
) -> Iterator[Token]:
    """A run of letters is one name that we know, or else a product such as ``np`` or ``rK``."""
    if word in KEYWORDS and not subscript:
        yield Token("sign", word, column, spaced)
        return
    known = (name for name in (word, *functions) if name in functions or _GREEK.fullmatch(name))
    last = next((name for name in known if word.endswith(name)), "")
    letters = word.removesuffix(last)
    parameters = [letter for letter in letters if letter not in usual]
    like_a_function = called and not last and parameters and len(letters) >= _SHORTEST_NAME_OF_A_FUNCTION
    if like_a_function or _MISLEADING.fullmatch(word.lower()) or len(parameters) > _MOST_PARAMETERS_IN_A_WORD:
        raise Mistake(
            column,
            f"{word[:20]!r} is not a known name; the functions are {', '.join(functions)},"
            " and a product of letters can be written with *",
        )
    names = [*letters, last] if last else list(letters)
    names[-1] += subscript
    for offset, name in enumerate(names):
        yield Token("function" if name in functions else "name", name, column + offset, spaced and not offset)
