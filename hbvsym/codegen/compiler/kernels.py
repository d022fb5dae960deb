"""A definition, with its closed form if it has one, as a kernel that goes wherever a built-in one does."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hbvsym.arrays import blocks
from hbvsym.arrays.arguments import Argument
from hbvsym.arrays.kernel import Guard, Kernel
from hbvsym.codegen.compiler.function import Evaluation
from hbvsym.codegen.compiler.program import Requirement, assemble
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.syntax.translation import to_sympy


class LeftRange(ArithmeticError):
    """A value fell outside the range that was set for it. ``point`` holds the arguments that gave it."""

    def __init__(self, value: float, point: tuple[float, ...]) -> None:
        super().__init__(value, point)
        self.value, self.point = value, point


@dataclass(frozen=True)
class BoundedKernel(Kernel):
    """A kernel whose relative error is at most 1e-12. A value outside ``within`` raises ``LeftRange``."""

    within: tuple[float, float] | None = None

    def at(self, point: list[float]) -> float:
        out = np.empty(1)
        self.fill([np.array([value]) for value in point], out)
        return float(out[0])

    def fill(self, arrays: Sequence[np.ndarray], out: np.ndarray, guard: Guard | None = None) -> None:
        if guard:
            guard.check()
        blocks.fill(self._repeated, [*arrays, *map(np.asarray, self.constants)], out, complete=False)

    def _repeated(self, *given: np.ndarray) -> Any:
        columns = list(given)
        for _ in range(self.repeats):
            values = self.function(*columns)
            if self.within:
                kept = np.clip(values, *self.within)
                for place in np.flatnonzero(abs(values - kept) > 1e-12 * abs(kept))[:1]:
                    raise LeftRange(float(values[place]), tuple(float(c[place]) for c in columns))
                values = kept
            columns[self.state] = values
        return values


def kernel_of(
    definition: t.Term,
    arguments: Sequence[Argument],
    closed: t.Term | None = None,
    hypotheses: Sequence[t.Formula] = (),
    *,
    subject: str = "the formula",
    small: Sequence[str] = (),
) -> BoundedKernel:
    """The kernel of ``definition``, which equals ``closed`` under the hypotheses.

    ``subject`` names it in warnings, and ``small`` lists the arguments that are often near 0.
    """
    names = [argument.name for argument in arguments]
    if closed is None:
        return BoundedKernel(Evaluation(assemble(to_sympy(definition), names), subject))
    guards = [
        Requirement(to_sympy(h.gap), h.op, f"its hypothesis {spell(h)} fails")
        for h in hypotheses
        if isinstance(h, t.Rel)
    ]
    return BoundedKernel(Evaluation(assemble(to_sympy(closed), names, guards, to_sympy(definition)), subject))
