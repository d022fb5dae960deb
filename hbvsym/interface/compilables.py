"""What can be compiled: a theorem with its hypotheses, a SymPy expression, or text."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy

from hbvsym._errors import InputError
from hbvsym.codegen.compiler.program import Program, Requirement, assemble
from hbvsym.interface.theorems import Theorem, derivation_of
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.spelling import spell
from hbvsym.syntax import read_term
from hbvsym.syntax.translation import named_apart, to_sympy
from hbvsym.theory import catalogue
from hbvsym.theory.notation import K
from hbvsym.theory.vocabulary import PAPER


@dataclass(frozen=True)
class Compilable:
    """An expression for where its hypotheses hold, and another, if any, for where they fail."""

    expression: Any
    subject: str
    hypotheses: tuple[t.Rel, ...] = ()
    otherwise: Any = None
    counts: frozenset[str] = frozenset()
    probabilities: frozenset[str] = frozenset()

    @property
    def variables(self) -> set[str]:
        return _variables(self.expression)

    def program(self, names: Sequence[str]) -> Program:
        """A hypothesis about a variable that is not an argument has nothing to be checked against."""
        known = set(names)
        guards = [
            Requirement(to_sympy(h.gap), h.op, f"its hypothesis {spell(h)} fails")
            for h in self.hypotheses
            if {variable.name for variable in h.free} <= known
        ]
        if self.otherwise is not None and _variables(self.otherwise) <= known:
            with suppress(InputError):  # A limit, say, cannot be compiled.
                return assemble(self.expression, names, guards, self.otherwise)
        return assemble(self.expression, names, guards)


def read_source(given: object) -> Compilable:
    """In text, K stands for its proved closed form, so that a large group costs no more than a small one."""
    if isinstance(given, Theorem):
        derivation = derivation_of(given)
        return _proved(derivation.statement, derivation.hypotheses, f"the theorem {derivation.name}")
    if isinstance(given, sympy.Basic) and not isinstance(given, sympy.Expr):
        raise InputError(
            f"cannot compile a {type(given).__name__}: give one expression, such as its right side"
        )
    if isinstance(given, sympy.Expr):
        return Compilable(named_apart(given), _shortened(str(given)))
    term = read_term(given, PAPER, what="expression")
    calls = [atom for atom in atoms(term) if isinstance(atom, t.Call) and atom.function == K]
    if not calls:
        return Compilable(to_sympy(term), _shortened(spell(term)))
    closed = catalogue.derivation("closed_form").theorem
    forms = [logic.instantiate(closed, dict(zip(K.parameters, x.arguments, strict=True))) for x in calls]
    hypotheses = [h for form in forms for h in form.hypotheses]
    return _proved(logic.replace(term, *forms).relation, hypotheses, _shortened(spell(term)))


def _proved(statement: t.Rel, hypotheses: Sequence[t.Formula], subject: str) -> Compilable:
    """The right side of a statement. That of an equation can give way to the left."""
    relations = tuple(dict.fromkeys(h for h in hypotheses if isinstance(h, t.Rel)))
    return Compilable(
        to_sympy(statement.rhs),
        subject + (f" (for {', '.join(map(spell, relations))})" if relations else ""),
        hypotheses=relations,
        otherwise=to_sympy(statement.lhs) if statement.op == "=" else None,
        counts=frozenset(x.name for h in hypotheses if isinstance(h, t.Whole) for x in h.free),
        probabilities=frozenset({"p", "r"}),
    )


def _variables(expression: Any) -> set[str]:
    return {symbol.name for symbol in expression.free_symbols}


def _shortened(text: str) -> str:
    return textwrap.shorten(text, 80, placeholder=" ...")
