"""Text as a row of numbers, names and signs, each with its column."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from hbvsym._numerals import DECIMAL, decimal_value
from hbvsym.syntax.sizes import MOST_DIGITS

KEYWORDS = ("and", "is", "whole")
Kind = Literal["number", "name", "function", "sign", "end"]

_OF_FACTORIALS = ("!", "factorial", "gamma", "C", "rf")
_INFINITY = ("oo", "inf", "infinity")
_ALSO_LETTERS = ("C", "rf")  # These are functions only before several arguments: C(1 - p) is a product.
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
    "oo": ["∞"],
    **{sign: [] for sign in "+!()[]{}"},
}
_SIGNS = {spelling: sign for sign, others in _SPELLINGS.items() for spelling in (sign, *others)}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐ"
_LETTER = "[A-Za-zΑ-ΡΣ-Ωα-ω]"
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}(?P<percent>%)?)"
    rf"|(?P<word>{_LETTER}+)(?P<subscript>_[0-9]+|_{_LETTER}+)?"
    rf"|(?P<raised>[{_SUPERSCRIPTS}]+)"
    rf"|(?P<sign>{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))})"
    r"|(?P<space>\s+)"
)
_CALL = re.compile(r"(?P<word>[^\W\d_]\w{0,80})(?P<gap>\s*)[(\[{]")
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|rho|sigma|tau|phi|chi|psi|omega"
)
# Words that would pass for a product of letters, and are hardly ever meant as one.
_MISLEADING = re.compile("pi|oo|inf|nan|sin|tan|sinh|tanh|min|or|if|for|not|lim|int|prod|print|open|true")
_MOST_PARAMETERS_IN_A_WORD = 2
_SHORTEST_NAME_OF_A_FUNCTION = 3


class Mistake(Exception):
    """What is wrong, and at which column, counted from 1."""

    def __init__(self, column: int, complaint: str) -> None:
        super().__init__(complaint)
        self.column = column


@dataclass(frozen=True)
class Lexicon:
    """The names of functions; those that may be glued to any letter; and the letters that are no surprise."""

    functions: tuple[str, ...]
    after_any_letter: frozenset[str]
    letters: frozenset[str]


@dataclass(frozen=True)
class Token:
    kind: Kind
    text: str
    column: int
    spaced: bool = False
    """Whether a space stands before it."""
    value: Fraction = Fraction(0)


def tokens(text: str, lexicon: Lexicon) -> list[Token]:
    found: list[Token] = []
    place = 0
    while place < len(text):
        start, name = _called(text, place, lexicon) or (len(text), "")
        column, spaced = place + 1, text[place - 1 : place].isspace()
        if start == place:
            found.append(Token("function", name, column, spaced))
            place += len(name)
            continue
        match = _TOKEN.match(text, place, start)
        if match is None:
            raise Mistake(column, f"{text[place]!r} has no meaning here")
        if match["number"]:
            found.append(Token("number", match[0], column, spaced, _number(match)))
        elif match["word"]:
            found += _names(match, text.startswith("(", match.end()), lexicon)
        elif match["raised"]:
            exponent = " ".join(re.findall("[0-9]+|.", unicodedata.normalize("NFKC", match[0])))
            found += [replace(x, column=column) for x in tokens(f"^({exponent})", lexicon)[:-1]]
        elif match["sign"]:
            found.append(Token("sign", _SIGNS[match[0]], column, spaced))
        place = match.end()
    found.append(Token("end", "", len(text) + 1))
    _require_one_meaning(found, text)
    return found


def _number(match: re.Match[str]) -> Fraction:
    if len(match[0]) <= MOST_DIGITS + 1:
        with suppress(OverflowError):
            return Fraction(decimal_value(match, MOST_DIGITS))
    raise Mistake(match.start() + 1, f"this number is too long: the limit is {MOST_DIGITS} digits")


def _called(text: str, place: int, lexicon: Lexicon) -> tuple[int, str] | None:
    """Where a function's name starts in the word at this place, and the name, if a bracket follows it."""
    if not (call := _CALL.match(text, place)):
        return None
    word, spaced = call["word"], bool(call["gap"])
    for name in sorted((x for x in lexicon.functions if word.endswith(x)), key=len, reverse=True):
        before = word.removesuffix(name)
        if name in _ALSO_LETTERS:
            fits = has_several_arguments(text, call.end())
        elif _GREEK.fullmatch(name) or name == "Γ":
            fits = not spaced
            if fits and before:
                raise Mistake(place + 1, f"{word[:20]!r} is not a known function; write a product with *")
        else:  # Or acosh would be a times cosh.
            fits = name in lexicon.after_any_letter or all(letter in lexicon.letters for letter in before)
        if fits:
            return place + len(before), name
    return None


def has_several_arguments(text: str, start: int) -> bool:
    """Whether a comma comes before the end of the bracket whose inside begins here."""
    depth = 0
    for character in text[start:]:
        depth += (character in "([{") - (character in ")]}")
        if depth < 0 or (not depth and character in ",;"):
            return depth == 0
    return False


def _names(match: re.Match[str], called: bool, lexicon: Lexicon) -> Iterator[Token]:
    """A run of letters is one name that we know, or else a product such as ``np`` or ``rK``."""
    word, subscript, column = match["word"], match["subscript"] or "", match.start() + 1
    spaced = match.string[match.start() - 1 : match.start()].isspace()
    if not subscript and word in (*KEYWORDS, *_INFINITY):
        yield Token("sign", "oo" if word in _INFINITY else word, column, spaced)
        return
    greek = bool(_GREEK.fullmatch(word))
    if not subscript and not greek and word in lexicon.functions and word not in (*_ALSO_LETTERS, "Γ"):
        yield Token("function", word, column, spaced)
        return
    glued = (x for x in lexicon.after_any_letter if len(x) > 1 and word.endswith(x))
    if not subscript and (name := next(glued, "")):
        raise Mistake(column, f"{name} is a function: put its argument in brackets")
    letters = [word] if greek or word + subscript in lexicon.letters else list(word)
    parameters = [letter for letter in letters if letter not in lexicon.letters]
    like_a_function = called and parameters and len(letters) >= _SHORTEST_NAME_OF_A_FUNCTION
    if like_a_function or _MISLEADING.fullmatch(word.lower()) or len(parameters) > _MOST_PARAMETERS_IN_A_WORD:
        near = get_close_matches(word, lexicon.functions, n=1, cutoff=0.65) if called else []
        hint = f"did you mean {near[0]}?" if near else "a product of letters can be written with *"
        raise Mistake(column, f"{word[:20]!r} is not a known name; {hint}")
    letters[-1] += subscript
    for offset, name in enumerate(letters):
        kind: Kind = "function" if name in lexicon.after_any_letter else "name"
        yield Token(kind, name, column + offset, spaced and not offset)


def _require_one_meaning(found: list[Token], text: str) -> None:
    functions = {token.text for token in found if token.kind == "function"} - set(_ALSO_LETTERS)
    factorials = any(token.text in _OF_FACTORIALS and token.kind != "name" for token in found)
    for token, following in pairwise(found):
        if token.kind == "name" and token.text in functions:
            name = token.text
            raise Mistake(
                token.column, f"{name} is used both as a function and as a parameter: rename the parameter"
            )
        is_numeral = token is found[0] and token.kind == "number"
        if (
            (factorials or is_numeral)
            and not following.spaced
            and text.startswith("!=", following.column - 1)
        ):
            raise Mistake(following.column, "this != can be read in two ways: write 'a! = b' or 'a != b'")
