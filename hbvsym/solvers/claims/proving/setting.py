"""What is worth knowing about some hypotheses before anything is proved from them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, solved
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.claims.proving.samples import Samples, samples_of
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable


@dataclass
class Setting:
    context: Context
    facts: list[Sequent] = field(default_factory=list)
    """The assumed relations in normal form, and the bounds that wholeness adds to them."""
    pins: list[Sequent] = field(default_factory=list)
    """Equations that put a term for a variable, to be applied in this order."""

    def samples(self, *nodes: t.Node) -> Samples:
        hypotheses = self.context.hypotheses
        return samples_of(hypotheses, tuple(vocabulary().variables_of([*hypotheses, *nodes])))

    def learn(self, theorem: Sequent) -> None:
        self.context = self.context.knowing(theorem)
        self.facts.append(theorem)

    @property
    def whole_variables(self) -> list[t.Var]:
        return [x for x in self.context.variables if t.Whole(x) in self.context.hypotheses]

    def whole_range(self, x: t.Var) -> tuple[Fraction | None, Fraction | None]:
        values = {pin.relation.lhs: pin.relation.rhs for pin in self.pins}
        point = {y: z.value for y, z in values.items() if isinstance(y, t.Var) and isinstance(z, t.Num)}
        return self.samples().region.whole_range(x, point)

    def pinned(self, term: t.Term) -> Sequent | None:
        """The term with the pinned variables replaced, if it has any. A limit must get its value first."""
        trail: list[Sequent] = []
        if self.pins and any(isinstance(x, t.Limit | t.Derivative) for x in t.walk(term)):
            return None
        for pin in self.pins:
            current = trail[-1].relation.rhs if trail else term
            if pin.relation.lhs in current.free:
                trail.append(logic.replace(current, pin))
        return add_up(t.Eq(term, trail[-1].relation.rhs), trail) if trail else None

    def find_pins(self) -> None:
        """Solve for a variable wherever one of the facts can only hold as an equation."""
        for known in self.facts:
            gap = known.relation.gap
            if self.samples().signs(gap) == {0} and (equation := self.context.attempt(t.Eq(gap, 0))):
                if change := self.pinned(gap):
                    equation = add_up(t.Eq(change.relation.rhs, 0), [equation], [change])
                if pin := next(filter(None, map(self.context.try_close, self._solutions(equation))), None):
                    self.pins.append(pin)

    def _solutions(self, equation: Sequent) -> Iterator[Sequent]:
        field = Field(equation.relation.gap)
        top, bottom = field.reduced(equation.relation.gap)
        whole = self.whole_variables
        last_first = vocabulary().variables_of([equation.statement])[::-1]
        for x in sorted(last_first, key=whole.__contains__):
            if x in field.atoms and top.degree(place := field.atoms.index(x)) == 1:
                slope, rest = (field.write(top.coeff_wrt(place, power)) for power in (1, 0))
                if x not in slope.free | rest.free:
                    yield solved(equation, x, readable(-rest / slope), slope / field.write(bottom))
