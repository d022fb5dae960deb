"""A function is least at a if its slope is not positive before a, and not negative after.

The goal is first divided by whatever leaves the simplest slope: by the coefficient of a logarithm, which then
vanishes, or by an exponential. The sign of the slope is a new goal, so convexity is the method used twice.
For ``x*log(x) >= x - 1``, the function ``log(x) - 1 + 1/x`` has the slope ``(x - 1)/x^2``, and is 0 at 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial, atoms, canonical
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import add_up
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factoring import factored
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.constants import with_bounds
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, grouped
from hbvsym.solvers.claims.proving.radicals import root_degree
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import lowest_terms, readable, size

_ONE = t.term(1)
_WEIGHT_OF_A_LOG = 3
_MOST_NODES = 400
_MOST_NODES_WHEN_EVIDENT = 20
_MOST_TRIES = 2
_LETTERS = tuple(map(t.Var, "tuvwsz"))


@dataclass(frozen=True)
class _Curve:
    """The goal's term over a positive divisor, as a function of x."""

    x: t.Var
    divisor: t.Term
    term: t.Term

    @cached_property
    def slope(self) -> t.Term:
        """Written with the term's own powers, which is right wherever their bases are not 0."""
        powers = (x for x in t.walk(self.term) if isinstance(x, t.Pow) and atoms(x) == (x,))
        swaps: dict[t.Term, t.Term] = {x.base ** (x.exponent - 1): x / x.base for x in powers}
        return t.exchange(calculus.slope(self.term, self.x), swaps)

    @cached_property
    def difficulty(self) -> int:
        return _difficulty(self.slope, self.x)


def by_simpler_slope(goal: Goal) -> Iterator[Calc | None]:
    """For what induction cannot reach: logarithms, exponentials, and powers that need not be whole."""
    smooth = [
        atom
        for atom in goal.atoms
        if isinstance(atom, t.Exp | t.Log)
        or (
            isinstance(atom, t.Pow)
            and atom.exponent.free
            and not goal.context.attempt(t.Whole(atom.exponent))
        )
    ]
    curves = _curves(goal, smooth)
    yield from _by_least_values(goal, [x for x in curves if x.difficulty < _difficulty(goal.term, x.x)])


def by_slope(goal: Goal) -> Iterator[Calc | None]:
    """With any curve; if none has one least value, the range is cut where the simplest one turns."""
    curves = _curves(goal, [x for x in goal.atoms if isinstance(x, t.Exp | t.Log | t.Pow)])
    yield from _by_least_values(goal, curves)
    for curve in (
        curve for curve in curves[:_MOST_TRIES] if curve.difficulty < _difficulty(goal.term, curve.x)
    ):
        field, factors = _factors(curve.slope)
        turning = [x for x in map(field.write, factors) if curve.x in x.free]
        for factor in [x for x in turning if goal.samples.signs(x) == logic.ANY][:_MOST_TRIES]:
            yield cases.split(goal, readable(factor) > 0)


def _is_transcendental(atom: t.Term, x: t.Var) -> bool:
    return x in atom.free and atom is not x and not root_degree(atom)


def _factors(term: t.Term) -> tuple[Field, list[Polynomial]]:
    """Those factors of the numerator that can change its sign."""
    field = Field(term)
    return field, [factor for factor, power in factored(field.reduced(term)[0])[1] if power % 2]


def _difficulty(term: t.Term, x: t.Var) -> int:
    """About how many derivatives it takes until the sign is that of an algebraic function of x."""
    field, factors = _factors(term)
    places = [k for k, atom in enumerate(field.atoms) if _is_transcendental(atom, x)]
    total = 0
    for groups in (grouped(factor, places) for factor in factors):
        for powers, coefficient in groups.items():
            logs = sum(e for k, e in zip(places, powers, strict=True) if isinstance(field.atoms[k], t.Log))
            if logs or len(groups) > 1:
                degree = coefficient.degree(field.atoms.index(x)) if x in field.atoms else 0
                total += (1 + degree) * _WEIGHT_OF_A_LOG**logs
    return total


