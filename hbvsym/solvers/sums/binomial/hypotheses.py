"""What must be assumed for a weight to be defined, and for its closed form to hold."""

from collections.abc import Iterator
from fractions import Fraction

from hbvsym._errors import InputError
from hbvsym.evaluation.evaluator import Evaluator, OutOfReach
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.logic import negation
from hbvsym.proof.kernel.normal_form import Field, canonical, is_zero
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.factorials import polynomial_binomial
from hbvsym.solvers.sums.binomial.basic_sums import divisor
from hbvsym.solvers.sums.binomial.decomposition import Decomposition
from hbvsym.solvers.tidy import tidy, typical

_SEARCHED_SIZES = 16
_SEARCHED_SIZES_OF_A_LINE = 2000


class Hypotheses:
    """The weakest conditions for a sum of ``B(index, size, chance)`` over ``first..size - last``."""

    def __init__(self, index: t.Var, size: t.Var, chance: t.Var, first: int, last: int) -> None:
        self._i, self._n, self._p = index, size, chance
        self._first, self._last = first, last
        self._least = max(1, first + last - 1)
        self._others: list[t.Formula] = []

    def stated(self) -> tuple[t.Formula, ...]:
        """The hypotheses in the order in which they are printed, without any that the others imply."""
        n, p = self._n, self._p
        while t.Ne(n, self._least) in self._others:
            self._least += 1
        about_p = [x for x in (p >= 0, p > 0, p <= 1, p < 1) if x in self._others]
        kept = list(dict.fromkeys([*about_p, *self._others]))
        size = (t.Whole(n), n >= self._least)
        for formula in reversed(kept[:]):
            rest = [other for other in kept if other is not formula]
            given = assuming(*size, *rest)
            if isinstance(formula, t.Rel) and given.attempt(negation(formula)):
                raise InputError(f"the weight needs {' and '.join(map(spell, kept))}, which cannot all hold")
            if given.attempt(formula) and not any(formula in conditions(other) for other in rest):
                kept = rest
        return (*size, *kept)

    def for_weight(self, weight: t.Term) -> None:
        """The weight is to be defined all along the range, as it is written."""
        for condition in conditions(weight):
            self._require(condition)

    def for_closed_form(self, decomposition: Decomposition) -> None:
        n = self._n
        for condition in decomposition.equation.hypotheses:
            if isinstance(condition, t.Defined):
                self._require(condition)
        for series in decomposition.series:
            for _, basic in series.parts:
                if basic.kind == "moment" and is_zero(series.x + series.y):
                    self._least = max(self._least, basic.order + 1)
                elif below := divisor(assuming(t.Whole(n), n >= self._least), series, basic):
                    self._not_zero(below)

    def _holds(self, formula: t.Formula, *more: t.Formula) -> bool:
        i, n = self._i, self._n
        context = assuming(t.Whole(n), n >= self._least, *more)
        if i in formula.free:
            context = context.assuming(t.Whole(i), i >= self._first, i <= n - self._last)
        return bool(context.attempt(formula))

    def _require(self, condition: t.Formula) -> None:
        i = self._i
        match condition:
            case t.Rel(denominator, "!=", _):
                self._not_zero(denominator)
            case t.Defined(t.Pow(base, exponent)):
                if not self._holds(t.Whole(exponent)):
                    if i in base.free:
                        return  # Outside the class, as the decomposition will say.
                    self._assume(base > 0, f"the base of {spell(condition.argument)} must be positive")
                elif not self._holds(exponent >= 0):
                    self._not_zero(base)
            case _:
                self._assume(condition, f"it needs {spell(condition)}")

    def _assume(self, formula: t.Formula, complaint: str) -> None:
        i = self._i
        if self._holds(formula):
            return
        if i in formula.free or isinstance(formula, t.ForAll):
            self._look_for_pole(formula, complaint)
        elif not formula.free and not Evaluator().holds(formula, {}):
            raise InputError(f"the weight is undefined: {complaint}")
        else:
            self._state(formula)

    def _state(self, formula: t.Formula) -> None:
        """A condition that holds for every chance between 0 and 1 is stated as a bound on it."""
        n, p = self._n, self._p
        ranges = [[*low, *high] for high in ([], [p <= 1], [p < 1]) for low in ([], [p >= 0], [p > 0])]
        candidates = ranges if p in formula.free and formula.free <= {n, p} else []
        self._others += next((bounds for bounds in candidates if self._holds(formula, *bounds)), [formula])

    def _not_zero(self, term: t.Term) -> None:
        i = self._i
        if is_zero(term):
            raise InputError(f"the weight is undefined: it divides by {spell(term)}, which is always 0")
        for factor in _factors(term):
            if isinstance(factor, t.Pow):
                self._not_zero(factor.base)
            elif isinstance(factor, t.Binomial) and (polynomial := polynomial_binomial(factor)):
                self._not_zero(polynomial.relation.rhs)
            elif i in factor.free:
                self._not_zero_in_range(factor)
            elif not self._holds(t.Ne(factor, 0)):
                self._assume(_solved(factor), f"{spell(factor)} is 0")

    def _not_zero_in_range(self, factor: t.Term) -> None:
        i, n = self._i, self._n
        if self._holds(t.Ne(factor, 0)):
            return
        complaint = f"its denominator {spell(factor)} is 0"
        if factor.free <= {i, n} and (root := _root(factor, i)) is not None and self._reaches(root):
            raise InputError(
                f"the weight has a pole at {i.name} = {spell(root)}, inside the range: {complaint}"
            )
        self._look_for_pole(t.Ne(factor, 0), complaint)

    def _reaches(self, root: t.Term) -> bool:
        """Whether, for some n, the root is an index in the range."""
        n = self._n
        if (first := whole_constant(root)) is not None:
            return first >= self._first
        if (last := whole_constant(n - root)) is not None:
            return last >= self._last
        for size in range(self._least, _SEARCHED_SIZES_OF_A_LINE):
            try:
                index = Evaluator().value(root, {n: size})
            except ArithmeticError:
                continue
            if index == int(index) and self._first <= index <= size - self._last:
                return True
        return False

    def _look_for_pole(self, formula: t.Formula, complaint: str) -> None:
        """Name a small index at which the formula fails. If there is none, the proof has the last word."""
        i, n = self._i, self._n
        for size in range(self._least, self._least + _SEARCHED_SIZES) if formula.free <= {i, n} else ():
            for index in range(self._first, size - self._last + 1):
                try:
                    fails = not Evaluator(steps=1000).holds(formula, {i: Fraction(index), n: Fraction(size)})
                except OutOfReach:
                    return
                if fails:
                    where = f"{i.name} = {index}" + (f" when {n.name} = {size}" if n in formula.free else "")
                    raise InputError(f"the weight has a pole at {where}, inside the range: {complaint}")


def _factors(term: t.Term) -> Iterator[t.Term]:
    """The irreducible factors of the numerator."""
    if isinstance(term, t.Mul):
        for factor in term.factors:
            yield from _factors(factor)
        return
    field = Field(term)
    for factor, _ in field.reduced(term)[0].factor_list()[1]:
        written = field.write(factor)
        yield written if factor.is_generator else tidy(written if typical(written) > 0 else -written)


def _root(factor: t.Term, variable: t.Var) -> t.Term | None:
    """Where the factor is 0, if it is linear in the variable."""
    slope = canonical(t.substitute(factor, {variable: variable + 1}) - factor)
    if variable in slope.free or is_zero(slope):
        return None
    return tidy(variable - factor / slope)


def _solved(factor: t.Term) -> t.Rel:
    """``factor != 0``, solved for its variable if it has only one."""
    if len(factor.free) == 1 and (root := _root(factor, *factor.free)) is not None:
        return t.Ne(next(iter(factor.free)), root)
    return t.Ne(factor, 0)
