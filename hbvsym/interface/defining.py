"""Users' own models: from a formula or a file to a record like those of the built-in ones."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain
from numbers import Real
from typing import Any

from hbvsym._errors import InputError
from hbvsym._quantities import read_exact
from hbvsym._units import unitless
from hbvsym.evaluation.evaluator import value_of
from hbvsym.interface.defining_kernels import ModelKernel, compiled
from hbvsym.interface.theorems import Theorem, view_of
from hbvsym.models import files
from hbvsym.models.expressions import RELATIONS, Expression
from hbvsym.models.families import Family, Model, Property, Status
from hbvsym.models.records import BuiltIn, parameters_of
from hbvsym.proof.derivation import Derivation, Prose
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.render import notebook, wording
from hbvsym.theory.defined.definition import ModelDefinition, as_data, read_definition, vocabulary_with
from hbvsym.theory.defined.inquiry import NAMES, Inquiry
from hbvsym.theory.notation import n, p, r


def define(K: Any, assume: Any = (), name: str = "Model") -> DefinedFamily:
    """A family of models from its K, the expected number newly infected when n people share a needle.

    K is text or SymPy in n, p, r and parameters, whose ranges ``assume`` gives. Call the family with values
    for them, and pass the result wherever ``model=`` goes. Sums are closed, and properties proved, when they
    are first needed; ``.theorems()`` has them, and ``.unproved()`` the rest. In theorems and claims the name
    "my needle" is ``MyNeedle``, and one that cannot be a function's, such as "K" or "50%", is ``Model``.

    >>> import hbvsym
    >>> Infectious = define("r*q*sum(1-(1-h*p)^j, j, 0, n-1)", assume=["0 < h <= 1"], name="Infectious")
    >>> round(hbvsym.group_size_for(0.0146, 0.0065, 0.1, 4, model=Infectious(h=0.225)), 6)
    21.377694
    >>> Infectious.theorems()["closed_form"].rhs
    r*(1 - p)*(n - (1 - (-h*p + 1)**n)/(h*p))
    """
    return _family(read_definition(K, assume, name, vocabulary_with()))


def load_model(path: str | os.PathLike[str]) -> DefinedModel:
    """The model in a TOML file, at the file's values. "infectious" and "clustered" name the two that we ship.

    >>> model = load_model("infectious")
    >>> model, model.family(h=1)
    (Infectious(h=0.225), Infectious(h=1.0))
    """
    located = files.located(path)
    try:
        stated = files.read(located)
        return define(stated.K, stated.assume, stated.name)(**stated.values)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


@lru_cache(maxsize=64)
def _family(definition: ModelDefinition) -> DefinedFamily:
    """One object for each definition, so that what is derived for it is shared, after pickling too."""
    return DefinedFamily(definition)


def family_of(model: object) -> DefinedFamily:
    """The symbolic side of a model or of a family, a built-in one included."""
    family = model if isinstance(model, Family) else getattr(model, "family", None)
    family = family.defined if isinstance(family, BuiltIn) else family
    if not isinstance(family, DefinedFamily):
        raise InputError(f"{model!r:.60} is not a model: give one from hbvsym.define or hbvsym.load_model")
    return family


class DefinedFamily(Family):
    """What `define` returns. Call it with the values of its ``parameters`` to get a model."""

    def __init__(self, definition: ModelDefinition) -> None:
        self.definition, self.name = definition, definition.name
        self.parameters = tuple(x.name for x in definition.parameters)
        self._inquiry = Inquiry(definition)
        self._kernels: dict[str, Any] = {}
        on_inputs = [x for x in definition.assumptions if x.free & {n, p, r}]
        self._on_parameters = [x for x in definition.assumptions if x not in on_inputs]
        for each in on_inputs:
            if any(isinstance(x, t.Binder | t.Call | t.Binomial | t.Rising) for x in t.walk(each)):
                raise InputError(
                    f"the assumption {spell(each)} is about n, p or r, so it must be plain arithmetic"
                )
        self._conditions: dict[str, Any] = {spell(x): as_data(x) for x in on_inputs}

    def __call__(self, /, *ordered: Any, **named: Any) -> DefinedModel:
        usage = f"{self.name} takes {', '.join(self.parameters) or 'no parameters'}"
        if len(ordered) > len(self.parameters):
            raise InputError(f"too many values: {usage}")
        values = dict(zip(self.parameters, ordered, strict=False))
        for name in named:
            if name not in self.parameters or name in values:
                raise InputError(
                    f"{name!r:.40} is {'given twice' if name in values else 'no parameter'}: {usage}"
                )
        values |= named
        if missing := [name for name in self.parameters if name not in values]:
            raise InputError(f"no value is given for {', '.join(missing)}: {usage}")
        numbers = {name: _number(name, values[name]) for name in self.parameters}
        for each in self._on_parameters:
            if not _is_met(each, numbers):
                shown = ", ".join(f"{x.name} = {numbers[x.name]:.15g}" for x in sorted(each.free, key=spell))
                raise InputError(
                    f"{shown or 'the model'} is outside the range of {self.name}, which assumes {spell(each)}"
                )
        return DefinedModel(self, tuple(numbers.values()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DefinedFamily) and other.definition == self.definition

    def __hash__(self) -> int:
        return hash(self.definition.function)

    def __reduce__(self) -> tuple[Any, ...]:
        return _family, (self.definition,)

    def __repr__(self) -> str:
        call = f"{self.name}({', '.join(('n', 'p', 'r', *self.parameters))})"
        assumed = ", ".join(map(spell, self.definition.assumptions))
        return f"<{call} = {spell(self.definition.function.body)}{assumed and f', for {assumed}'}>"

    def typeset(self, values: tuple[float, ...]) -> str:
        definition = self.definition
        given = [
            (", ", x, f" = {value:.15g}") for x, value in zip(definition.parameters, values, strict=False)
        ]
        ranges = [(", ", *wording.domain(definition.assumptions))] if definition.assumptions else []
        heading: tuple[Any, ...] = (self.name, *chain(*given), *([] if given else chain(*ranges)))
        return notebook.display(heading, (t.Eq(definition.call, definition.function.body),))

    def theorems(self) -> Mapping[str, Theorem]:
        """What is proved, by name. A name that ends in ``_real`` holds for real n, the others for whole n.

        Each is looked for when it is first asked for, so listing them all takes some seconds.
        """
        return _ModelTheorems(self._inquiry)

    def unproved(self) -> dict[str, str]:
        """For each name that `theorems` lacks, a sentence: refuted, with a counterexample, or undecided."""
        outcomes = {name: self._inquiry.outcome(name) for name in NAMES}
        return {name: spell(x.statement) + x.verdict for name, x in outcomes.items() if not x.standing}

    def paper(self) -> tuple[list[Derivation], list[Prose]]:
        """What ``hbvsym derive --model`` prints: the proofs, and a paragraph on what has none."""
        return self._inquiry.paper()

    @cached_property
    def formula(self) -> Expression:
        """The definition or, if that holds a limit or a derivative, the closed form."""
        try:
            return as_data(self.definition.function.body)
        except ValueError:
            if self.closed_form is None:
                raise InputError(f"{self.name} has no value: its limit or derivative was not found") from None
            return self.closed_form

    @property
    def closed_term(self) -> t.Term | None:
        closed = self._inquiry.closed
        return closed.statement.rhs if closed else None

    @cached_property
    def closed_form(self) -> Expression | None:
        return None if self.closed_term is None else as_data(self.closed_term)

    @cached_property
    def large_group_limit(self) -> Expression | None:
        result = self._inquiry.outcome("large_group_limit").result
        return as_data(result().statement.rhs) if result else None

    @property
    def conditions(self) -> dict[str, tuple[Any, ...]]:
        return self._conditions

    def inwards(self, name: str, point: Mapping[str, Any]) -> int:
        if name not in self.parameters:
            return super().inwards(name, point)
        x = t.Var(name)
        if t.Whole(x) in self.definition.assumptions:
            return 0
        ends = (float(end) for _, op, end in self.definition.bounds(x) if op == "<=")
        return -1 if float(point[name]) in ends else 1

    def standing(self, wanted: Property, *, whole: bool) -> Status:
        return self._inquiry.standing(wanted, whole)

    def compiled(self, quantity: str) -> Any:
        """The compiler's kernel for a quantity, which takes the parameters last."""
        if quantity not in self._kernels:
            self._kernels[quantity] = compiled(self._inquiry, quantity)
        return self._kernels[quantity]

    def kernel(self, quantity: str, values: tuple[float, ...], rounds: int) -> ModelKernel:
        return ModelKernel.of(self, quantity, self.compiled(quantity), values, rounds)


