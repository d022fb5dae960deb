"""Polynomials in several unknowns that are sums of squares of binomials, as in AM-GM and Cauchy-Schwarz.

Two monomials u·v² and u·w² that are not negative outweigh 2·u·v·w. A linear program shares the positive terms
out among the negative ones: ``a^4 + b^4 >= 2*a^2*b^2``. What it cannot do is left to ordering the unknowns.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.proof.tactics.calc import Calc
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.goal import Goal, Product
from hbvsym.syntax.translation import product

_MOST_TERMS = 60
_MOST_SQUARES = 200

_Monomial = tuple[int, ...]
_Square = tuple[_Monomial, _Monomial, int]
"""Its two outer terms, and the sign of the term between them."""


def by_squares(goal: Goal) -> Iterator[Calc | None]:
    top, bottom = goal.quotient
    if (
        goal.op not in (">", ">=")
        or len(goal.atoms) < 2
        or not bottom.is_ground
        or not 2 < len(top) <= _MOST_TERMS
    ):
        return
    atoms = goal.field.atoms
    signed = [-1 in goal.samples.signs(atom) for atom in atoms]
    terms = {powers[: len(atoms)]: Fraction(int(number), int(bottom.LC)) for powers, number in top.items()}
    outer = [m for m in terms if terms[m] > 0 and _is_positive(m, signed)]
    between = {
        middle
        for a, b in combinations(outer, 2)
        if (middle := _middle(a, b)) and _is_positive(middle, signed)
    }
    for ends in (outer, sorted({*outer, *between})):
        squares = list(_squares(ends, {*terms, *ends}, signed))
        if 0 < len(squares) <= _MOST_SQUARES and (weights := _weights(terms, squares, signed)):
            parts = [_written(atoms, w, square) for w, square in zip(weights, squares, strict=True) if w]
            rest = {
                m: terms.get(m, 0) - sum(w * _share(s, m) for w, s in zip(weights, squares, strict=True))
                for m in {*terms, *ends}
            }
            parts += [[(t.term(c), 1), *_factors(atoms, m)] for m, c in sorted(rest.items()) if c]
            yield goal.as_sum(parts, "Write it as a sum of squares.")
            return


def _is_positive(monomial: _Monomial, signed: Sequence[bool]) -> bool:
    return not any(power % 2 and either for power, either in zip(monomial, signed, strict=True))


def _middle(a: _Monomial, b: _Monomial) -> _Monomial | None:
    sums = [x + y for x, y in zip(a, b, strict=True)]
    return None if any(total % 2 for total in sums) else tuple(total // 2 for total in sums)


def _squares(ends: Sequence[_Monomial], known: set[_Monomial], signed: Sequence[bool]) -> Iterator[_Square]:
    for a, b in combinations(ends, 2):
        if (middle := _middle(a, b)) is not None and middle in known:
            yield from ((a, b, sign) for sign in ((-1,) if _is_positive(middle, signed) else (-1, 1)))


def _share(square: _Square, monomial: _Monomial) -> int:
    a, b, sign = square
    return (monomial in (a, b)) + 2 * sign * (monomial == _middle(a, b))


def _weights(
    terms: dict[_Monomial, Fraction], squares: Sequence[_Square], signed: Sequence[bool]
) -> list[Fraction]:
    """Weights that leave only terms that are not negative; none if there are no such weights."""
    rows = []
    for monomial in sorted({*terms, *(end for square in squares for end in square[:2])}):
        row = [*(Fraction(_share(square, monomial)) for square in squares), terms.get(monomial, Fraction(0))]
        rows += [row] if _is_positive(monomial, signed) else [row, [-entry for entry in row]]
    return _feasible(rows)


def _feasible(rows: list[list[Fraction]]) -> list[Fraction]:
    """Some x >= 0 with a·x <= b for each row (a, b), by the dual simplex method. SymPy's cycles on these."""
    count = len(rows[0]) - 1
    across, down = list(range(count)), list(range(count, count + len(rows)))
    while short := [i for i, row in enumerate(rows) if row[-1] < 0]:
        i = min(short, key=down.__getitem__)  # Bland's rule, which cannot cycle.
        if not (usable := [j for j in range(count) if rows[i][j] < 0]):
            return []
        j = min(usable, key=across.__getitem__)
        pivot, rows[i][j] = rows[i][j], Fraction(1)
        rows[i] = [entry / pivot for entry in rows[i]]
        for row in rows:
            if row is not rows[i] and (times := row[j]):
                row[j] = Fraction(0)
                row[:] = [
                    ours - times * theirs if theirs else ours
                    for ours, theirs in zip(row, rows[i], strict=True)
                ]
        across[j], down[i] = down[i], across[j]
    return [rows[down.index(j)][-1] if j in down else Fraction(0) for j in range(count)]


def _factors(atoms: Sequence[t.Term], monomial: Sequence[int]) -> Product:
    return [(atom, power) for atom, power in zip(atoms, monomial, strict=True) if power]


def _written(atoms: Sequence[t.Term], weight: Fraction, square: _Square) -> Product:
    a, b, sign = square
    common = list(map(min, a, b))
    halves = ([(k - c) // 2 for k, c in zip(end, common, strict=True)] for end in (a, b))
    v, w = (product([x if k == 1 else x**k for x, k in _factors(atoms, half)]) for half in halves)
    return [(t.term(weight), 1), *_factors(atoms, common), (v + w if sign > 0 else v - w, 2)]


def by_ordering(goal: Goal) -> Iterator[Calc | None]:
    """A polynomial that is symmetric in its variables is expanded in their differences, in each order."""
    variables = [atom for atom in goal.atoms if isinstance(atom, t.Var)]
    if len(variables) == len(goal.atoms) == 3:
        a, b, c = variables
        if is_zero(goal.term - t.substitute(goal.term, {a: b, b: c, c: a})):
            pairs = (
                pair
                for pair in combinations(variables, 2)
                if goal.samples.signs(pair[0] - pair[1]) == logic.ANY
            )
            yield from (cases.split(goal, x <= y) for x, y in list(pairs)[:1])
