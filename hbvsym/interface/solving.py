"""Users' own sums, in closed form."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.interface.theorems import Theorem, view_of
from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import as_infinite_sum
from hbvsym.syntax import read_assumptions, read_term
from hbvsym.theory.notation import n
from hbvsym.theory.vocabulary import PAPER


def read_problem(expression: Any, assume: Any) -> tuple[t.Term, tuple[t.Formula, ...]]:
    return problem(read_term(expression, PAPER), assume, expression)


def problem(term: t.Term, assume: Any, about: Any = "") -> tuple[t.Term, tuple[t.Formula, ...]]:
    """A user's expression, and its hypotheses: the domain of its variables, and then what is assumed."""
    from hbvsym.solvers.limits.sides import directed

    (term,), kept = directed([term], read_assumptions(assume, PAPER, about), PAPER)
    return term, tuple(dict.fromkeys([*PAPER.domain_of([term, *kept]), *kept]))


def closed_form(expression: Any, assume: Any = (), *, name: str | None = None) -> Theorem:
    """Find and prove a form of the expression that has no sum, limit or derivative.

    The expression and each assumption are text or SymPy, on the domain of `check`. Whatever more the result
    needs, such as x ≠ 1, is added to its hypotheses. ``name`` labels the theorem in print.

    Raises `NoClosedForm`, which says what stood in the way; its ``recurrence`` may hold a `Theorem`.

    >>> closed_form("sum(binomial(n,k)^2, k, 0, n)").rhs
    binomial(2*n, n)
    """
    from hbvsym.solvers import closed_forms

    term, hypotheses = read_problem(expression, assume)
    try:
        proof = closed_forms.closed_form(term, hypotheses, PAPER)
    except NoClosedForm as reason:
        raise _unclosed(
            f"no closed form was found for {spell(term)}: {reason}", term, hypotheses, name
        ) from None
    return _named(proof.titled("expression", _title(term)), expression, name)


def recurrence(
    expression: Any, assume: Any = (), variable: Any = None, *, name: str | None = None
) -> Theorem:
    """Find and prove a linear recurrence, with polynomial coefficients, for a sum or a multiple of one.

    It runs in n, or else in the whole ``variable`` that you name or that is found. Its right side is what the
    ends of the range leave. Raises `NoClosedForm` if there is none of order 4 or less.

    >>> recurrence("sum(binomial(n,k), k, 0, n)").relation
    Eq(-2*Sum(binomial(n, k), (k, 0, n)) + Sum(binomial(n + 1, k), (k, 0, n + 1)), 0)
    """
    term, hypotheses = read_problem(expression, assume)
    chosen = None if variable is None else read_term(variable, PAPER, "variable")
    if chosen is not None and not (isinstance(chosen, t.Var) and chosen in term.free):
        raise InputError(f"variable = {variable!r}: give one of the expression's letters")
    try:
        return _recurrence(term, hypotheses, chosen, name)
    except NoClosedForm as reason:
        raise NoClosedForm(f"no recurrence was found for {spell(term)}: {reason}") from None


def derive(
    weight: Any, lower: Any = 0, upper: Any = "n", index: Any = None, *, name: str | None = None
) -> Theorem:
    """Find and prove the closed form of the sum of ``B(i; n, p) * weight`` for i from lower to upper.

    The weight is text or a SymPy expression. ``index`` is the letter that counts the carriers, if it is not
    i; other letters are parameters. ``name`` labels the theorem in print.

    Raises `InputError` for a weight that cannot be read or has a pole in the range, and `NoClosedForm` as
    `closed_form` does. Warns if the weight has no i, but has a letter such as k or x.

    >>> derive("i").rhs, derive("k*(k-1)", index="k").rhs
    (n*p, n*p**2*(n - 1))
    """
    from hbvsym.theory.weights import weighted_sum  # Only these routes need the solvers.

    problem = weighted_sum(weight, lower, upper, index)
    try:
        return _named(problem.closed_form(), weight, name)
    except NoClosedForm as reason:
        raise _unclosed(str(reason), problem.total, problem.hypotheses, name) from None


def _recurrence(
    term: t.Term, hypotheses: Sequence[t.Formula], variable: t.Var | None, name: str | None
) -> Theorem:
    from hbvsym.solvers import closed_forms

    proof = closed_forms.recurrence(term, hypotheses, PAPER, variable or (n if n in term.free else None))
    return _named(proof.titled("sum_recurrence", "A recurrence"), spell(term), name)


def _unclosed(message: str, term: t.Term, hypotheses: Sequence[t.Formula], name: str | None) -> NoClosedForm:
    error = NoClosedForm(message)
    with suppress(NoClosedForm, InputError):
        error.recurrence = _recurrence(term, hypotheses, None, name)
    return error


def _title(term: t.Term) -> str:
    if isinstance(term, t.Sum) or as_infinite_sum(term):
        return "A sum in closed form"
    return {t.Limit: "A limit", t.Derivative: "A derivative"}.get(type(term), "An expression in closed form")


def _named(derivation: Derivation, source: Any, name: str | None) -> Theorem:
    view = view_of(derivation, typed=str(source))
    return view if name is None else view.named(name)
