"""The values that limits take: ``exp(0)`` is 1, ``4^(1/2)`` is 2, and a sign may depend on the parameters."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, fact
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import evident_products
from hbvsym.proof.tactics.powers import special_values
from hbvsym.proof.tactics.products import align, cancels, definitions
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits.products import ONE, ZERO, Products
from hbvsym.solvers.scope import remembered
from hbvsym.solvers.writing import lowest_terms, readable
from hbvsym.syntax.translation import product

_TRIAL_DIVISION = 1000


@remembered
def neat(term: t.Term) -> t.Term:
    """A short spelling that is equal by algebra, within the atoms too."""
    inside: dict[t.Term, t.Term] = {
        atom: atom.map(neat) for atom in atoms(term) if not isinstance(atom, t.Var | t.Limit | t.Derivative)
    }
    return readable(t.exchange(term, inside))


def power_defined(context: Context, power: t.Pow, close: Callable[[Sequent], Sequent]) -> Sequent:
    """That a power is defined, for whichever reason ``close`` can show."""
    base, exponent = power.parts
    if not context.attempt(t.Whole(exponent)):
        return close(fact("positive_base", b=base, x=exponent))
    natural, whole = (fact(name, b=base, x=exponent) for name in ("natural_exponent", "whole_exponent"))
    if context.attempt(exponent >= 0):
        return close(natural)
    with suppress(ProofError, DependsOn):
        return close(whole)
    with suppress(ProofError, DependsOn):
        return close(natural)
    return close(whole)


class Constants:
    """What the hypotheses say of terms in the parameters alone."""

    def __init__(self, prover: Justifier, context: Context) -> None:
        self.prover, self.context = prover, context
        self.existing: dict[t.Formula, Sequent] = {}
        """What is known of limits, such as that Euler's constant exists. The prover could not sample it."""
        self._pins: dict[t.Var, Sequent | None] = {}
        self._known: dict[t.Rel, Sequent | None] = {}
        self._values: dict[t.Term, Sequent] = {}

    def close(self, theorem: Sequent) -> Sequent:
        proofs = [self.holds(x) for x in theorem.hypotheses if x not in self.context.hypotheses]
        return logic.discharge(theorem, *proofs) if proofs else theorem

    def holds(self, formula: t.Formula) -> Sequent:
        """Raises ``DependsOn`` if that is up to the parameters, and ``ProofError`` if it is not so."""
        if formula in self.existing:
            return self.existing[formula]
        if isinstance(formula, t.Rel):
            if found := self.knows(formula):
                return found
            plain = t.Rel(neat(self.value(formula.gap)), formula.op, ZERO)
            if plain.free and plain.op != "=" and not self.knows(logic.negation(plain)):
                raise DependsOn(as_written(plain))
            if not plain.free:
                raise ProofError(
                    "a base, divisor or logarithm's argument may be 0 or negative at or near the point: "
                    f"the method needs {spell(as_written(plain))}"
                )
            raise ProofError(f"cannot show that {spell(as_written(plain))}")
        if isinstance(formula, t.Defined) and isinstance(formula.argument, t.Pow):
            return power_defined(self.context, formula.argument, self.close)
        return self.prover.prove(self.context, formula) or self.context.prove(formula)

    def knows(self, relation: t.Rel) -> Sequent | None:
        if relation not in self._known:
            self._known[relation] = None
            with suppress(ProofError, Rejected):
                self._known[relation] = self._shown(relation)
        return self._known[relation]

    def _shown(self, relation: t.Rel) -> Sequent | None:
        if relation in self.context.hypotheses:
            return logic.assume(relation)
        equation = self.evaluated(relation.gap)
        goal = t.Rel(equation.relation.rhs, relation.op, ZERO)
        found = self.context.attempt(goal)
        if not found and not isinstance(goal.lhs, t.Num):
            found = self.prover.prove(self.context, goal)
        return found and self.close(add_up(relation, [equation, found]))

    def pins(self, variables: Iterable[t.Var]) -> list[Sequent]:
        """An equation for each of these parameters to which the hypotheses leave one value."""
        for x in (wanted := sorted(variables, key=lambda x: x.name)):
            if x not in self._pins:
                self._pins[x] = self._closed(x) if x in self.context.variables else None
        return [pin for x in wanted if (pin := self._pins[x])]

    def value(self, term: t.Term) -> t.Term:
        return self.evaluated(term).relation.rhs

    def evaluated(self, term: t.Term) -> Sequent:
        """``term = value``, whose side conditions are open. A value that is seen to vanish is spelled 0."""
        if term not in self._values:
            trail = self.simplified(term)
            last = trail[-1].relation.rhs if trail else term
            if sum(not isinstance(atom, t.Var) for atom in atoms(last)) and (vanishing := self._zero(last)):
                trail, last = [*trail, vanishing], ZERO
            value = canonical(last) if isinstance(canonical(last), t.Num) else lowest_terms(last)
            self._values[term] = add_up(t.Eq(term, value), trail)
        return self._values[term]

    def simplified(self, term: t.Term, variable: t.Var | None = None) -> list[Sequent]:
        """Equations that put in special values, innermost first, but none that speaks of the variable."""
        trail: list[Sequent] = []
        while equations := list(self._special(term, variable)):
            trail.append(logic.replace(term, *equations))
            term = trail[-1].relation.rhs
        return trail

    def _zero(self, term: t.Term) -> Sequent | None:
        """``term = 0``, if the laws of powers and factorials show it."""
        term_ = lowest_terms(term)
        if len(Field(term_).read(term_)[0]) > 1:
            with suppress(ProofError, Rejected):
                state = Rewritten(self.context, term_)
                state.apply(_log_by_primes)
                align(state)
                if cancels(state):
                    return add_up(t.Eq(term, 0), state.trail)
        return None

    def _special(self, term: t.Term, variable: t.Var | None) -> Iterator[Sequent]:
        for atom in atoms(term):
            parts: Any = () if isinstance(atom, t.Binder) else atom.children
            if inner := [x for part in parts for x in self._special(part, variable)]:
                yield from inner
            elif variable not in atom.free and (found := self._of_atom(atom)):
                yield add_up(t.Eq(atom, found.relation.rhs), [found])

    def _of_atom(self, atom: t.Term) -> Sequent | None:
        match atom:
            case t.Pow(base, exponent) if canonical(base) is ONE:
                return fact("power_of_one", x=exponent)
            case t.Pow(base, exponent) if canonical(base) is ZERO:
                return fact("power_of_zero", x=exponent) if self.context.attempt(exponent > 0) else None
            case t.Pow(base, exponent):
                return self._root(base, exponent)
            case t.Log(argument) if isinstance(power := lowest_terms(argument), t.Exp):
                return fact("log_of_exp", x=power.argument)
            case t.Exp(argument) if any(isinstance(x, t.Log) for x in atoms(lowest_terms(argument))):
                return _without_logs(argument)
            case t.Var():
                return next(iter(self.pins([atom])), None)
            case t.Exp() | t.Log():
                return special_values(self.context, atom)
            case t.Binomial() | t.Rising():
                return evident_products(self.context, atom) or special_values(self.context, atom)
            case t.Call():
                return (
                    definitions(self.context, atom)
                    or evident_products(self.context, atom)
                    or self._closed(atom)
                )
            case t.Sum():
                with suppress(ProofError, Rejected, DependsOn):
                    return self._of_sum(atom)
        return None

    def _of_sum(self, total: t.Sum) -> Sequent | None:
        index, body, lower, upper = (
            renamed := total.renamed(self.context.unused(total.variable, total))
        ).parts
        inside = Constants(self.prover, self.context.assuming(*renamed.range))
        if inside.value(body) is ZERO:
            return self.context.termwise(renamed, "=", lambda _, goal: inside.holds(goal))
        if trail := inside.simplified(body):
            equation = inside.close(add_up(t.Eq(body, neat(trail[-1].relation.rhs)), trail))
            return sums.compare(equation, index, lower, upper)
        return self._closed(total)

    def _closed(self, atom: t.Term) -> Sequent | None:
        chain = self.prover.closed(calc(atom, self.context))
        if len(chain.steps) == 1:
            return chain.steps[0].theorem
        return self.prover.remember(chain.qed()) if chain.steps else None

    def _root(self, base: t.Term, exponent: t.Term) -> Sequent | None:
        """A power of a product that comes out exactly, such as ``(4*a^2)^(1/2)`` for positive a."""
        if isinstance(plain := lowest_terms(base), t.Exp):
            return Products([]).equal(plain**exponent, t.Exp(lowest_terms(plain.argument * exponent)))
        if not isinstance(power := canonical(exponent), t.Num):
            return None
        field, roots = Field(base), []
        for side, polynomial in zip((1, -1), field.reduced(base), strict=True):
            number, factors = polynomial.factor_list()
            root, exact = sympy.integer_nthroot(abs(int(number)), power.value.denominator)
            if not exact or any(k % power.value.denominator for _, k in factors):
                return None
            roots.append(t.term(int(root)) ** side)
            roots += [field.write(factor) ** (side * k // power.value.denominator) for factor, k in factors]
        root = lowest_terms(product(roots))
        for signed in (root, -root):
            spelled = signed**power.value.denominator
            if is_zero(spelled - base) and self.context.attempt(signed > 0):
                return Products([signed]).equal(spelled**exponent, signed**power.value.numerator)
        return None


def _without_logs(exponent: t.Term) -> Sequent | None:
    """``exp(a*log(b) + c)`` as ``b^a*exp(c)``."""
    field = Field(exponent)
    top, bottom = field.reduced(exponent)
    factors, bases = [], []
    for place, atom in enumerate(field.atoms):
        if isinstance(atom, t.Log) and top.degree(place) == 1 and bottom.degree(place) == 0:
            bases.append(atom.argument)
            factors.append(
                atom.argument ** lowest_terms(field.write(top.coeff_wrt(place, 1)) / field.write(bottom))
            )
            top = top.coeff_wrt(place, 0)
    rest = [t.Exp(field.write(top) / field.write(bottom))] if top else []
    return Products(bases).equal(t.Exp(exponent), product([*factors, *rest])) if factors else None


def _log_by_primes(_: Context, atom: t.Term) -> Sequent | None:
    if not (isinstance(atom, t.Log) and isinstance(number := canonical(atom.argument), t.Num)):
        return None
    value: Fraction = number.value
    primes = sympy.factorrat(sympy.Rational(value), limit=_TRIAL_DIVISION) if value > 0 else {}
    powers = [t.term(int(prime)) ** int(k) for prime, k in primes.items()]
    return Products([]).logarithm(product(powers)) if powers else None


def split_on_zero_to_zero(value: t.Term) -> None:
    """Raise ``DependsOn`` for a value with a power of 0, which is 0 in all cases but one."""
    for atom in atoms(value):
        if isinstance(atom, t.Pow) and canonical(atom.base) is ZERO:
            raise DependsOn(as_written(atom.exponent > 0))


def as_written(relation: t.Rel) -> t.Rel:
    """``a > 1`` for ``1 - a < 0``: the relation as a hypothesis that a reader would state."""
    field = Field(relation.gap)
    top, bottom = field.reduced(relation.gap)
    if not bottom.is_ground:
        return t.Rel(neat(relation.lhs), relation.op, neat(relation.rhs))
    op = relation.op
    if top.LC * bottom.LC < 0:
        top, op = -top, op.translate(str.maketrans("<>", "><"))
    top = top.primitive()[1] * (1 if bottom.LC > 0 else -1)
    return t.Rel(neat(field.write(top - top.const())), op, neat(t.term(-int(top.const()))))