@dataclass(frozen=True, repr=False)
class DefinedModel(Model):
    """A member of a user's family. Its parameters are its attributes."""

    family: DefinedFamily
    _values: tuple[float, ...]

    def __post_init__(self) -> None:
        vars(self).update(zip(self.family.parameters, self._values, strict=True))

    def theorems(self) -> Mapping[str, Theorem]:
        """Those of its family, which hold whatever the values."""
        return self.family.theorems()

    def __repr__(self) -> str:
        values = zip(self.family.parameters, parameters_of(self), strict=True)
        return f"{self.family.name}({', '.join(f'{name}={value!r}' for name, value in values)})"


def _number(name: str, given: Any) -> float:
    value = read_exact(given, name, "0.225 or 22.5%") if isinstance(given, str) else unitless(given, name)
    try:
        number = (
            float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else math.nan
        )
    except (OverflowError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} = {given!r:.60}: give one finite number")
    return number + 0.0


def _is_met(assumption: t.Formula, numbers: Mapping[str, float]) -> bool:
    """Compared as floats, so that 0.1 and 1/3 lie in the ranges that end at them."""
    point = {t.Var(name): Fraction(repr(value)) for name, value in numbers.items()}
    sides: list[Any] = [value_of(side, point) for side in assumption.children if isinstance(side, t.Term)]
    if any(side is None for side in sides):
        return False
    floats = [float(side) if abs(side) < sys.float_info.max else side for side in sides]
    return RELATIONS[assumption.op if isinstance(assumption, t.Rel) else "whole"](*floats)


class _ModelTheorems(Mapping[str, Theorem]):
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry

    def __getitem__(self, name: str) -> Theorem:
        if name not in self:
            raise KeyError(name)
        result = self._inquiry.outcome(name).result
        assert result
        return view_of(result())

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in NAMES and bool(self._inquiry.outcome(name).standing)

    def __iter__(self) -> Iterator[str]:
        return (name for name in NAMES if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<theorems: {', '.join(self)}>"