def _curves(goal: Goal, about: Sequence[t.Term]) -> list[_Curve]:
    """For each variable of those atoms in which the goal is smooth; from the simplest slope."""
    curves: list[_Curve] = []
    usable = goal.op in (">", ">=") and size(goal.term) <= _MOST_NODES
    for x in vocabulary().variables_of(about) if usable else ():
        own = [atom for atom in goal.atoms if _is_transcendental(atom, x)]
        if not all(_is_smooth(goal, part, x) for atom in own for part in t.walk(atom)):
            continue
        divisors = [_ONE]
        for coefficient, monomial in goal.parts(own) if own else ():
            monomial = t.exchange(monomial, {atom: _ONE for atom in own if isinstance(atom, t.Log)})
            divisors += [monomial, coefficient * monomial] if x in coefficient.free else [monomial]
        for divisor in {canonical(y): lowest_terms(y) for y in divisors}.values():
            if (signs := goal.samples.signs(divisor)) in ({1}, {-1}):
                divisor = divisor if 1 in signs else lowest_terms(-divisor)
                curves.append(
                    _Curve(x, divisor, goal.term if divisor is _ONE else lowest_terms(goal.term / divisor))
                )
    whole = goal.setting.whole_variables
    return sorted(curves, key=lambda curve: (curve.difficulty, curve.x in whole))


def _is_smooth(goal: Goal, part: t.Node, x: t.Var) -> bool:
    if isinstance(part, t.Pow) and x in part.exponent.free:
        return goal.samples.signs(part.base) == {1}
    return x not in part.free or not isinstance(part, t.Binder | t.Call | t.Binomial | t.Rising)


def _by_least_values(goal: Goal, curves: list[_Curve]) -> Iterator[Calc | None]:
    found = ((curve, a) for curve in curves for a in islice(_least_points(goal, curve), 1))
    for curve, a in islice(found, _MOST_TRIES):
        yield _LeastValue(goal, curve, a).proof()


def _least_points(goal: Goal, curve: _Curve) -> Iterator[t.Term]:
    """Values of x towards which the curve seems to fall, and at which it seems not to be negative."""
    x, samples = curve.x, goal.samples
    slopes = {id(point): sign for point, sign in samples.each(curve.slope)}
    for a in dict.fromkeys(map(canonical, _candidates(goal, curve))):
        with suppress(Rejected):
            sides = ((slopes.get(id(point), 0), side) for point, side in samples.each(x - a))
            if a.free <= goal.term.free.union(goal.context.variables) and all(
                slope is not None and side is not None and slope * side >= 0 for slope, side in sides
            ):
                there = t.substitute(curve.term, {x: a})
                if samples.allow(there >= 0) and None not in (
                    s for _, s in samples.each(t.substitute(curve.slope, {x: a}))
                ):
                    yield readable(a)


def _candidates(goal: Goal, curve: _Curve) -> Iterator[t.Term]:
    x = curve.x
    field, factors = _factors(curve.slope)
    vanishing = [field.write(factor) for factor in factors]
    vanishing += [known.relation.gap for known in goal.setting.facts]
    for atom in goal.atoms:
        vanishing += (
            [atom - 1 if isinstance(atom, t.Exp) else atom] if isinstance(atom, t.Exp | t.Log) else []
        )
        vanishing += [atom.base - 1] if isinstance(atom, t.Pow) else []
    for term in vanishing:
        yield from _solutions(term, x)
    yield from (ZERO, _ONE, t.term(Fraction(1, 2)))
    yield from (y for y in vocabulary().variables_of([goal.term]) if y is not x)


def _solutions(term: t.Term, x: t.Var) -> Iterator[t.Term]:
    """Where the term may vanish, if it is linear in x or in one invertible function of x."""
    field = Field(term)
    top, _ = field.reduced(term)
    places = [k for k, atom in enumerate(field.atoms) if x in atom.free and top.degree(k) > 0]
    if len(places) != 1 or top.degree(places[0]) != 1:
        return
    slope, rest = (field.write(top.coeff_wrt(places[0], k)) for k in (1, 0))
    value = canonical(-rest / slope)
    match atom := field.atoms[places[0]]:
        case t.Var():
            yield value
        case t.Log(argument):
            yield from _solutions(argument - (1 if value is ZERO else t.Exp(value)), x)
        case t.Exp(argument):
            yield from _solutions(argument - (0 if value is _ONE else t.Log(value)), x)
        case t.Pow(base) if root_degree(atom):
            yield from _solutions(base - value ** root_degree(atom), x)


