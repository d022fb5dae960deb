"""Which forms of a formula are tried, and in what order. Each is made only when some point has need of it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
import sympy

from hbvsym._errors import InputError
from hbvsym.codegen.compiler.bounds import NoForm
from hbvsym.codegen.compiler.expansion import Expander
from hbvsym.codegen.compiler.forms import Extent, Form, Options, counts_in
from hbvsym.codegen.compiler.program import Requirement, assemble, binomial_tail, taylor_tail
from hbvsym.codegen.compiler.summands import with_stable_sums
from hbvsym.evaluation.programs import Program

Attempt = tuple[Form, ...]
"""One form; or one that holds near 0, and then one for the rest."""

_SHORT_SUM = 32
_MOST_EXPANSIONS = 4
_RARE, _THIRD = Fraction(1, 2**30), 5 / 16
_TABLED = (("binomial", "rising", "gamma"), ("binomial", "rising"), ())


@dataclass(frozen=True)
class Recipe:
    """A formula for where the requirements hold, and perhaps a definition that equals it there.

    ``small`` names the arguments that are often near 0, and ``counts`` those that a proof took to be whole.
    With ``limits``, a point at which neither has a value gets the limit from within the extents.
    """

    formula: Any
    extents: tuple[Extent, ...]
    requirements: tuple[Requirement, ...] = ()
    definition: Any = None
    small: tuple[str, ...] = ()
    counts: frozenset[str] = frozenset()
    limits: bool = False

    @property
    def names(self) -> list[str]:
        return [extent.name for extent in self.extents]


class Plan:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.program = assemble(recipe.formula, recipe.names, recipe.requirements)
        self.definition: Program | None = None
        if recipe.definition is not None:
            with suppress(InputError):  # A limit, say, cannot be compiled.
                self.definition = assemble(recipe.definition, recipe.names)

    def attempts(self) -> Iterator[Attempt]:
        """First whatever copes with an ordinary point at which the small arguments are very small."""
        if not self._recipe.extents:
            return
        direct, expanded = self._direct(self._recipe.formula), self._expanded()
        first, rest = list(islice(direct, 1)), chain(direct, expanded)
        if self._recipe.small and not any(map(self._copes, first)):
            for attempt in islice(expanded, 2):
                if self._copes(attempt):
                    slow = [x for x in first if not x[0].on_tape]
                    first = [attempt, *(x for x in first if x[0].on_tape)]
                    rest = chain(expanded, slow, direct)
                    break
                first.append(attempt)
        yield from first
        for formula in with_stable_sums(self._recipe.formula, self._typical, self._smalls):
            yield from islice(self._direct(formula), 1)
        terms = max(_SHORT_SUM, 2 * len(self.program.instructions))  # So many are quicker than Arb.
        if self.definition and self._recipe.definition.has(sympy.RisingFactorial):
            # Each term is a product, so only very short sums are quick, and another form goes first.
            terms = math.isqrt(terms)
            yield from islice(rest, 1)
        yield from self.summed(terms)
        yield from rest

    def summed(self, most_terms: int) -> Iterator[Attempt]:
        """The definition, term by term."""
        if self.definition is not None:
            for whole in dict.fromkeys(counts_in(self.definition, kinds) for kinds in _TABLED):
                yield from _formed(
                    [self.definition], self._recipe.extents, Options(whole=whole, most_terms=most_terms)
                )

    def _direct(self, formula: Any) -> Iterator[Attempt]:
        program, extents = self._program(formula), self._recipe.extents
        wholes = [*(counts_in(program, kinds) for kinds in _TABLED), counts_in(program, ["power"])]
        for whole in dict.fromkeys(wholes):
            options = Options(whole=whole, assumed=self._bounded)
            forms = [
                *_formed([program], extents, options),
                *_formed([program], extents, options._replace(wide=True)),
            ]
            yield from forms[1:] if forms[1:] and forms[1][0].length <= forms[0][0].length else forms

    def _expanded(self) -> Iterator[Attempt]:
        """For each thing that may be small, the order at which nothing cancels; then what reaches further."""
        with suppress(NoForm, RecursionError):
            expander, tried = Expander(self._recipe.formula, self._typical), set()
            later: list[tuple[Any, int, bool]] = []
            poles = [] if self._recipe.limits else [*chain(*map(self._nonzero, expander.divisors()))]
            signed = Options(assumed=self._signed, straight=True)
            unsigned = Options(assumed=self._bounded, straight=True, wide=True)

            def attempt(formulas: Sequence[Any], options: Options) -> Iterator[Attempt]:
                if (key := (*formulas, options)) not in tried:
                    tried.add(key)
                    programs = [self._program(formula, poles) for formula in formulas]
                    yield from _formed(programs, self._recipe.extents, options)

            for small, order in self._orders(expander):
                with suppress(NoForm):
                    if order and sum(order > 0 for _, order, _ in later) < _MOST_EXPANSIONS:
                        near = expander.at(small, order)
                        later.append((small, order, near.has(binomial_tail)))
                        far = 0 if near.has(taylor_tail) else 1 if near.has(binomial_tail) else None
                        yield from attempt([near] if far is None else [near, expander.at(small, far)], signed)
                    later.append((small, 0, False))
            for small, order, long in [*later[: 2 * _MOST_EXPANSIONS], (None, 0, False)]:
                with suppress(NoForm):
                    yield from attempt([expander.at(small, order, long)], unsigned)

    def _orders(self, expander: Expander) -> Iterator[tuple[Any, int]]:
        """The small arguments first; then the lower orders, whose forms are shorter."""
        smalls = expander.smalls(self._smalls)
        for group in (smalls[: len(self._smalls)], smalls[len(self._smalls) :]):
            found = []
            for small in group:
                with suppress(NoForm):
                    found.append((small, expander.order(small)))
            yield from sorted(found, key=lambda pair: pair[1])

    def _nonzero(self, divisor: Any) -> list[Requirement]:
        """Conditions, quick to test, under which a divisor is not 0."""
        if isinstance(divisor, sympy.RisingFactorial):
            return [Requirement(divisor.args[0], ">", "")]
        if isinstance(divisor, sympy.binomial):
            top, bottom = divisor.args
            return [Requirement(x + 1, ">", "") for x in (bottom, top - bottom)]
        if divisor.is_Add and not divisor.is_rational_function():  # It may cancel, and so is expanded too.
            expander = Expander(divisor, self._typical)
            orders = ((small, expander.order(small)) for small in expander.smalls([]))
            divisor = next((expander.at(small, order) for small, order in orders if order), divisor)
        return [Requirement(divisor, "!=", "")]

    def _program(self, formula: Any, more: Sequence[Requirement] = ()) -> Program:
        return assemble(formula, self._recipe.names, [*self._requirements, *more])

    @cached_property
    def _requirements(self) -> list[Requirement]:
        """For limits, a strict requirement of real variables may hold with equality."""
        found = []
        for requirement in self._recipe.requirements:
            real = not any(symbol.name in self._recipe.counts for symbol in requirement.gap.free_symbols)
            if not (self._recipe.limits and real and requirement.gap.free_symbols):
                found.append(requirement)
            elif requirement.op != "!=":
                found.append(
                    requirement._replace(op={"<": "<=", ">": ">="}.get(requirement.op, requirement.op))
                )
        return found

    @cached_property
    def _bounded(self) -> tuple[Extent, ...]:
        """The extents, narrowed by requirements such as n >= 1."""
        extents = {extent.name: extent for extent in self._recipe.extents}
        for gap, op, _ in self._requirements:
            constant, rest = gap.as_coeff_Add()
            sign, symbol = rest.as_coeff_Mul()
            if (
                symbol.is_Symbol
                and abs(sign) == 1
                and constant.is_Integer
                and abs(constant) < 2**53
                and op[0] in "<>"
            ):
                extent, end = extents[symbol.name], float(-constant * sign)
                above = (op[0] == ">") == (sign == 1)
                extents[extent.name] = (
                    extent._replace(low=max(extent.low, end))
                    if above
                    else extent._replace(high=min(extent.high, end))
                )
        return tuple(extent for extent in extents.values() if extent not in self._recipe.extents)

    @cached_property
    def _signed(self) -> tuple[Extent, ...]:
        """An argument of unknown sign is taken to be positive, which makes the bounds cheap."""
        extents = {extent.name: extent for extent in (*self._recipe.extents, *self._bounded)}.values()
        used = {symbol.name for symbol in self._typical}
        return tuple(x._replace(low=0.0) if x.low < 0 < x.high and x.name in used else x for x in extents)

    @cached_property
    def _ordinary(self) -> dict[str, Fraction]:
        """A point in the extents: about a third for most arguments, and 7 for those that look like counts."""
        extents = {extent.name: extent for extent in (*self._recipe.extents, *self._bounded)}
        counts = counts_in(self.program, (*_TABLED[0], "power"))
        point = {}
        for place, (name, low, high) in enumerate(extents.values()):
            wanted = 7.0 if place in counts or name in self._recipe.counts else _THIRD
            if not low < wanted < high:
                wanted = high - 7 if low == -math.inf else low + min(6, (high - low) * _THIRD)
            point[name] = Fraction(wanted)
        return point

    @cached_property
    def _typical(self) -> dict[Any, Fraction]:
        return {x: self._ordinary[x.name] for x in sorted(self._recipe.formula.free_symbols, key=str)}

    @cached_property
    def _smalls(self) -> list[Any]:
        return [symbol for name in self._recipe.small for symbol in self._typical if symbol.name == name]

    def _copes(self, attempt: Attempt) -> bool:
        point = [np.array([float(x)]) for x in (self._ordinary | {self._recipe.small[0]: _RARE}).values()]
        with np.errstate(all="ignore"):
            return any(not np.isnan(form.function(*point)).any() for form in attempt)


def _formed(programs: Sequence[Program], extents: Sequence[Extent], options: Options) -> Iterator[Attempt]:
    try:
        attempt = tuple(Form(program, extents, options) for program in programs)
    except (NoForm, RecursionError):
        return
    yield attempt
