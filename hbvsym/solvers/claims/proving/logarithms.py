"""Goals that hold exp and log: their normal form, their tangents, and taking logarithms of both sides.

``(1 + 1/n)^n < 3`` becomes ``n*log(1 + 1/n) < log(3)``, and by the tangent ``1 < log(3)``.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics import exponentials as laws
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, flipped, instance
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.establish import simplify
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, grouped, live_atoms, respelled
from hbvsym.solvers.writing import lowest_terms, readable, size
from hbvsym.syntax.translation import product

_MOST_ROUNDS = 12
_HIGHEST_POWER_IN_A_LOG = 4
_HIGHEST_POWER_OF_AN_EXP = 24


def with_fewer_atoms(goal: Goal) -> Calc:
    """The goal's chain, continued by the laws of exp and log if they leave it simpler."""
    if not any(isinstance(atom, t.Exp | t.Log) for atom in goal.atoms):
        return goal.chain
    with suppress(ProofError, Rejected):
        trail, term = _by_the_laws(goal.context, goal.term)
        if _weight(term) < _weight(goal.term):
            result = ZERO if is_zero(term) else readable(term)
            return goal.by(add_up(t.Eq(goal.term, result), trail), "By the laws of exp and log.")
    return goal.chain


def _weight(term: t.Term) -> int:
    """How many atoms are no variables, counting those within others."""
    own = [atom for atom in live_atoms(term) if not isinstance(atom, t.Var)]
    inner = (x for atom in own if isinstance(atom, t.Exp | t.Log) for x in live_atoms(atom.argument))
    return len(own) + sum(not isinstance(x, t.Var) for x in inner)


def _by_the_laws(context: Context, term: t.Term) -> tuple[list[Sequent], t.Term]:
    """Equations whose gaps add up to ``term - result``, and the result."""
    state = Rewritten(context, term)
    _expand(state, _log_apart, _exp_without_logs)
    trail, term = state.trail, state.term
    split = Rewritten(context, term)
    _expand(split, lambda _, atom: _exp_apart(atom, _exponents(split.term)), _log_apart)
    if _weight(split.term) < _weight(term):
        trail, term = [*trail, *split.trail], split.term
    if (joined := _contracted(context, term)) and _weight(joined.relation.rhs) <= _weight(term):
        trail, term = [*trail, joined], joined.relation.rhs
    return trail, respelled(term)


def _expand(state: Rewritten, *conversions: Conversion) -> None:
    for _ in range(_MOST_ROUNDS):
        if not any(state.apply(conversion) for conversion in conversions):
            return
        simplify(state)


def _log_apart(context: Context, atom: t.Term) -> Sequent | None:
    if isinstance(atom, t.Log):
        found = laws.logarithm(context, atom.argument)
        return None if is_zero(found.relation.gap) else found
    return None


def _exp_without_logs(_: Context, atom: t.Term) -> Sequent | None:
    """``exp(a*log(b) + c) = b^a*exp(c)``, and ``exp(a)^x = exp(a*x)``."""
    if isinstance(atom, t.Pow) and isinstance(base := lowest_terms(atom.base), t.Exp):
        law = fact("power_as_exp", b=base, x=atom.exponent)
        inverse = logic.replace(law.relation.rhs, fact("log_of_exp", x=base.argument))
        return add_up(t.Eq(atom, t.Exp(readable(base.argument * atom.exponent))), [law, inverse])
    if isinstance(atom, t.Exp):
        field = Field(atom.argument)
        top, bottom = field.reduced(atom.argument)
        for place, inner in enumerate(field.atoms):
            if isinstance(inner, t.Log) and (top.degree(place), bottom.degree(place)) == (1, 0):
                times, rest = (
                    readable(field.write(top.coeff_wrt(place, k)) / field.write(bottom)) for k in (1, 0)
                )
                power = flipped(fact("power_as_exp", b=inner.argument, x=times))
                parted = fact("exp_of_sum", x=times * inner, y=rest)
                certificate = t.Add((parted.relation.gap, power.relation.gap * t.Exp(rest)))
                return logic.certify(t.Eq(atom, power.relation.rhs * t.Exp(rest)), certificate, parted, power)
    return None


def _exponents(term: t.Term) -> list[t.Term]:
    return [atom.argument for atom in t.walk(term) if isinstance(atom, t.Exp)]


