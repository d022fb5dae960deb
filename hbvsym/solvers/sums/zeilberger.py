"""Zeilberger's algorithm: a linear recurrence in n for a sum over k (*A = B*, chapter 6).

Gosper's algorithm finds polynomials a_j(n) and a certificate G with ``sum(a_j·F(n + j, k)) = G(k + 1) -
G(k)``. That is summed over the part of the range which all the sums share and in which G has no pole. Nothing
is assumed of the terms outside it: they go to the right side with G's end values, and vanish if they do.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums import caps, gosper
from hbvsym.solvers.sums.certificates import Span, Telescope, without_poles
from hbvsym.solvers.sums.conditions import granted, identity
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of, slope
from hbvsym.solvers.sums.notation import at, factored, spelling_for
from hbvsym.solvers.sums.quotients import Generators, Quotient, common_denominator
from hbvsym.solvers.sums.shortening import shortened, written
from hbvsym.solvers.sums.telescoping import accumulating
from hbvsym.solvers.tidy import added, multiplied


@dataclass(frozen=True)
class Operator:
    """The a_j, and the certificate for a sum. It is a guess until ``recurrence`` proves it."""

    coefficients: tuple[Quotient, ...]
    certificate: tuple[Product, ...] = ()
    is_exact: bool = True
    """Otherwise the summand has harmonic numbers, and only their terms telescope."""

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


@dataclass(frozen=True)
class Recurrence:
    """``sum(coefficient * shift) = rest``. The shifts are the subject at n, n + 1, ..."""

    coefficients: tuple[t.Term, ...]
    shifts: tuple[t.Term, ...]
    rest: t.Term
    chain: Callable[[], Calc]

    @cached_property
    def proof(self) -> Proof:
        """Made only when wanted: a recurrence that cannot be solved is not worth proving."""
        return self.chain().qed()


def operator_for(subject: t.Term, n: t.Var) -> Operator:
    """Of the least order, for a sum or for one hypergeometric product."""
    found = _operator(subject, n)
    if isinstance(found, str):
        raise NoClosedForm(found)
    return found


@lru_cache(maxsize=256)
def _operator(subject: t.Term, n: t.Var) -> Operator | str:
    ring = Generators()
    try:
        if not isinstance(subject, t.Sum):
            (one,) = collected(products_of(subject, ring, [n]))
            return cleared([-one.ratio(n), ring.of(1)])
        k, body, lower, upper = subject.parts
        if slope(lower, n) is None or slope(upper, n) is None:
            return f"its limits are not linear in {n.name}"
        shifts = [collected(products_of(body, ring, [k, n]))]
        if n not in body.free or not shifts[0]:
            return Operator((ring.of(-1), ring.of(1)))
        slow = next(filter(None, (_harmonics(one, k) for one in shifts[0])), {})
        factor = Product(ring.of(1), slow)
        shifts = [[one * factor**-1 for one in shifts[0] if _harmonics(one, k) == slow]]
        if sum(slow.values()) > 1:
            return "its summand has a product of harmonic numbers"
        for one in shifts[0]:
            one.ratio(n), one.ratio(k)
        if any(x.free & {k, n} for x in ring.atoms if not isinstance(x, t.Var)):
            return f"the ratios of its terms are not rational in {n.name} and {k.name}"
        for _ in range(caps.MOST_ORDER):
            shifts.append([one.shifted(n, 1) for one in shifts[-1]])
            if found := gosper.telescoper(shifts, k):
                return replace(cleared(found[0], [one * factor for one in found[1]]), is_exact=not slow)
    except NoClosedForm as reason:
        return str(reason)
    return f"it has no recurrence in {n.name} of order {caps.MOST_ORDER} or less"


def _harmonics(one: Product, k: t.Var) -> dict[t.Term, int]:
    return {x: power for x, power in accumulating(one, k).items() if isinstance(x, t.Call)}


def cleared(coefficients: Sequence[Quotient], certificate: Sequence[Product] = ()) -> Operator:
    """With polynomial coefficients, given that the last is 1."""
    scale = common_denominator(coefficients)
    return Operator(tuple(x * scale for x in coefficients), tuple(one * scale for one in certificate))


def left_side(coefficients: Sequence[t.Term], shifts: Sequence[t.Term]) -> t.Term:
    return added([multiplied(pair) for pair in zip(coefficients, shifts, strict=True)][::-1])


def spelled_out(context: Context, operator: Operator) -> tuple[Operator, tuple[t.Term, ...]]:
    """The operator, turned so that its last coefficient has no minus sign; and its coefficients."""
    with spelling_for(context):
        if isinstance(factored(operator.coefficients[-1]), t.Neg):
            turned = tuple(-x for x in operator.coefficients), tuple(x * -1 for x in operator.certificate)
            operator = Operator(*turned, operator.is_exact)
        return operator, tuple(map(factored, operator.coefficients))


def recurrence(prover: Justifier, context: Context, subject: t.Term, n: t.Var) -> Recurrence:
    """Raises ``DependsOn`` if it holds only from some n on, or only where a parameter is not special."""
    if isinstance(subject, t.Sum):
        subject = subject.renamed(context.unused(subject.variable, subject))
    operator, coefficients = spelled_out(context, operator_for(subject, n))
    with spelling_for(context):
        shifts = tuple(at(subject, n, n + j) if j else subject for j in range(operator.order + 1))
    left = left_side(coefficients, shifts)
    context = granted(prover, context, conditions(left))
    if not isinstance(subject, t.Sum):
        step = identity(prover, context, t.Eq(left, 0))
        by_ratio = partial(prover.extend, calc(left, context), step, "By their ratio.")
        return Recurrence(coefficients, shifts, t.term(0), by_ratio)

    k, totals = subject.variable, [x for x in shifts if isinstance(x, t.Sum)]
    lower = totals[-1 if (slope(subject.lower, n) or 0) > 0 else 0].lower
    upper = totals[-1 if (slope(subject.upper, n) or 0) < 0 else 0].upper
    write = partial(written, products=operator.certificate)
    context, span = without_poles(prover, context, t.Sum(k, subject.body, lower, upper), write)
    given = list(zip(coefficients, totals, strict=True))
    remainders = [] if operator.is_exact else [_remainder(context, span, given)]
    telescope = Telescope(span, given, [(t.term(1), x) for x in remainders])
    ends = telescope.ends(context)
    granted(prover, context, _lasting_zeros(ends, n))
    why = "Together the terms are differences (Zeilberger's algorithm)."
    why = why if operator.certificate else "The terms that the sums share cancel."
    telescoped = partial(telescope.continued, prover, calc(left, context), ends, why)
    if not remainders:
        return Recurrence(coefficients, shifts, ends, telescoped)
    chain = prover.closed(telescoped(), keep_chances=True)
    if any(isinstance(x, t.Sum) for x in atoms(chain.last)):
        raise NoClosedForm(f"its recurrence leaves {spell(remainders[0])}, which has no closed form")
    if (rest := shortened(context, chain.last)) is not chain.last:
        chain = prover.extend(chain, identity(prover, context, t.Eq(chain.last, rest)), "Collect terms.")
    return Recurrence(coefficients, shifts, rest, lambda: chain)


def _remainder(context: Context, span: Span, given: Sequence[tuple[t.Term, t.Sum]]) -> t.Sum:
    """The sum of what the terms exceed the certificate's differences by."""
    following = t.substitute(span.certificate, {span.index: span.index + 1})
    excess = t.Add((*(c * x.body for c, x in given), -following, span.certificate))
    total = span.sum_of(shortened(context.assuming(*span.sum_of(excess).range), excess))
    if any(_harmonics(one, span.index) for one in products_of(total.body, Generators(), [span.index])):
        raise NoClosedForm("its summand has several harmonic numbers, which need different recurrences")
    return total


def _lasting_zeros(term: t.Term, n: t.Var) -> list[t.Formula]:
    """From where on the binomial coefficients vanish that do so for every large n."""
    parts = (y for x in atoms(term) if isinstance(x, t.Binomial) for y in (x.bottom, x.top - x.bottom))
    return [part < 0 for part in parts if part.free == {n} and (slope(part, n) or 0) < 0]
