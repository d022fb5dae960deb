"""The numbered definitions of one Coq file. Each is written once, and only if something uses it.

A generated name is a letter and a number: ``l`` is a lemma, ``a`` an identity, ``f`` a function, ``t`` a long
term, ``h`` or ``k`` something that is known, and any other letter a variable.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count

from hbvsym.proof.kernel import terms as t
from hbvsym.render.coq.notation import ATOM, CALL, SUM, CoqNotation, Written
from hbvsym.render.coq.propositions import PRIVATE, Proposition, plain

GENERATED = re.compile(r"\b[a-z]\d+\b")
_LONGEST_TERM = 40  # Coq reads a name far faster than it reads the term again.


@dataclass(frozen=True)
class CoqLemma:
    variables: tuple[t.Var, ...]
    hypotheses: tuple[Proposition, ...]
    conclusions: Mapping[Proposition, str]  # Each with the name of a lemma that gives it alone.


class Script(CoqNotation):
    """``take(scope, sequent)`` replays a sequent's last step. ``lemmas`` are the sequents proved so far."""

    def __init__(self, take: Callable[..., None]) -> None:
        self.take, self.numbers = take, count()
        self._defined: dict[str, str] = {}
        self._names: dict[t.Var | t.Function, str] = {}
        self._written: dict[t.Term, Written] = {}
        self.lemmas: dict[tuple[t.Formula, frozenset[t.Formula]], CoqLemma] = {}

    def define(self, letter: str, text: str) -> str:
        """The name of a definition, whose ``text`` is all that follows the name."""
        return self._defined.setdefault(text, f"{letter}{len(self._defined)}")

    def definitions(self, users: str) -> dict[str, str]:
        """Those that ``users`` rests on, in order."""
        wanted, kept = set(GENERATED.findall(users)), []
        for text, name in reversed(self._defined.items()):
            if name in wanted:
                kept.append((name, f"Definition {name} {text}."))
                wanted.update(GENERATED.findall(text))
        return dict(reversed(kept))

    def name(self, named: t.Var | t.Function) -> str:
        if isinstance(named, t.Var):
            own = named.name.startswith(PRIVATE)
            return named.name[1:] if own else self._names.setdefault(named, f"v{len(self._names)}")
        if named not in self._names:
            parameters = binders(map(self.name, named.parameters))
            self._names[named] = self.define("f", f"{parameters}: R := {self.term(plain(named.body), SUM)}")
        return self._names[named]

    def written(self, term: t.Term) -> Written:
        if term not in self._written:
            text, level = super().written(term)
            if len(text) > _LONGEST_TERM:
                own = {self.name(x) for x in term.free}
                found = dict.fromkeys(word for word in GENERATED.findall(text) if word in own)
                renamed = {word: f"x{place}" for place, word in enumerate(found)}
                name = self.define("t", with_names(f"{binders(found)}:= {text}", renamed))
                text, level = " ".join([name, *found]), CALL if found else ATOM
            self._written[term] = text, level
        return self._written[term]


def with_names(text: str, names: Mapping[str, str]) -> str:
    return GENERATED.sub(lambda word: names.get(word[0], word[0]), text)


def binders(names: Iterable[str]) -> str:
    listed = " ".join(names)
    return f"({listed} : R) " if listed else ""
