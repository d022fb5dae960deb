"""The hand-written part of a proof: the files in ``prelude/``, of which a proof takes what it needs.

There, a blank line parts one item from the next, and an item needs those whose names it mentions.
"""

import re
from functools import cache
from importlib.resources import files

MEANING = ("meaning",)
"""The definitions in which statements are made."""
LEMMAS = ("numbers", "algebra", "logic", "sums", "limits", "derivatives", "series")

_DEFINES = re.compile(
    r"^(?:Definition|Fixpoint|Lemma|Ltac|Inductive|Record) (\w+)|^Infix \"(\S+)\"", re.MULTILINE
)
_CONSTRUCTORS = re.compile(r"(?:^Inductive \w+ :=\s*\|?|\|) ([A-Z]\w+)")
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_WORD = re.compile(r"[A-Za-z_][\w']*|\*\*")


def uncommented(text: str) -> str:
    return _COMMENT.sub("", text)


def words(text: str) -> set[str]:
    return set(_WORD.findall(text))


@cache
def items(parts: tuple[str, ...]) -> dict[str, frozenset[str]]:
    """The text of each item, in order, and the names that it defines."""
    found = {}
    for part in parts:
        for text in (
            files(__package__).joinpath("prelude", f"{part}.v").read_text("utf-8").strip().split("\n\n")
        ):
            names = {name or symbol for name, symbol in _DEFINES.findall(text)}
            for inductive in re.findall(r"^Inductive .*?\.\s", f"{text}\n", re.MULTILINE | re.DOTALL):
                names.update(_CONSTRUCTORS.findall(inductive))
            found[text] = frozenset(names)
    return found


def needed(parts: tuple[str, ...], mentioned: set[str]) -> list[str]:
    """The items that define what is mentioned, with all they need. ``mentioned`` grows by their words."""
    kept = []
    for text, names in reversed(items(parts).items()):
        if not names.isdisjoint(mentioned):
            kept.append(text)
            mentioned |= words(uncommented(text))
    return kept[::-1]
