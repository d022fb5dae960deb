"""Signs of polynomials, taken factor by factor or from the bounds on their atoms."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from hbvsym.proof.derivation import Prose, ancestry, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.signs import SignSearch
from hbvsym.solvers.claims.proving import cases, constants
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, Product, since
from hbvsym.solvers.writing import size, unpadded

_MOST_NODES_SHOWN = 150


def factors_of(goal: Goal) -> Product | None:
    """The irreducible factors, each turned to be positive if it can be; None if there is only one."""
    number, factors = Fraction(1), []
    for part, direction in zip(goal.quotient, (1, -1), strict=True):
        content, found = factored(part)
        number *= Fraction(int(content)) ** direction
        for polynomial, power in found:
            if 1 not in goal.samples.signs(goal.field.write(polynomial)):
                polynomial, number = -polynomial, number * (-1) ** power
            factors.append((goal.field.write(polynomial), power * direction))
    if not factors or [power for _, power in factors] == [1]:
        return None
    return [(t.term(number.numerator), 1), (t.term(number.denominator), -1), *factors]


def by_factors(goal: Goal, factors: Product) -> Iterator[Calc | None]:
    """Each factor has a sign of its own, or the cases are taken in which one of them has."""
    yield goal.as_sum([factors], "Factorise.")
    changing = [x for x, power in factors if power % 2 and goal.samples.signs(x) == logic.ANY]
    if goal.op == "=":
        changing = [
            x for x, power in factors if power > 0 and 0 in goal.samples.signs(x) and len(goal.atoms) > 1
        ]
    if goal.op != "!=" and changing:
        yield cases.by_sign_of(goal, min(changing, key=lambda x: (not _is_polynomial(x), size(x))))


def _is_polynomial(term: t.Term) -> bool:
    return all(isinstance(atom, t.Var) for atom in atoms(term))


def by_signs(goal: Goal) -> Iterator[Calc]:
    """Expand the term in the distances of its atoms from their bounds, so that no coefficient is negative."""
    if found := goal.context.attempt(goal.relation):
        yield _expanded(goal, found) or goal.by(found, reasons(found))


def by_constants(goal: Goal) -> Iterator[Calc]:
    """The same, once constants such as e are known to enough digits."""
    precisions = constants.DIGITS[:2] if goal.term.free else constants.DIGITS
    plain = not any(isinstance(atom, t.Exp | t.Log) and atom.free for atom in goal.atoms)
    if goal.op != "=" and plain and (found := constants.by_decimals(goal.context, goal.relation, precisions)):
        yield goal.by(found[0], since(found[1]))


def _expanded(goal: Goal, signed: Sequent) -> Calc | None:
    """The term in the form that shows its sign to a reader, unless the sign is plain without that."""
    if goal.op not in (">", ">=") or goal.quotient[0].is_linear:
        return None
    premises = _premises(signed)
    if not (
        certificate := SignSearch(goal.term, premises, goal.context.variables).certificate(goal.relation)
    ):
        return None
    upper = [x.relation for x in premises if x.relation.op in ("<", "<=")]
    shown = unpadded(t.exchange(certificate, {x.gap: -1 * (x.rhs - x.lhs) for x in upper}))
    if size(shown) == size(goal.term):
        return None
    if size(shown) > _MOST_NODES_SHOWN:
        opening = "It has no negative term when it is expanded in the distances from the bounds"
        return goal.by(signed, since([x.relation for x in premises], opening))
    with suppress(ProofError):
        chain = goal.by(add_up(t.Eq(goal.term, shown)), "Write it in parts that are not negative.")
        return goal.prover.extend(chain, add_up(t.Rel(shown, goal.op, ZERO), [signed]), reasons(signed))
    return None


def by_one_sign(goal: Goal) -> Iterator[Calc | None]:
    """A term that is always positive, or always negative, is not zero."""
    for strict in (goal.term > 0, goal.term < 0) if goal.op == "!=" else ():
        if goal.samples.allow(strict) and (found := goal.prover.prove(goal.context, strict, goal.depth)):
            yield goal.by(add_up(goal.relation, [found]), since([strict]))


def reasons(theorem: Sequent) -> Prose:
    """The facts that a routine proof of a sign rests on."""
    if theorem.rule == "assume":
        return say("By hypothesis.")
    return since([premise.relation for premise in _premises(theorem)])


def _premises(theorem: Sequent) -> tuple[Sequent, ...]:
    certified = (x for x in ancestry(theorem) if x.rule == "certify" and x.statement is theorem.statement)
    return next((x.premises for x in certified), ())
