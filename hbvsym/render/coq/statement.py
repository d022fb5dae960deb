"""The part of a file that a reader must check: the definitions and the theorems, under their own names."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import is_natural
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.render.coq.checking import FORBIDDEN
from hbvsym.render.coq.notation import ATOM, SUM, CoqNotation, Written
from hbvsym.render.coq.propositions import (
    PRIVATE,
    Conjunction,
    Every,
    Near,
    Proposition,
    every,
    meaning,
    near,
    plain,
    private,
    put,
)

_WIDTH = 108
_KEYWORDS = """as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using
where with IF Prop SProp Set Type CoFixpoint Definition Fixpoint Theorem Eval Inline
True exp ln real Claim Steps"""
_SHOWN = """whole power power_defined binomial rising sum iterate near limit converges derivative
differentiable Above Below Both Around Infinity Reals"""
_RESERVED = frozenset([*_KEYWORDS.split(), *_SHOWN.split(), *FORBIDDEN])


def identifier(wish: str, taken: Iterable[str]) -> str:
    """The name itself, unless Coq could not read it or it means something else already."""
    name = re.sub(r"[^A-Za-z0-9_'Α-ΡΣ-Ωα-ω]", "_", wish)
    name = name if name[:1].isalpha() else f"x{name}"
    avoid = _RESERVED.union(taken)
    return next(option for k in count() if (option := name + "_" * k) not in avoid)


def comment(text: str) -> str:
    """Any text as a comment. Coq reads comments and strings inside one, so neither may begin or end there."""
    inert = re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", text).replace('"', "''")
    shown = "".join(character if character.isprintable() else " " for character in inert)
    return _wrapped(f"(* {shown} *)", "   ")


def _wrapped(text: str, indent: str, first: str = "") -> str:
    options = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=indent, **options)  # type: ignore[arg-type]


def _filled(pieces: Sequence[str]) -> list[str]:
    """Indented lines, which break inside a piece only if it is longer than one."""
    lines: list[str] = []
    for piece in pieces:
        if lines and len(lines[-1]) + len(piece) < _WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(_wrapped(piece, "      ", "  "))
    return lines


class _Page(CoqNotation):
    """The names of one definition. An abbreviation keeps its name unless a binder would capture from it."""

    real = "real"

    def __init__(
        self, functions: dict[t.Function, str], symbols: Mapping[str, str], nodes: Iterable[t.Node]
    ) -> None:
        self._symbols = symbols
        self._names: dict[t.Var | t.Named | t.Function, str] = dict(functions.items())
        self._bound: list[t.Var] = []
        self.lets: dict[t.Named, str] = {}
        for node in nodes:  # The theorem's own variables have first choice.
            for variable in sorted({x for x in t.walk(node) if isinstance(x, t.Var)}, key=lambda x: x.name):
                self.name(variable)

    def name(self, named: t.Var | t.Named | t.Function) -> str:
        if named not in self._names:
            taken = self._names.values()
            letters = chain("ijklm", (f"j{number}" for number in count(1)))
            wish = (
                next(x for x in letters if x not in taken) if named.name.startswith(PRIVATE) else named.name
            )
            self._names[named] = identifier(self._symbols.get(named.name, wish), taken)
        return self._names[named]

    def function(self, variable: t.Var, body: t.Term) -> str:
        self._bound.append(variable)
        text = super().function(variable, body)
        self._bound.pop()
        return text

    def written(self, term: t.Term) -> Written:
        if not (isinstance(term, t.Named) and term.free.isdisjoint(self._bound)):
            return super().written(term)
        if term not in self.lets:
            self.lets[term] = f"let {self.name(term)} := {self.term(term.value, SUM)} in"
        return self.name(term), ATOM

    def binders(self, variables: Sequence[t.Var]) -> str:
        return f" ({' '.join(map(self.name, variables))} : real)" if variables else ""


def functions_of(nodes: Iterable[t.Node]) -> list[t.Function]:
    """The functions that the nodes call, each after those that it calls."""
    found: dict[t.Function, None] = {}
    for node in nodes:
        for function in dict.fromkeys(call.function for call in t.walk(node) if isinstance(call, t.Call)):
            if function not in found:
                found |= dict.fromkeys([*functions_of([function.body]), function])
    return list(found)


def definition(function: t.Function, names: dict[t.Function, str], symbols: Mapping[str, str]) -> str:
    page = _Page(names, symbols, [*function.parameters, function.body])
    body = page.term(function.body, SUM)
    head = f"Definition {names[function]}{page.binders(function.parameters)} : real :="
    return _wrapped(" ".join([head, *page.lets.values(), f"{body}."]), "  ")


def _evident(condition: Proposition) -> bool:
    return isinstance(condition, t.Whole) and is_natural(condition.argument)


def _grouped(
    conditions: Sequence[Proposition], known: frozenset[Proposition], depth: int = 0
) -> list[Proposition]:
    """The same conditions with one quantifier for all that share it, and without what is ``known``."""
    x = private(f"g{depth}")
    beside = known.union(condition for condition in conditions if isinstance(condition, t.Formula))
    groups: dict[object, list[Proposition]] = {}
    for condition in conditions:
        if isinstance(condition, Every):
            guards = tuple(put(guard, {condition.variable: x}) for guard in condition.guards)
            groups.setdefault(guards, []).append(put(condition.body, {condition.variable: x}))
        elif isinstance(condition, Near):
            groups.setdefault(condition.way, []).append(put(condition.body, {condition.variable: x}))
        elif condition not in known and not _evident(condition):
            groups[condition] = []
    found: list[Proposition] = []
    for key, bodies in groups.items():
        if isinstance(key, t.Formula):
            found.append(key)
        elif inner := _grouped(bodies, beside.union(key if isinstance(key, tuple) else ()), depth + 1):
            body = Conjunction(tuple(inner))
            found.append(every(x, key, body) if isinstance(key, tuple) else near(key, x, body))  # type: ignore[arg-type]
    return found


class Stated:
    """A sequent as it is shown: its hypotheses, its statement, and that the statement is defined.

    ``used`` are the conditions of the hypotheses that the proof relies on. The others are left out.
    """

    def __init__(self, sequent: Sequent, used: Iterable[Proposition]) -> None:
        self._nodes = [sequent.statement, *sequent.hypotheses]
        self._spelled = {plain(x): x for x in self._nodes if isinstance(x, t.Rel | t.Whole)}
        self.variables = sorted(frozenset().union(*(node.free for node in self._nodes)), key=lambda x: x.name)
        self.hypotheses = [*dict.fromkeys([*chain(*map(_own, sequent.hypotheses)), *used])]
        self.claims = _own(sequent.statement)
        conditions = [x for x in meaning(sequent.statement) if x not in self.claims]
        self.conditions = _grouped(conditions, frozenset(self.hypotheses))

    def text(self, name: str, functions: dict[t.Function, str], symbols: Mapping[str, str]) -> str:
        page = _Page(functions, symbols, self._nodes)

        def shown(propositions: Sequence[Proposition]) -> list[str]:
            return [page.proposition(self._spelled.get(x, x)) for x in propositions]

        lines = _filled([f"{x} ->" for x in shown(self.hypotheses)])
        lines += _filled([" /\\ ".join(shown(self.claims)) or "True"])
        if self.conditions:
            lines += _filled(["(* and it is defined: *)", *(f"/\\ {x}" for x in shown(self.conditions))])
        quantifier = [f"forall{page.binders(self.variables)},"] if self.variables else []
        head = " ".join([f"Definition {name} : Prop :=", *quantifier, *page.lets.values()])
        return "\n".join([_wrapped(head, "  "), *lines]) + "."


def _own(formula: t.Formula) -> list[Proposition]:
    """What a formula says beyond the conditions of its terms."""
    return list(meaning(formula)[-1:] if isinstance(formula, t.Rel | t.Whole) else meaning(formula))
