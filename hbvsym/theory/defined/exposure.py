"""Signs for real n, where a closed form is made of the paper's function G(n, x) = n − (1 − (1 − x)ⁿ)/x.

Any sum over the queue of a chance that nears its limit geometrically has the form

    K = Σ a·G(n, x) + (a term that is linear in n),    with a and x free of n, and 0 < x < 1.

Its derivatives are then combinations of n, G, D = ∂G/∂x and J, with coefficients free of n. For real n ≥ 1
none of n − G, G − x(1 − x)·D, D and J is negative, so what is left to prove are signs of those coefficients.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.analysis import differentiation
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, Proof, Using, calc, cases, lemma
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.solvers.tidy import added, multiplied, signed, tidy
from hbvsym.syntax.translation import from_sympy, to_sympy
from hbvsym.theory.notation import n
from hbvsym.theory.numerics import G, x
from hbvsym.theory.ranges import J, Y, flushing_bend_bound, three_carriers_bound
from hbvsym.theory.remainders import D, W, places_behind_positive, two_carriers_positive
from hbvsym.theory.shape import no_carrier_bound

_RATE = (x > 0, x < 1)
_ZERO = t.term(0)
_N = sympy.Symbol("n")


def _from_one(start: t.Term, form: t.Term, why: str, *positive: Any) -> Proof:
    """``start`` is 0 at n = 1, and beyond is a form that the lemmas, at p = x, show not to be negative."""
    alone = assuming(n >= 1, *_RATE, n <= 1)
    shared = calc(start, [n >= 1, *_RATE, n > 1])
    shared = shared if form is start else shared.equals(form, "The definitions.", [G, W, D, J, Y])
    return cases(
        n > 1,
        shared.at_least(0, why, [known.at(p=x) for known in positive]).qed(),
        calc(start, alone, "Otherwise,")
        .equals(0, say("The definition, at {}.", t.Eq(n, 1)), [G, D, J, alone.prove(t.Eq(n, 1))])
        .qed(start >= 0),
    )


@lemma("The function {G} is not negative")
def exposed_nonnegative() -> Proof:
    return _from_one(G(n, x), x * W(n, x), "{W} is positive.", places_behind_positive)


@lemma("The function {D} is not negative")
def exposed_slope_nonnegative() -> Proof:
    return _from_one(D(n, x), D(n, x), "{D} is positive.", two_carriers_positive)


@lemma("The function {J} is not negative, from one person up")
def exposed_bend_nonnegative() -> Proof:
    return _from_one(J(n, x), J(n, x), "The bound for larger groups.", three_carriers_bound)


@lemma("A bound on the slope of {G}")
def exposed_slope_bound() -> Proof:
    form = (Y(n, x) + 2 * (1 - x) * J(n, x)) / (2 * x)
    return _from_one(_spare(x), form, "Neither is negative.", flushing_bend_bound, three_carriers_bound)


@lemma("The function {G} is at most {n}")
def exposed_at_most_all() -> Proof:
    return (
        calc(n - G(n, x), [n >= 1, *_RATE])
        .equals((1 - (1 - x) ** n) / x, "The definition.", [G])
        .at_least(0, say("Since {}.", (1 - x) ** n <= 1))
        .qed()
    )


@lemma("A slope that is not negative", say("This is the slope of {} in {n}.", G(n, x) / n))
def exposed_share_slope() -> Proof:
    chain = calc(_share_slope(x), [n >= 1, *_RATE])
    return chain.at_least(0, "The numerator is positive.", [no_carrier_bound.at(p=x)]).qed()


def _spare(rate: t.Term) -> t.Term:
    return G(n, rate) - rate * (1 - rate) * D(n, rate)


def _share_slope(rate: t.Term) -> t.Term:
    return (1 - (1 - rate) ** n * (1 - n * t.Log(1 - rate))) / (n**2 * rate)


@dataclass(frozen=True)
class Exposures:
    """Σ a·G(n, x) + rest, in SymPy: the pairs (a, x), and the rest, which is linear in n."""

    parts: tuple[tuple[Any, Any], ...]
    rest: Any

    @property
    def rates(self) -> list[t.Term]:
        return [_term(rate) for _, rate in self.parts]

    @property
    def term(self) -> t.Term:
        summands = [_times(a, G(n, _term(rate))) for a, rate in self.parts]
        return added([*summands, *([] if self.rest == 0 else [_term(self.rest)])])

    def scaled(self, factor: Any, plus: Any) -> "Exposures":
        return Exposures(tuple((factor * a, rate) for a, rate in self.parts), factor * self.rest + plus)


def exposures(closed: t.Term) -> Exposures | None:
    """The closed form in that shape, if it has it. This is a guess, which the kernel has yet to check."""
    expression = to_sympy(closed)
    marks: dict[Any, Any] = {}
    for power in expression.atoms(sympy.Pow):
        if power.exp.has(_N) and not power.base.has(_N) and not (step := power.exp.diff(_N)).has(_N):
            mark = marks.setdefault(power.base**step, sympy.Dummy())
            expression = expression.xreplace({power: mark * power.base ** power.exp.subs(_N, 0)})
    top, bottom = sympy.fraction(sympy.together(expression))
    if not marks or bottom.has(*marks.values()) or not top.is_polynomial(*marks.values()):
        return None
    parts, rest = [], sympy.Integer(0)
    for degrees, coefficient in sympy.Poly(top, *marks.values()).terms():
        size = sympy.cancel(coefficient / bottom)
        if not any(degrees):
            rest += size
        elif size.has(_N):
            return None
        else:
            rate = sympy.factor(1 - sympy.Mul(*(y**k for y, k in zip(marks, degrees, strict=True))))
            parts.append((sympy.factor(size * rate), rate))
            rest -= size * (rate * _N - 1)
    rest = sympy.factor(rest)
    return Exposures(tuple(parts), rest) if parts and sympy.cancel(rest.diff(_N, 2)) == 0 else None


def _term(expression: Any) -> t.Term:
    return tidy(from_sympy(sympy.factor(expression)))


def _times(coefficient: Any, factor: t.Term) -> t.Term:
    negative, size = signed(_term(coefficient))
    product = factor if size is t.term(1) else multiplied([size, factor])
    return -product if negative else product


Summand = tuple[Any, t.Term, Sequent | None]
"""A coefficient, a factor that is not negative, and the lemma that says so unless that is evident."""


def _derivative(a: Any, rate: Any, by: Any, order: int) -> tuple[Any, Any, Any]:
    """The coefficients of G, D and J in a derivative of a·G, by ∂D/∂x = 2(D − J/x³)/(1 − x)."""
    if order == 0:
        return a, 0, 0
    if order == 1:
        return a.diff(by), a * rate.diff(by), 0
    bend = 2 * a * rate.diff(by) ** 2 / (1 - rate)
    return a.diff(by, 2), 2 * a.diff(by) * rate.diff(by) + a * rate.diff(by, 2) + bend, -bend / rate**3


def _regroupings(shape: Exposures, by: t.Var | None, order: int) -> Iterator[list[Summand]]:
    """Ways to write a derivative of the shape, plainest first."""
    symbol = by and to_sympy(by)
    rest = shape.rest.diff(symbol, order) if order else shape.rest
    per_person, whole = rest.diff(_N), sum(a for a, _ in shape.parts)
    for shared, spared in ((False, False), (True, False), (False, True), (True, True)):
        summands: list[Summand] = [(rest.subs(_N, 0 if shared else 1), t.term(1), None)]
        summands += [] if shared else [(per_person, n - 1, None)]
        for (a, rate), at in zip(shape.parts, shape.rates, strict=True):
            of_g, of_d, of_j = _derivative(a, rate, symbol, order)
            if shared:
                share = per_person * a / whole if whole != 0 else per_person / len(shape.parts)
                summands.append((share, n - G(n, at), exposed_at_most_all.at(x=at)))
                of_g += share
            if spared:
                summands.append((of_g, _spare(at), exposed_slope_bound.at(x=at)))
                of_d += of_g * rate * (1 - rate)
            else:
                summands.append((of_g, G(n, at), exposed_nonnegative.at(x=at)))
            if of_d != 0:
                summands.append((of_d, D(n, at), exposed_slope_nonnegative.at(x=at)))
            if of_j != 0:
                summands.append((of_j, J(n, at), exposed_bend_nonnegative.at(x=at)))
        yield summands


def _share_regrouping(shape: Exposures) -> list[Summand]:
    """The slope in n of the shape divided by n."""
    lemmas = (
        (a, _share_slope(at), exposed_share_slope.at(x=at))
        for (a, _), at in zip(shape.parts, shape.rates, strict=True)
    )
    return [(-shape.rest.subs(_N, 0), 1 / n**2, None), *lemmas]


def sign_by_exposures(
    chain: Calc, op: str, shape: Exposures, by: t.Var | None, order: int, using: Using, per_head: bool
) -> Calc:
    """Go on to ``op 0`` from a derivative of the shape, which is divided by n if ``per_head``."""
    shape = shape.scaled(1 if op == ">=" else -1, 0)
    for summands in [_share_regrouping(shape)] if by is n else _regroupings(shape, by, order):
        with suppress(ProofError, Rejected):
            total, nonnegative = _added_up(chain.context, summands)
            form, certificate, people = total, nonnegative.relation.gap, chain.context.prove(n > 0)
            if per_head and by is not n:
                form, certificate = form / n, certificate / people.relation.gap
            if op == "<=":
                form, certificate = -form, -certificate
            sign = logic.certify(t.Rel(form, op, _ZERO), certificate, nonnegative, people)
            why = "Differentiate, and collect terms." if order else "Collect terms."
            return chain.equals(form, why, [differentiation, *using, J]).by(sign, "No factor is negative.")
    raise ProofError("the coefficients have no evident sign")


def _added_up(context: Context, summands: Sequence[Summand]) -> tuple[t.Term, Sequent]:
    """The sum as a term, and that it is not negative."""
    terms, signs = [], []
    for coefficient, factor, known in summands:
        if (coefficient := sympy.factor(coefficient)) != 0:
            size = context.prove(_term(coefficient) >= 0)
            other = context.close(known) if known else context.prove(factor >= 0)
            terms.append(_term(coefficient) if factor is t.term(1) else _times(coefficient, factor))
            signs.append(logic.certify(terms[-1] >= 0, size.relation.gap * other.relation.gap, size, other))
    total = added(terms) if terms else _ZERO
    return total, add_up(total >= 0, signs)
