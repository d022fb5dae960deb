"""Rows of boxes as TeX mathematics, for LaTeX itself and for the Markdown and notebook readers of it."""

import re
import unicodedata
from dataclasses import dataclass, replace

from hbvsym.render import boxes as b
from hbvsym.render.boxes import Role, Row

SYMBOLS = {letter: f"\\{name}" for name, letter in b.GREEK.items()} | {
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "−": "-",
    "·": r"\cdot",
    "×": r"\times",
    "≠": r"\ne",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "∂": r"\partial",
    "∑": r"\sum",
    "′": r"\prime",
    "^": r"\wedge",
}
_FUNCTIONS = (b.Letters("ln", upright=True), b.Letters("exp", upright=True))  # TeX spaces these itself.
_SIZES = ("", r"\big", r"\Big", r"\bigg", r"\Bigg")
_SIDES = {"(": "l", ")": "r", "|": "r"}


def _name(letters: b.Letters) -> str:
    """Only letters reach TeX as they are, so that no name can be read as a command."""
    if letters in _FUNCTIONS:
        return f"\\{letters.text}"

    def spelt(letter: str) -> str:
        if letter in b.GREEK.values():
            return f"{{{SYMBOLS[letter]}}}" if len(letters.text) > 1 else SYMBOLS[letter]
        if letter.isascii() and letter.isalnum():
            return letter
        if letter == "_":
            return r"\underline{\ }"
        if letter in " -.,+/:()":
            return rf"\text{{{letter}}}"
        base, *marks = list(unicodedata.normalize("NFD", letter))
        accents = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0308": "ddot"}
        if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in accents:
            return rf"\{accents[marks[0]]}{{{base}}}"
        return rf"\langle\mathrm{{U{ord(letter):04X}}}\rangle{{}}"

    text = "".join(map(spelt, letters.text))
    if letters.upright:
        return rf"\mathrm{{{text}}}"
    return text if len(letters.text) == 1 else rf"\mathit{{{text}}}"


@dataclass(frozen=True)
class Tex:
    """``portable`` output has nothing in it that Markdown would take for its own escapes or emphasis.

    With ``loose``, TeX may break a line between any two factors.
    """

    portable: bool = False
    loose: bool = False

    def row(self, row: Row) -> str:
        text = ""
        for place, box in enumerate(row):
            if isinstance(box, b.Gap) and any(x in _FUNCTIONS for x in row[max(place - 1, 0) : place + 2]):
                box = replace(box, thin=False)
            if isinstance(box, b.Gap) and box.times and isinstance(row[place - 1], b.Digits):
                box = replace(box, times=self.portable)  # A coefficient stays with what it multiplies.
            piece = self._box(box)
            after_a_command = piece[:1].isalnum() and re.search(r"\\[A-Za-z]+$", text[-16:])
            text += f" {piece}" if after_a_command else piece
        return text.strip()

    def _inner(self, row: Row) -> str:
        return f"{{{replace(self, loose=False).row(row)}}}"

    def _scripts(self, base: str, below: Row, above: Row) -> str:
        # In Markdown, an underscore after punctuation opens emphasis unless it stands between spaces.
        lower = " _ " if self.portable and not base[-1].isalnum() else "_"
        return (
            base + (lower + self._inner(below) if below else "") + ("^" + self._inner(above) if above else "")
        )

    def _box(self, box: b.Box) -> str:
        match box:
            case b.Letters():
                return _name(box)
            case b.Digits(text):
                return text
            case b.Sign(text, Role.RELATION | Role.ADDITIVE | Role.TIMES):
                return f" {SYMBOLS.get(text, text)} "
            case b.Sign(text, Role.COMMA):
                return f"{text}\\allowbreak " if self.loose else f"{text} "
            case b.Sign(text, Role.SLASH) if self.loose:
                return r"/\allowbreak "
            case b.Sign(text):
                return SYMBOLS.get(text, text)
            case b.Gap(thin, times):
                space = "" if not thin else (" " if times else r"\ ") if self.portable else r"\,"
                return space + ("" if not self.loose else r"\*" if times else r"\allowbreak " * thin)
            case b.Bracket(text, size):
                mark = r"\vert" if text == "|" else text
                return f"{_SIZES[size]}{_SIDES[text]}{mark}" if size else mark
            case b.Group(row, size) if self.portable and size:
                return rf"\left({self.row(row)}\right)"
            case b.Group(row, size):
                return self.row((b.Bracket("(", size), *row, b.Bracket(")", size)))
            case b.Stack(top, bottom, binomial):
                return (r"\binom" if binomial else r"\frac") + self._inner(top) + self._inner(bottom)
            case b.Scripts(base, below, above):
                nucleus = self._inner((base,)) if isinstance(base, b.Scripts) else self._box(base)
                return self._scripts(nucleus, below, above)
            case b.BigOperator(text, below, above):
                return self._scripts(SYMBOLS.get(text, f"\\{text}"), below, above) + " "
