"""A guess at the closed form that obeys a recurrence and has the given first values.

One of the first order is solved by a product and Gosper's algorithm. For a higher order, Petkovšek's
algorithm (*A = B*, chapter 8) finds the hypergeometric solutions, and the first values choose among them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, count, islice
from itertools import product as choices

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import factorial
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.sums import caps, gosper
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of, slope
from hbvsym.solvers.sums.notation import factored, spelled
from hbvsym.solvers.sums.quotients import Generators, Quotient, common_denominator, dependencies
from hbvsym.solvers.sums.shortening import evaluated, shortened, shortest, written
from hbvsym.solvers.sums.telescoping import harmonic_arguments
from hbvsym.solvers.sums.zeilberger import Recurrence
from hbvsym.solvers.tidy import added, multiplied, typical

_HIGHEST_POLYNOMIAL_FACTOR = 4
_ROOT = t.Var("#root")


def solution(
    context: Context, outer: Context, law: Recurrence, n: t.Var, start: t.Term, values: Sequence[t.Term]
) -> t.Term:
    """The context has ``n >= start``, and the outer one nothing of n. The values run from the start."""
    ring = Generators()
    coefficients = [ring.read(x) for x in law.coefficients]
    rest = collected(products_of(law.rest, ring, [n]))
    particular: t.Term = t.term(0)
    if len(coefficients) == 2:
        if not coefficients[0]:
            raise NoClosedForm(f"its recurrence in {n.name} is degenerate")
        basis = [with_ratio(context, -coefficients[0] / coefficients[1], n, start)]
        summand = collected(one * (basis[0] * -coefficients[0]) ** -1 for one in rest)
        summand = [Product(value) if (value := one.rational()) else one for one in summand]
        found = gosper.antidifference(summand, n, harmonic_arguments(context, summand, n))
        if found is None:
            raise NoClosedForm(f"its recurrence in {n.name} leaves a sum that does not telescope")
        particular = written(context, [one * basis[0] for one in found])
    else:
        basis = [] if rest else list(_hypergeometric_solutions(context, coefficients, n, start))

    def first(term: t.Term) -> list[Quotient]:
        there = [t.substitute(term, {n: canonical(start + j)}) for j in range(len(values))]
        if not all(outer.attempt(x) for x in conditions(there[0]) if not x.free):
            raise DependsOn(n > start)
        return [ring.read(evaluated(outer, x)) for x in there]

    forms = [spelled(shortest(context, one)) for one in basis]
    wanted = [ring.read(evaluated(outer, x)) - y for x, y in zip(values, first(particular), strict=True)]
    columns = [first(form) for form in forms]
    if (weights := dependencies([*columns, wanted]).get(len(forms))) is None:
        if len(values) == 1:
            raise DependsOn(n > start)
        raise NoClosedForm(
            f"its recurrence in {n.name}, of order {len(values)}, has no hypergeometric solution that fits"
        )
    parts = [multiplied([factored(-x), form]) for x, form in zip(weights, forms, strict=False) if x]
    return shortened(context, added([*parts, particular]))


def with_ratio(context: Context, ratio: Quotient, n: t.Var, start: t.Term) -> Product:
    """A product that a shift of n multiplies by the ratio, in factorials and binomials as far as may be."""
    ring = ratio.ring

    def adjusted(one: Product) -> Product:
        """With whatever rational factor takes a share of the ratio that is still missing."""
        one *= gosper.gosper_form(ratio / one.ratio(n), n)[2]
        return one * gosper.gosper_form(one.ratio(n) / ratio, n)[2] ** -1

    found = adjusted(Product(ring.of(1)))
    arguments: Counter[t.Term] = Counter()
    steps = count()
    while moving := [pair for pair in (ratio / found.ratio(n)).factors()[1] if pair[0].has(n)]:
        factor, power = max(moving, key=lambda pair: abs(slope(pair[0].term(), n) or 0))
        if factor.degree(n) > 1:
            linear = f"is not linear in {n.name}"
            raise NoClosedForm(f"the factor {spell(factored(factor))} of its recurrence {linear}")
        rising = canonical(factor.term() * (-1 if (slope(factor.term(), n) or 0) < 0 else 1))
        argument = _factorial_for(context, rising, [x.term() for x, k in moving if k * power > 0], n)
        if argument is not None:
            power *= 1 if (slope(argument, n) or 0) > 0 else -1
            arguments[argument] += power
            atom: t.Term = factorial(argument)
        else:
            constant, step = factor.coefficients(n)
            atom = t.Rising((constant / step).term() + start, n - start)
        found = adjusted(found * Product(ring.of(1), {canonical(atom): power}))
        caps.limit(next(steps), caps.MOST_PRODUCTS, "the number of factorials")
    found = adjusted(_in_binomials(context, found, arguments, n))
    base = ratio / found.ratio(n)
    sign = 1 if typical(base.denominator.term()) > 0 else -1
    for part, power in ((base.numerator * sign, 1), (base.denominator * sign, -1)):
        if part.whole != 1:
            found *= Product(ring.of(1), {canonical(part.term() ** (n - start)): power})
    return found


def _factorial_for(context: Context, factor: t.Term, alike: Sequence[t.Term], n: t.Var) -> t.Term | None:
    """An argument whose factorial has this factor in its ratio, if the factor is whole."""
    if not (step := slope(factor, n)) or not context.attempt(t.Whole(factor)):
        return None
    if step == 1:
        return canonical(factor - 1) if context.attempt(factor > 0) else canonical(-factor)
    gaps = {
        gap % step
        for x in alike
        for sign in (1, -1)
        if (gap := whole_constant(sign * x - factor)) is not None
    }
    if step > 2 and len(gaps) < 2:
        return None
    return next(
        (x for more in range(-step, step) if _is_plain(context, x := canonical(factor + more), step)), None
    )


def _is_plain(context: Context, argument: t.Term, step: int) -> bool:
    """Whether it is not negative, and has a constant term that the step divides."""
    constant = whole_constant(t.substitute(argument, dict.fromkeys(argument.free, 0)))
    return constant is not None and constant % step == 0 and bool(context.attempt(argument >= 0))


def _in_binomials(context: Context, found: Product, arguments: Counter[t.Term], n: t.Var) -> Product:
    """Factorials paired into binomial coefficients, which also stay defined outside Pascal's triangle."""
    unit, left = found.ring.of(1), Counter({x: k for x, k in arguments.items() if k})
    for sign in (1, -1):
        while option := next(
            _binomials(context, [x for x in left if left[x] * sign > 0], left, sign, n), None
        ):
            atom, used = option
            found *= Product(unit, {canonical(atom): sign})
            for argument, power in used:
                left[argument] -= power * sign
                found *= Product(unit, {canonical(factorial(argument)): -power * sign})
            left = Counter({x: k for x, k in left.items() if k})
    return found


