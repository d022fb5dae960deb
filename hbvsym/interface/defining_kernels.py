"""The kernels of a user's model: each quantity as a formula to compile, and errors in the model's words."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy

from hbvsym._errors import InputError
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Argument, Domain
from hbvsym.arrays.kernel import Guard, Kernel
from hbvsym.codegen.compiler.kernels import BoundedKernel, LeftRange, kernel_of
from hbvsym.models.expressions import variables
from hbvsym.models.families import MOST_PEOPLE_BY_SUM, Family, NotAPrevalence
from hbvsym.numeric.domains import GROUP_SIZE
from hbvsym.numeric.needles import breaches
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.calculus import slope
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory.defined.definition import ModelDefinition
from hbvsym.theory.defined.inquiry import Inquiry
from hbvsym.theory.notation import n, p, r

_RESULTS = {
    "new_infections": lambda K: K,
    "incidence": lambda K: K / n,
    "next_prevalence": lambda K: p + K / n,
    "prevalence": lambda K: p + K / n,
}
_PREVALENCE = 1  # Its place among the arguments.


def compiled(inquiry: Inquiry, quantity: str) -> BoundedKernel:
    """One of the quantities that ``Family.kernel`` lists, as a function of n, p, r and the parameters."""
    definition, closed = inquiry.definition, inquiry.closed
    K = definition.function.body
    if quantity in _RESULTS:
        result = _RESULTS[quantity]
        if closed is None:
            return kernel_in(definition, result(K))
        # The ends of the usual ranges are left to the compiler, which takes limits there.
        needed = [x for x in closed.hypotheses if x not in definition.hypotheses or isinstance(x, t.Whole)]
        return kernel_in(definition, result(K), result(closed.statement.rhs), needed)
    if quantity == "large_group_prevalence":
        limit = inquiry.outcome("large_group_limit").result
        assert limit
        return kernel_in(definition, p + limit().statement.rhs)
    of, _, to = ("new_infections", "", "p") if quantity == "slope_in_p" else quantity.partition("_to_")
    x = {"n": n, "p": p, "r": r}[to]
    if closed is None:
        value = _RESULTS[of](K)
        derivative = slope(value, x) if quantity == "slope_in_p" else x * slope(value, x) / value
    else:
        value = to_sympy(_RESULTS[of](closed.statement.rhs))
        derivative = _slope(value, to_sympy(x))
        derivative = derivative if quantity == "slope_in_p" else to_sympy(x) * derivative / value
    return kernel_in(definition, derivative)


class _Rising(sympy.Function):
    """``rf`` as a ratio of gamma functions, whose derivatives SymPy does not know."""

    def fdiff(self, argindex: int = 1) -> Any:
        base, count = self.args
        return self * (sympy.digamma(base + count) - (sympy.digamma(base) if argindex == 1 else 0))


def _slope(value: Any, x: Any) -> Any:
    smooth = value.replace(sympy.harmonic, lambda m: sympy.digamma(m + 1) - sympy.digamma(1))
    return smooth.replace(sympy.rf, _Rising).diff(x).replace(_Rising, sympy.rf)


def kernel_in(
    definition: ModelDefinition,
    formula: Any,
    closed: t.Term | None = None,
    hypotheses: Sequence[t.Formula] = (),
    index: Argument | None = None,
) -> BoundedKernel:
    """The kernel of a formula in the index of a sum, if one is given, then n, p, r and the parameters."""
    arguments = [Argument("n", GROUP_SIZE), Argument("p", PROBABILITY), Argument("r", PROBABILITY)]
    arguments += [Argument(x.name, _domain(definition, x)) for x in definition.parameters]
    arguments = [index, *arguments] if index else arguments
    return kernel_of(formula, arguments, closed, hypotheses, subject=definition.name, small=["p"])


def _domain(definition: ModelDefinition, x: t.Var) -> Domain:
    bounds = definition.bounds(x)
    low = max((float(end) for _, op, end in bounds if op in (">", ">=", "=")), default=FINITE.low)
    high = min((float(end) for _, op, end in bounds if op in ("<", "<=", "=")), default=FINITE.high)
    return Domain(low, high, "it must lie in the range that the model assumes")


@dataclass(frozen=True)
class ModelKernel(Kernel):
    """Its ``function`` is the compiler's kernel. It refuses points where the model does not apply."""

    function: BoundedKernel
    family: Family = field(kw_only=True)
    quantity: str = field(kw_only=True)

    @classmethod
    def of(
        cls, family: Family, quantity: str, kernel: BoundedKernel, values: tuple[float, ...], rounds: int
    ) -> "ModelKernel":
        stepwise = any("p" in variables(condition) for condition in family.conditions.values())
        within = (0.0, 1.0) if quantity == "next_prevalence" else None
        inner = replace(
            kernel, constants=values, repeats=1 if stepwise else rounds, state=_PREVALENCE, within=within
        )
        return cls(inner, values, rounds, _PREVALENCE, family=family, quantity=quantity)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.family.kernel, (self.quantity, self.constants, self.repeats)

    def at(self, point: list[float]) -> float:
        if not self._is_restricted:
            with self._in_the_models_words():
                return self.function.at(point)
        out = np.empty(())
        self.fill([np.array(value) for value in point], out)
        return float(out)

    @property
    def _is_restricted(self) -> bool:
        return bool(self.family.conditions) or self.family.closed_form is None

    @contextmanager
    def _in_the_models_words(self) -> Iterator[None]:
        try:
            yield
        except LeftRange as left:
            raise NotAPrevalence.after(self.family.name, left.value, *left.point[:3]) from None

    def fill(self, arrays: Sequence[np.ndarray], out: np.ndarray, guard: Guard | None = None) -> None:
        inner, restricted = self.function, self._is_restricted
        if guard and restricted:
            guard.check()
        size, prevalence, risk = arrays
        for done in range(self.repeats // inner.repeats):
            prevalence = out.copy() if done else prevalence
            if restricted and self.quantity != "large_group_prevalence":
                self._require_admitted(size, prevalence, risk)
            with self._in_the_models_words():
                inner.fill([size, prevalence, risk], out, None if restricted else guard)

    def _require_admitted(self, *columns: np.ndarray) -> None:
        family, size = self.family, columns[0]
        if family.closed_form is None:
            for unfit in size[(np.floor(size) < size) | (size > MOST_PEOPLE_BY_SUM)][:1]:
                raise family.without_closed_form(float(unfit))
        for text, fails in breaches(family, self.constants, *columns).items():
            if fails.any():
                first = [float(np.broadcast_to(column, fails.shape)[fails][0]) for column in columns]
                shown = ", ".join(f"{name} = {x:.15g}" for name, x in zip("npr", first, strict=True))
                raise InputError(f"{family.name} assumes {text}, which fails at {shown}")
