"""Limits by leading terms.

Every term is written, nearby, as a scale times a unit that has a limit (``scales``). A product multiplies
the scales, and a sum takes out the greatest of its summands' (``growth`` and ``sequences`` compare them).
Where the units then cancel, L'Hôpital's rule finds the next scale (``cancellation``). This is the textbook's
"divide by the dominant term", and in outline the method of Shackell (1990) and Gruntz (1996).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, canonical, constant_exponent, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import harmonic
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.limits import cancellation, factorials, functions, growth, open_sums, sequences, stirling
from hbvsym.solvers.limits.approach import Approach, LimitStep
from hbvsym.solvers.limits.constants import Constants, neat, split_on_zero_to_zero
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Infinite, Lead, Scale, combined, merged
from hbvsym.solvers.tidy import multiplied
from hbvsym.syntax.translation import product

_MOST_NESTED = 16
_MOST_PIECES = 24


class Incomparable(NoClosedForm):
    """A sum has no summand beside which all the others have limits."""


class Solver:
    """The limits of terms along one approach, under fixed hypotheses."""

    def __init__(self, constants: Constants, like: t.Limit, depth: int = 0) -> None:
        self.constants, self.near = constants, Approach(constants, like, self._sign)
        self.generators: list[t.Term] = []
        self._rough: dict[t.Term, Lead] = {}
        self._sharp: dict[t.Term, Lead] = {}
        self._converges: dict[Scale, bool] = {}
        self._depth = depth
        x, point = like.variable, like.point
        self._tower = [x if point is None else neat(point - x if like.side == "below" else x - point)]
        self._tower.append(t.Log(x) if point is None else -t.Log(self._tower[0]))

    def another(self, constants: Constants, like: t.Limit) -> Solver:
        return Solver(constants, like, self._depth)

    def tower(self, level: int) -> t.Term:
        return self._tower[level] if level < len(self._tower) else t.Log(self.tower(level - 1))

    def lines(self, body: t.Term) -> list[LimitStep]:
        near = self.near
        if body in near.lines:
            return near.lines[body]
        if self.is_plain(body):
            return [near.by_continuity(body)]
        if not (lead := self._bounded(body)):
            raise self._divergence(self.sharp(body))
        if self.is_plain(body):
            return self.lines(body)
        if not (rest := near.lines.get(written := near.spelled(lead.written))):
            found = near.by_continuity(lead.written)
            rest = [LimitStep(near.same(written, found.theorem), found.why)]
        why = "Take out the leading terms." if any(near.parts(lead.written)) or lead.equation else "Cancel."
        return [LimitStep(near.same(body, rest[0].theorem, *lead.equations), why), *rest]

    def is_finite(self, term: t.Term) -> bool:
        if not self.is_plain(term) and self._bounded(term) and not self.is_plain(term):
            self.near.record(self.lines(term))
        return self.is_plain(term)

    def _bounded(self, term: t.Term) -> Lead | None:
        """A leading term whose scale has a finite limit, if there is one."""
        try:
            return self._as_a_whole(term)
        except (Incomparable, DependsOn):
            with suppress(Incomparable, DependsOn):
                if lead := self._term_by_term(term):
                    return lead
            raise

    def _as_a_whole(self, term: t.Term) -> Lead | None:
        lead = self.rough(term)
        try:
            if self.converges(lead.scale):
                return lead
        except DependsOn:
            if self.near.value(lead.unit) is not ZERO:
                raise
        lead = self.sharp(term)
        return lead if self.converges(lead.scale) else None

    def _term_by_term(self, term: t.Term) -> Lead | None:
        """A quotient multiplied out, for a numerator that has no leading term, such as ``2 + (-1)^n``."""
        field = Field(term)
        top, bottom = field.reduced(term)
        if not 1 < len(top) <= _MOST_PIECES:
            return None
        pieces = tuple(neat(field.write(field.ring({k: c})) / field.write(bottom)) for k, c in top.terms())
        return Lead(term, Scale(), t.Add(pieces)) if all(map(self.is_finite, pieces)) else None

    def _divergence(self, lead: Lead) -> NoClosedForm:
        value, size = neat(self.near.value(lead.unit)), lead.scale.term
        split_on_zero_to_zero(value)
        if value is ZERO:
            return NoClosedForm("its terms cancel to a higher order than is followed")
        if not self.converges(lead.scale**-1) or self.near.value((lead.scale**-1).term) is not ZERO:
            return NoClosedForm(
                f"it behaves like {spell(multiplied([value, size]))}, which was not shown to settle"
            )
        unless = "" if self.constants.knows(t.Ne(value, 0)) else f" wherever {spell(value)} is not 0"
        like = spell(multiplied([value, size]))
        if not all(self._keeps_its_sign(generator) for generator, _ in lead.scale.powers):
            return Infinite(f"it has no finite limit{unless}: the term swings or grows like {like}")
        return Infinite(f"it is infinite{unless}: the term grows like {like}")

    def _keeps_its_sign(self, generator: t.Term) -> bool:
        x = self.near.x
        if isinstance(generator, t.Pow) and x in generator.exponent.free:
            base = generator.base
            return bool(self.constants.knows(base > 0)) if x not in base.free else base is x
        return not any(isinstance(part, t.Binomial) for part in t.walk(generator))

    def converges(self, scale: Scale) -> bool:
        """Whether the scale was shown to have a finite limit, which is then known."""
        if self.is_plain(scale.term):
            return True
        if scale not in self._converges:
            with self._deeper(scale.term):
                found = sequences.converges(self, scale) if self.near.side == "infinity" else None
                self._converges[scale] = growth.converges(self, scale) if found is None else found
        return self._converges[scale]

    def is_plain(self, term: t.Term) -> bool:
        near = self.near
        if near.x not in term.free or term in near.known:
            return True
        parts: Any = term.children
        match term:
            case t.Var():
                return near.point is not None
            case t.Sum():
                return open_sums.is_smooth(self, term)
            case t.Rising(base, count):
                return near.x not in count.free and self.is_plain(base)
            case t.Binder() | t.Binomial() | t.Call():
                return False
        if not all(map(self.is_plain, parts)):
            return False
        match term:
            case t.Pow() if (constant_exponent(term) or 0) > 0:
                return True
            case t.Pow() if functions.may_be_zero_to_zero(self, term):
                return False
            case t.Div(_, critical) | t.Log(critical) | t.Pow(critical):
                return near.value(critical) is not ZERO
        return True

    def rough(self, term: t.Term) -> Lead:
        if term in self.near.known and self.near.known[term].relation.rhs is not ZERO:
            return Lead(term, Scale(), term)
        if term not in self._rough:
            self._rough[term] = self._opened(term)
        return self._rough[term]

    def _opened(self, term: t.Term) -> Lead:
        if (pinned := self.near.pinned(term)) and pinned.relation.rhs is not term:
            return self.rough(pinned.relation.rhs).of(term, pinned)
        if self.is_plain(term) and not any(self.near.parts(term)):
            return Lead(term, Scale(), term)
        parts: Any = term.children
        match term:
            case t.Var():
                return Lead(term, Scale.of([(term, 1)]), ONE)
            case t.Named(_, value):
                return self.rough(value).of(term)
            case t.Add():
                return self.sum_of(term, [self.rough(part) for part in parts])
            case t.Neg() | t.Mul():
                return self._product(term, [self.rough(part) for part in parts])
            case t.Div(top, bottom):
                return self._product(term, [self.rough(top), self.sharp(bottom)])
            case t.Pow(base) if (power := constant_exponent(term)) is not None:
                return self._product(term, [self.rough(base) if power >= 0 else self.sharp(base)], power)
            case t.Pow():
                return functions.of_power(self, term)
            case t.Exp():
                return functions.of_exp(self, term)
            case t.Log(t.Rising(_, count)) if self.near.x in count.free:
                return stirling.of_log(self, term)
            case t.Log():
                return functions.of_log(self, term)
            case t.Sum() if not self.near.closed_forms.get(term):  # A search for the solver's own is wasted.
                return open_sums.of_sum(self, term)
            case t.Call() | t.Binder() if closed := self.near.closed(term):
                return self.rough(closed.equation.relation.rhs).of(term, closed.equation)
            case t.Call(function) if function == harmonic:
                return stirling.of_harmonic(self, term)
            case t.Call():
                return self.rough(term.unfolded).of(term, logic.unfold(term))
            case t.Binomial() | t.Rising():
                return factorials.of_product(self, term)
        raise NoClosedForm(f"{spell(term)} has no closed form, and no method finds its limit as it stands")

    def _product(self, term: t.Term, parts: list[Lead], power: int = 1) -> Lead:
        if power and all(part.unit is part.term for part in parts):
            return Lead(term, Scale(), term)
        return cancellation.multiplied(self, term, parts, power)

    def sum_of(self, term: t.Term, parts: Sequence[Lead]) -> Lead:
        if all(part.unit is part.term for part in parts):
            return Lead(term, Scale(), term)
        present = [part for part in parts if part.unit is not ZERO]
        try:
            scale = self._greatest([part.scale for part in present])
        except (DependsOn, Incomparable):
            sharper = [self.sharp(part.term) for part in parts]
            if sharper == list(parts):
                raise
            return self.sum_of(term, sharper)
        summands, laws = [], []
        for part in present:
            ratio = part.scale / scale
            negative = isinstance(part.unit, t.Neg)
            summand = product([part.unit.parts[0] if negative else part.unit, ratio.term])
            summands.append(-summand if negative else summand)
            laws.append((merged([(scale, 1), (ratio, 1)]), -part.unit))
        unit = t.Add(tuple(summands)) if len(summands) > 1 else summands[0] if summands else ZERO
        return combined(term, parts, scale, unit, *laws)

    def _greatest(self, scales: Sequence[Scale]) -> Scale:
        """A scale beside which each of these has a finite limit."""
        forks = []
        for candidate in dict.fromkeys([*sorted(scales, key=bool), Scale()]):
            try:
                if all(self.converges(scale / candidate) for scale in scales):
                    return candidate
            except DependsOn as fork:
                forks.append(fork)
        listed = " and ".join(spell(scale.term) for scale in dict.fromkeys(scales))
        raise forks[0] if forks else Incomparable(f"none of {listed} was shown to outweigh the others")

    def sharp(self, term: t.Term) -> Lead:
        if term not in self._sharp:
            with self._deeper(term):
                self._sharp[term] = self._sharpened(term)
        return self._sharp[term]

    def _sharpened(self, term: t.Term) -> Lead:
        lead = self.rough(term)
        if lead.unit is ZERO or self.near.value(lead.unit) is not ZERO:
            return lead
        parts: Any = term.children
        match term:
            case t.Mul() | t.Div() | t.Neg() if not is_zero(term - self.tower(0)):
                return cancellation.multiplied(self, term, [self.sharp(part) for part in parts])
            case t.Pow(base) if power := constant_exponent(term):
                return cancellation.multiplied(self, term, [self.sharp(base)], power)
        return cancellation.sharpened(self, lead, cancellation.refined(self, lead.unit))

    @contextmanager
    def _deeper(self, term: t.Term) -> Iterator[None]:
        if self._depth >= _MOST_NESTED:
            raise NoClosedForm(f"the leading terms of {spell(term)} cancel more often than can be followed")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def _sign(self, relation: t.Rel) -> Sequent:
        """A relation that holds nearby, from the sign of a leading term."""
        subject, op = relation.lhs if relation.rhs is ZERO else relation.gap, relation.op
        strict = {">=": ">", "<=": "<"}.get(op, op)
        for level in range(1, growth.LEVELS):
            if canonical(subject) is canonical(self.tower(level)):
                return add_up(relation, [growth.is_positive(self, level)])
        lead = self.sharp(subject)
        if lead.unit is ZERO and 0 in logic.signs(op):
            return add_up(relation, lead.equations)
        if lead.unit is ZERO or op == "=":
            raise ProofError(f"cannot show that {spell(relation)} nearby")
        guard = self.near.guard(t.Rel(lead.unit, strict, ZERO))
        size = functions.sign_of(self, lead.scale, "!=" if op == "!=" else ">")
        gaps = t.Add((size.relation.gap * guard.relation.gap, *(x.relation.gap for x in lead.equations)))
        return logic.certify(relation, gaps, size, guard, *lead.equations)