class _LeastValue:
    """The proof that a curve is least at a, and not negative there."""

    def __init__(self, goal: Goal, curve: _Curve, a: t.Term) -> None:
        self._goal, self._prover, self._x, self._a = goal, goal.prover, curve.x, a
        self._divisor, self._term = (
            curve.divisor,
            readable(curve.term) if curve.divisor is not _ONE else goal.term,
        )
        self._there = t.substitute(self._term, {curve.x: a})
        taken = {*goal.context.variables, *(x for x in t.walk(goal.term) if isinstance(x, t.Var))}
        self._y = next((y for y in _LETTERS if y not in taken), t.fresh(taken))

    def proof(self) -> Calc | None:
        goal, prover = self._goal, self._prover
        spare = goal.op == ">" and goal.samples.allow(self._there > 0)
        if not (
            there := prover.prove(goal.context, t.Rel(self._there, ">" if spare else ">=", ZERO), goal.depth)
        ):
            return None
        if not (compared := self._compared(with_bounds(goal.context, self._a), ">=" if spare else goal.op)):
            return None
        chain = goal.chain if self._divisor is _ONE else calc(self._term, goal.context)
        chain = prover.extend(
            chain, compared, say("By that slope, it is least at {}.", t.Eq(self._x, self._a))
        )
        chain = prover.extend(chain, there, prover.why(there))
        if self._divisor is _ONE:
            return chain
        signed = prover.remember(chain.qed())
        return goal.as_sum(
            [[(self._divisor, 1), (self._term, 1)]], "Take out a factor.", {self._term: signed}
        )

    def _compared(self, context: Context, op: str) -> Sequent | None:
        """The curve at x against the curve at a, on whichever sides of a the hypotheses let x lie."""
        x, a, goal = self._x, self._a, t.Rel(self._term, op, self._there)
        for side, beyond in ((1, x > a), (-1, x < a)):
            if context.attempt(beyond):
                middle = x if op == ">=" else (x + a) / 2
                steps = [self._rise(context, side, a, middle, ">=")]
                steps += [self._rise(context, side, middle, x, ">")] if op == ">" and steps[0] else []
                return self._closed(context, add_up(goal, filter(None, steps))) if all(steps) else None
        if same := context.attempt(t.Eq(x, a)):
            return (
                self._closed(context, add_up(goal, [logic.replace(self._term, same)])) if op == ">=" else None
            )
        cut = x < a if context.attempt(x <= a) else x > a
        if cut in context.hypotheses or logic.negation(cut) in context.hypotheses:
            return None
        first = self._compared(context.assuming(cut), op)
        second = first and self._compared(context.assuming(logic.negation(cut)), op)
        return first and second and logic.cases(cut, first, second)

    def _closed(self, context: Context, theorem: Sequent) -> Sequent:
        return self._prover.with_conditions(context, theorem.hypotheses).close(theorem)

    def _rise(self, context: Context, side: int, near: t.Term, far: t.Term, op: str) -> Sequent | None:
        """That the curve is higher, or no lower, at the one of two points that is farther from a."""
        prover, y = self._prover, self._y
        left, right = (near, far)[::side]
        between = context.assuming(y >= left, y <= right)
        op = op if side > 0 else op.replace(">", "<")
        region = self._region(between).assuming(t.Rel(y, op, self._a))
        derivative = t.Derivative(y, t.substitute(self._term, {self._x: y}), y)
        slope = calculus.differentiate(derivative)
        wanted = t.Rel(readable(slope.relation.rhs), op, ZERO)
        evident = region.attempt(wanted) if size(wanted) <= _MOST_NODES_WHEN_EVIDENT else None
        if not (signed := evident or prover.prove(region, wanted, self._goal.depth)):
            return None
        chain = calc(derivative, with_bounds(region, self._a))
        chain = prover.extend(chain, add_up(t.Eq(derivative, wanted.lhs), [slope]), "Differentiate.")
        sloping = prover.remember(prover.extend(chain, signed, prover.why(signed)).qed())
        found = calculus.mean_value(self._closed(between, sloping), left, right)
        return (
            found
            if side > 0
            else add_up(t.Rel(found.relation.rhs, op.replace("<", ">"), found.relation.lhs), minus=[found])
        )

    def _region(self, between: Context) -> Context:
        """The hypotheses that do not speak of x, and what those that do still say of y."""
        x, region = self._x, self._goal.context.without(self._x)
        for stated in self._goal.context.hypotheses:
            if isinstance(stated, t.Rel) and x in stated.free:
                moved = t.substitute(stated, {x: self._y})
                weaker = t.Rel(moved.lhs, moved.op + "=", moved.rhs) if moved.op in ("<", ">") else moved
                linear = (
                    all(isinstance(atom, t.Var) for atom in atoms(moved.gap))
                    and Field(moved.gap).reduced(moved.gap)[0].is_linear
                )
                show = between.attempt if linear else lambda formula: self._prover.prove(between, formula, 1)
                region = region.assuming(*islice(filter(show, dict.fromkeys([moved, weaker])), 1))
        return region