def _exp_apart(atom: t.Term, peers: Sequence[t.Term]) -> Sequent | None:
    """A step towards exponentials of single monomials, the same for all that are multiples of each other."""
    if not isinstance(atom, t.Exp):
        return None
    field = Field(atom.argument)
    top, bottom = field.reduced(atom.argument)
    if len(top) > 1 and len(bottom) == 1:
        last = lowest_terms(field.write(top.ring(dict(top.terms()[-1:]))) / field.write(bottom))
        return fact("exp_of_sum", x=lowest_terms(atom.argument - last), y=last)
    ratios = (canonical(peer / atom.argument) for peer in peers) if top else ()
    numbers = [ratio.value for ratio in ratios if isinstance(ratio, t.Num)]
    times = math.lcm(*(number.denominator for number in numbers)) * (1 if not top or top.LC > 0 else -1)
    if times == 1 or abs(times) > _HIGHEST_POWER_OF_AN_EXP:
        return None
    unit = readable(atom.argument / times)
    law = fact("power_as_exp", b=t.Exp(unit), x=times)
    inverse = logic.replace(law.relation.rhs, fact("log_of_exp", x=unit))
    return add_up(t.Eq(atom, law.relation.lhs), minus=[law, inverse])


def _contracted(context: Context, term: t.Term) -> Sequent | None:
    """``term = ...``, in which the logarithms that one monomial multiplies are joined into one."""
    field = Field(term)
    top, bottom = field.reduced(term)
    places = [k for k, atom in enumerate(field.atoms) if isinstance(atom, t.Log) and top.degree(k) > 0]
    if len(places) < 2 or any(sum(powers[k] for k in places) > 1 for powers in top):
        return None
    logs, groups = [field.atoms[k] for k in places], {}  # type: ignore[var-annotated]
    others = [k for k in range(len(field.atoms)) if k not in places]
    for powers, coefficient in grouped(top, others).items():
        numbers = [int(coefficient.coeff(top.ring.gens[k])) for k in places]
        if scale := math.gcd(*numbers):
            scale *= 1 if next(filter(None, numbers)) > 0 else -1
            monomial = product([field.atoms[k] ** e for k, e in zip(others, powers, strict=True) if e])
            groups.setdefault(tuple(number // scale for number in numbers), []).append(scale * monomial)
    steps, result = [], term
    for powers, multiples in groups.items():
        if sum(map(bool, powers)) > 1 and max(map(abs, powers)) <= _HIGHEST_POWER_IN_A_LOG:
            inside = product([x.children[0] ** k for x, k in zip(logs, powers, strict=True) if k])
            if context.attempt(inside < 1):
                inside, multiples = 1 / inside, [-multiple for multiple in multiples]
            law, times = (
                laws.logarithm(context, readable(inside)),
                t.Add(tuple(multiples)) / field.write(bottom),
            )
            steps.append((law, times))
            result = t.Add((result, times * law.relation.gap))
    if not steps:
        return None
    certificate = t.Add(tuple(-(times * law.relation.gap) for law, times in steps))
    return logic.certify(t.Eq(term, lowest_terms(result)), certificate, *(law for law, _ in steps))


def by_tangents(goal: Goal) -> Iterator[Calc | None]:
    """Put ``1 + u`` for ``exp(u)``, and ``u - 1`` or ``1 - 1/u`` for ``log(u)``."""
    for atom in goal.atoms if goal.op in (">", ">=") else ():
        if isinstance(atom, t.Exp | t.Log) and atom.free and (weight := goal.coefficient(atom)) is not None:
            signs = goal.samples.signs(weight)
            if signs == logic.ANY or (isinstance(atom, t.Exp) and -1 in signs):
                continue
            u, side = atom.argument, -1 if -1 in signs else 1
            op = (
                ">"
                if goal.op == ">" and goal.context.attempt(t.Ne(u, int(isinstance(atom, t.Log))))
                else ">="
            )
            if isinstance(atom, t.Exp):
                known = instance(laws.exp_above_tangent(op), x=u)
            else:
                known = instance((laws.log_above_hyperbola if side > 0 else laws.log_below_tangent)(op), b=u)
            yield goal.replacing(
                atom, known, f"By the tangent bound on {'exp' if isinstance(atom, t.Exp) else 'log'},"
            )


def by_logarithms(goal: Goal) -> Iterator[Calc | None]:
    """Where both sides are products, with powers in them that induction would not take apart."""
    parts = _products(goal)
    exponentials = [atom for atom in goal.atoms if isinstance(atom, t.Exp) and atom.free]
    powers = [x for x in goal.atoms if isinstance(x, t.Pow) and x.exponent.free]
    stubborn = any(
        x.base.free & x.exponent.free or not goal.context.attempt(t.Whole(x.exponent)) for x in powers
    )
    alone = all(isinstance(canonical(part), t.Num) or not _has_plain_variable(part) for part in parts)
    curved = any(not Field(x.argument).reduced(x.argument)[1].is_ground for x in exponentials)
    if len(parts) == 2 and (
        stubborn or curved or len(exponentials) + bool(powers) > 1 or (exponentials and alone)
    ):
        yield _of_both_sides(goal, parts[0], split=stubborn or bool(exponentials))


def by_logarithm_of_a_part(goal: Goal) -> Iterator[Calc | None]:
    """Compare one product that holds a power with all the rest."""
    parts = _products(goal)
    for part in parts[: 1 if len(parts) == 2 else None] if len(parts) > 1 else ():
        if len(parts) == 2 or any(isinstance(atom, t.Exp) for atom in atoms(part)):
            yield _of_both_sides(goal, part, split=True)


def by_exponentials(goal: Goal) -> Iterator[Calc | None]:
    """A goal with one logarithm compares its argument with an exponential."""
    logs = [atom for atom in goal.atoms if isinstance(atom, t.Log) and atom.free]
    if len(logs) == 1 and goal.op in (">", ">=") and isinstance(weight := goal.coefficient(logs[0]), t.Term):
        [log], signs = logs, goal.samples.signs(weight)
        if signs in ({1}, {-1}) and any(not isinstance(x, t.Var) for x in atoms(log.argument)):
            level = readable(log - goal.term / weight)
            high, low = (log.argument, t.Exp(level))[:: max(signs)]
            if found := goal.prover.prove(goal.context, t.Rel(high, goal.op, low), goal.depth):
                rise = logic.discharge(instance(laws.log_increases(goal.op), b=high, c=low), found)
                op = goal.op if 1 in signs else goal.op.replace(">", "<")
                gaps = t.Add(
                    (max(signs) * rise.relation.gap, (inverse := fact("log_of_exp", x=level)).relation.gap)
                )
                yield goal.replacing(
                    log,
                    logic.certify(t.Rel(log, op, level), gaps, rise, inverse),
                    "By the logarithm of that,",
                )


def _has_plain_variable(term: t.Term) -> bool:
    return any(isinstance(atom, t.Var) for atom in live_atoms(term))


def _products(goal: Goal) -> list[t.Term]:
    """The goal as a sum with one part for each product of powers and exponentials; none if it has a log."""
    if goal.op == "!=" or any(isinstance(atom, t.Log | t.Sum) and atom.free for atom in goal.atoms):
        return []
    varying = [x for x in goal.atoms if isinstance(x, t.Exp) or (isinstance(x, t.Pow) and x.exponent.free)]
    parts = goal.parts([x for x in varying if x.free])
    return sorted((coefficient * monomial for coefficient, monomial in parts), key=size, reverse=True)


def _of_both_sides(goal: Goal, part: t.Term, split: bool) -> Calc | None:
    high, low = lowest_terms(part), lowest_terms(part - goal.term)
    if 1 not in goal.samples.signs(high) and 1 not in goal.samples.signs(low):
        high, low = lowest_terms(-low), lowest_terms(-high)
    bases = [x.base for x in goal.atoms if isinstance(x, t.Pow) and x.exponent.free]
    for needed in (*bases, low, high):
        if (signs := goal.samples.signs(needed)) != {1}:
            varies = 1 in signs and split and goal.op != "="
            return cases.split(goal, _without_powers(goal, needed) > 0) if varies else None
    prover, high, low = goal.prover, readable(high), readable(low)
    positive = (*bases, *_long_factors(goal, high), *_long_factors(goal, low), high, low)
    context = prover.with_conditions(goal.context, tuple(x > 0 for x in positive))
    trail, gap = _by_the_laws(context, t.Log(high) - t.Log(low))
    wanted = t.Rel(ZERO if is_zero(gap) else readable(gap), goal.op, ZERO)
    if not (found := prover.prove(goal.context, wanted, goal.depth)):
        return None
    compared = add_up(t.Rel(t.Log(high), goal.op, t.Log(low)), [*trail, found])
    theorem = logic.discharge(laws.from_logarithms(high, goal.op, low), compared)
    why = say("Take logarithms of {} and {}: their difference is {}.", high, low, wanted.lhs)
    return goal.by(
        context.try_close(add_up(goal.relation, [theorem])) or add_up(goal.relation, [theorem]), why
    )


def _long_factors(goal: Goal, term: t.Term) -> Iterator[t.Term]:
    """Those that are sums and seem to have one sign, turned to be positive."""
    field = Field(term)
    for factor, _ in factored(field.reduced(term)[0])[1]:
        if len(factor) > 1 and (signs := goal.samples.signs(field.write(factor))) in ({1}, {-1}):
            yield readable(field.write(max(signs) * factor))


def _without_powers(goal: Goal, term: t.Term) -> t.Term:
    """The term, with 1 for each power or exponential that is a positive factor of it."""
    field = Field(term)
    top, _ = field.reduced(term)
    common = [x for k, x in enumerate(field.atoms) if isinstance(x, t.Exp | t.Pow) and top.tail_degree(k) > 0]
    return readable(t.exchange(term, {x: t.term(1) for x in common if goal.samples.signs(x) == {1}}))
