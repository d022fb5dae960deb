"""Small derived rules that every tactic uses."""

from collections.abc import Iterable

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Sequent


class ProofError(Exception):
    """No proof was found. The message says what was left over."""


def instance(theorem: Sequent, /, **values: t.Operand) -> Sequent:
    """The theorem with terms for the named variables. Its side conditions are still open."""
    return logic.instantiate(theorem, {t.Var(name): value for name, value in values.items()})


def fact(name: str, /, **values: t.Operand) -> Sequent:
    """An instance of one of the kernel's textbook facts."""
    return instance(FACTS[name], **values)


def add_up(goal: t.Rel, plus: Iterable[Sequent] = (), minus: Iterable[Sequent] = ()) -> Sequent:
    """The goal, by algebra, as a sum of some relations less some others."""
    added, taken = list(plus), list(minus)
    gaps = [*(x.relation.gap for x in added), *(t.Neg(x.relation.gap) for x in taken)]
    return logic.certify(goal, t.Add(tuple(gaps)), *added, *taken)


def absurd(goal: t.Rel, false: Sequent) -> Sequent:
    """Anything, from a theorem that ``0 > 0``."""
    return logic.certify(goal, t.Add((goal.gap, false.relation.gap)), false, add_up(t.Eq(0, 0)))


def flipped(equation: Sequent) -> Sequent:
    return add_up(t.Eq(equation.relation.rhs, equation.relation.lhs), minus=[equation])


def carried(whole: Sequent, equation: Sequent) -> Sequent:
    """That the right side of the equation is whole, since the left side is."""
    moved = fact("whole_equal", x=equation.relation.lhs, y=equation.relation.rhs)
    return logic.discharge(moved, whole, equation)


def solved(equation: Sequent, atom: t.Term, value: t.Term, coefficient: t.Term) -> Sequent:
    """``atom = value``, from an equation whose gap is ``coefficient * (atom - value)``."""
    return logic.certify(t.Eq(atom, value), equation.relation.gap / coefficient, equation)


def whole_constant(term: t.Term) -> int | None:
    """The term's value, if algebra shows it to be one whole number."""
    value = canonical(term)
    return int(value.value) if isinstance(value, t.Num) and value.value.denominator == 1 else None