def _binomials(
    context: Context, above: Sequence[t.Term], left: Counter[t.Term], sign: int, n: t.Var
) -> Iterator[tuple[t.Binomial, list[tuple[t.Term, int]]]]:
    below = [x for x in left if left[x] * sign < 0]
    for first, second in combinations_with_replacement(below, 2):
        top, used = canonical(first + second), [(first, -1), (second, -1)]
        if first is not second or abs(left[first]) > 1:
            chosen = first if (slope(first, n) or 0) > 0 else second
            if n not in top.free and context.attempt(top >= 0):
                yield t.Binomial(top, chosen), used
            for near in (x for x in above if whole_constant(x - top) in range(-2, 3)):
                yield t.Binomial(top, chosen), [*used, (near, 1)]
    for top, bottom in choices(above, below):
        rest = canonical(top - bottom)
        if rest.free and n not in rest.free and context.attempt(rest >= 0):
            yield t.Binomial(top, bottom), [(top, 1), (bottom, -1)]


def _hypergeometric_solutions(
    context: Context, coefficients: Sequence[Quotient], n: t.Var, start: t.Term
) -> Iterator[Product]:
    """Polynomials times products with the ratio ``z·A/B``, where A and B divide the end coefficients."""
    ring, order = coefficients[0].ring, len(coefficients) - 1
    if not coefficients[0]:
        return
    variable = ring.read(n)
    pairs = choices(_divisors(coefficients[0], n), _divisors(coefficients[-1].shifted(n, 1 - order), n))
    for above, below in islice(pairs, caps.MOST_DIVISORS):
        scaled = [
            x * ring.product((above / below).shifted(n, i) for i in range(j))
            for j, x in enumerate(coefficients)
        ]
        scaled = [x * common_denominator(scaled) for x in scaled]
        degree = max(x.degree(n) for x in scaled)
        leading = (
            x.coefficients(n)[-1] * ring.read(_ROOT) ** j
            for j, x in enumerate(scaled)
            if x.degree(n) == degree
        )
        for factor, _ in sum(leading, ring.of(0)).factors()[1]:
            if factor.degree(_ROOT) == 1 and (
                z := -factor.coefficients(_ROOT)[0] / factor.coefficients(_ROOT)[1]
            ):
                columns = [
                    [
                        *sum(
                            (x * z**j * (variable + j) ** i for j, x in enumerate(scaled)), ring.of(0)
                        ).coefficients(n),
                        z * 0,
                    ]
                    for i in range(_HIGHEST_POLYNOMIAL_FACTOR + 1)
                ]
                for weights in dependencies(columns).values():
                    polynomial = sum((x * variable**i for i, x in enumerate(weights)), ring.of(0))
                    yield with_ratio(context, z * above / below, n, start) * polynomial


def _divisors(polynomial: Quotient, n: t.Var) -> list[Quotient]:
    found = [polynomial.ring.of(1)]
    for factor, power in polynomial.factors()[1]:
        if factor.degree(n) == 1:
            found = [x * factor**k for k in range(power + 1) for x in found][: caps.MOST_DIVISORS]
    return found
