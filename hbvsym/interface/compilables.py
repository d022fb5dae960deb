"""What can be compiled: a theorem with its hypotheses, a SymPy expression, or text."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.interface.solving import closed_form
from hbvsym.interface.theorems import Theorem, derivation_of
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.spelling import spell
from hbvsym.syntax import read_term
from hbvsym.syntax.functions import row_of
from hbvsym.syntax.translation import named_apart, to_sympy
from hbvsym.theory import catalogue
from hbvsym.theory.notation import K
from hbvsym.theory.vocabulary import PAPER


@dataclass(frozen=True)
class Compilable:
    """An expression for where its hypotheses hold, and another, if any, for where they fail."""

    expression: Any
    subject: str
    hypotheses: tuple[t.Formula, ...] = ()
    otherwise: Any = None
    probabilities: frozenset[str] = frozenset()

    @property
    def variables(self) -> set[str]:
        return {symbol.name for symbol in self.expression.free_symbols}


def read_source(given: object) -> Compilable:
    """In text, K stands for its proved closed form, so that a large group costs no more than a small one."""
    if isinstance(given, Theorem):
        return _of_theorem(given, f"the theorem {derivation_of(given).name}")
    if isinstance(given, sympy.Basic) and not isinstance(given, sympy.Expr):
        raise InputError(
            f"cannot compile a {type(given).__name__}: give one expression, such as its right side"
        )
    if isinstance(given, sympy.Expr):
        # Putting the terms in order would evaluate each constant, and a complex one may never finish.
        source = Compilable(named_apart(given), _shortened(sympy.sstr(given, order="none")))
        return _of_theorem(closed_form(given), source.subject) if _needs_a_limit(given) else source
    term = read_term(given, PAPER, what="expression", computing=True)
    subject = _shortened(spell(term))
    if any(isinstance(node, t.Limit) for node in t.walk(term)):
        for row in (row_of(node.function) for node in t.walk(term) if isinstance(node, t.Call)):
            if row and not row.meaning:
                raise InputError(
                    f"a limit or an infinite sum is closed by a proof, which cannot use {row.name}"
                )
        return _of_theorem(closed_form(given), subject)
    if any(isinstance(node, t.Derivative) for node in t.walk(term)):
        with suppress(
            InputError, NoClosedForm
        ):  # SymPy differentiates what a proof cannot have, such as sin.
            return _of_theorem(closed_form(given), subject)
    calls = [atom for atom in atoms(term) if isinstance(atom, t.Call) and atom.function == K]
    if not calls:
        return Compilable(to_sympy(term), subject)
    closed = catalogue.derivation("closed_form").theorem
    forms = [logic.instantiate(closed, dict(zip(K.parameters, x.arguments, strict=True))) for x in calls]
    hypotheses = [h for form in forms for h in form.hypotheses]
    return _proved(logic.replace(term, *forms).relation, hypotheses, subject)


def _needs_a_limit(expression: Any) -> bool:
    return expression.has(sympy.Limit) or any(x.has(sympy.oo) for x in expression.atoms(sympy.Sum))


def _of_theorem(theorem: Theorem, subject: str) -> Compilable:
    derivation = derivation_of(theorem)
    return _proved(derivation.statement, derivation.hypotheses, subject)


def _proved(statement: t.Rel, hypotheses: Sequence[t.Formula], subject: str) -> Compilable:
    """The right side of a statement. That of an equation can give way to the left."""
    relations = dict.fromkeys(h for h in hypotheses if isinstance(h, t.Rel))
    return Compilable(
        to_sympy(statement.rhs),
        subject + (f" (for {', '.join(map(spell, relations))})" if relations else ""),
        hypotheses=tuple(hypotheses),
        otherwise=to_sympy(statement.lhs) if statement.op == "=" else None,
        probabilities=frozenset({"p", "r"}),
    )


def _shortened(text: str) -> str:
    return textwrap.shorten(text, 80, placeholder=" ...")
