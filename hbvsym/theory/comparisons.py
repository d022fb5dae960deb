"""From the sign of a slope to a comparison of values, by the mean value theorem."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel.terms import Formula, Function, Ne, Rel, Term, Var, substitute, term
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.analysis import diff, differentiation, under_derivative
from hbvsym.proof.tactics.basics import add_up
from hbvsym.proof.tactics.calc import Proof, Result, calc, cases
from hbvsym.proof.tactics.context import assuming
from hbvsym.theory.notation import p

x, y = Var("x"), Var("y")


def values_of(variable: Var, count: int = 2) -> list[Var]:
    return [Var(f"{variable.name}_{place}") for place in range(1, count + 1)]


def ascending(given: Sequence[Formula], variable: Var, count: int = 2) -> list[Formula]:
    """The hypotheses, for several values of the variable in rising order."""
    values = values_of(variable, count)
    bounds = [bound for bound in given if isinstance(bound, Rel) and bound.lhs is variable]
    return [
        *(formula for formula in given if formula not in bounds),
        *(substitute(bound, {variable: values[0]}) for bound in bounds if bound.op[0] == ">"),
        *(low < high for low, high in pairwise(values)),
        *(substitute(bound, {variable: values[-1]}) for bound in bounds if bound.op[0] == "<"),
    ]


def rises(sloping: Result, given: Sequence[Formula] = ()) -> Proof:
    """What has a positive slope throughout a range is greater at the higher of any two values in it."""
    known = sloping().theorem
    variable = known.relation.lhs.parts[0]
    low, high = values_of(variable)
    context = assuming(*(given or ascending(known.hypotheses, variable)))
    between = context.assuming(variable >= low, variable <= high).close(known)
    compared = calculus.mean_value(between, low, high)
    why = "Apply the mean value theorem: the slope is positive throughout."
    return calc(compared.relation.lhs, context).by(compared, why).qed()


@dataclass(frozen=True)
class Curve:
    """A function of p and the function that is its slope, on the interval that is ``given``."""

    value: Function
    slope: Function
    given: tuple[Formula, ...]

    def _at(self, place: Term) -> Term:
        return substitute(self.value(*self.value.parameters), {p: place})

    def _rise(self, start: Term) -> Term:
        """How much the tangent at ``start`` rises from there to x."""
        return substitute(self.slope(*self.slope.parameters), {p: start}) * (x - start)

    @property
    def _two_places(self) -> tuple[Formula, ...]:
        bounds = (substitute(bound, {p: x}) for bound in self.given if p in bound.free)
        return (*self.given, *bounds, Ne(x, p))

    def below_tangent(self, sloping: Sequent, bending: Sequent) -> Proof:
        """The value at x is below the tangent at p, given the slope and that the slope's slope is negative.

        The tangent's height above x falls as its point of contact moves to x. It is level on arrival, so the
        two halves of the way are taken one by one.
        """
        unfolded = (
            [under_derivative(sloping)] if bending.relation.lhs.parts[1] is sloping.relation.lhs else []
        )
        sloping, bending = (logic.instantiate(known, {p: y}) for known in (sloping, bending))
        inside = [substitute(formula, {p: y}) for formula in self.given]
        height, middle = self._at(y) + self._rise(y), (p + x) / 2
        slope = substitute(self.slope(*self.slope.parameters), {p: y})
        bend = diff(slope, y)
        falling = (
            calc(bend, inside)
            .equals(bending.relation.lhs, "The definition.", [*unfolded, differentiation])
            .below(0, "The second derivative is negative.", [bending])
            .qed()
        )
        moving = (
            calc(diff(height, y), inside, "The tangent at {y} has a height above {x} that changes with {y}:")
            .equals(sloping.relation.lhs - slope + bend * (x - y), "The product rule.", [differentiation])
            .equals(bend * (x - y), "The first term is the slope.", [sloping, self.slope])
            .qed()
        )

        def side(case: Formula, op: str, *halves: tuple[Term, Term]) -> Proof:
            context = assuming(*self._two_places, case)
            compared = []
            for (low, high), sign in zip(halves, (f"{op}=", op), strict=True):
                between = context.assuming(y >= low, y <= high)
                product = between.knowing(falling.theorem).prove(Rel(bend * (x - y), sign, term(0)))
                changes = add_up(
                    Rel(diff(height, y), sign, term(0)), [between.close(moving.theorem), product]
                )
                compared.append(calculus.mean_value(between.close(changes), low, high))
            return (
                calc(self._at(x), context)
                .at_most(
                    substitute(height, {y: middle}),
                    "The mean value theorem, from {x} to the midpoint.",
                    [falling, moving, compared[0]],
                )
                .below(
                    self._at(p) + self._rise(p),
                    say("Likewise from there on, where {}.", Ne(y, x)),
                    [compared[1]],
                )
                .qed()
            )

        return cases(
            x > p, side(x > p, "<", (middle, x), (p, middle)), side(x <= p, ">", (x, middle), (middle, p))
        )

    def one_peak(self, tangent: Result) -> Proof:
        """Where the tangent at p does not rise towards x, as when it is level, the value at x is less."""
        return (
            calc(self._at(x), [*self._two_places, self._rise(p) <= 0])
            .below(self._at(p) + self._rise(p), "The curve lies below its tangent.", [tangent])
            .at_most(self._at(p), "By hypothesis.")
            .qed()
        )

    def above_chord(self, tangent: Result) -> Proof:
        """Between two prevalences, the value is above the straight line that joins the values at the two."""
        first, second, third = values_of(p, 3)
        context = assuming(*ascending(self.given, p, 3))
        weights = (third - second) / (third - first), (second - first) / (third - first)
        goal = self._at(second) > weights[0] * self._at(first) + weights[1] * self._at(third)
        below = [context.close(tangent.at(p=second, x=end)) for end in (first, third)]
        signs = [context.prove(weight > 0) for weight in weights]
        mean = signs[0].relation.gap * below[0].relation.gap + signs[1].relation.gap * below[1].relation.gap
        why = say("Both ends lie below the tangent at {}; in their weighted mean its slope cancels.", second)
        return calc(goal.lhs, context).by(logic.certify(goal, -mean, *signs, *below), why).qed()
