"""The built-in models of a shared needle, one record each, and how a model is named in text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any, cast

import hbvsym
from hbvsym._errors import InputError
from hbvsym._quantities import read_exact
from hbvsym._units import unitless
from hbvsym.models.expressions import Expression, read
from hbvsym.models.families import GENERATED, Family, Model, Property, Status


@dataclass(frozen=True, eq=False)
class BuiltIn(Family):
    """A model with theorems in the catalogue. Its kernels are generated from the one named ``form``.

    ``proved`` names, for each property, the theorem that gives it for real n. ``typical`` are the parameters
    at which the accuracy survey measures it. Tests hold the texts and the names against the catalogue.
    """

    name: str
    definition: str
    closed: str
    limit: str
    form: str
    proved: Mapping[Property, str] = field(default_factory=dict)
    parameters: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    typical: tuple[float, ...] = ()

    @property
    def formula(self) -> Expression:
        return read(self.definition)

    @property
    def closed_form(self) -> Expression:
        return read(self.closed)

    @property
    def large_group_limit(self) -> Expression:
        return read(self.limit)

    def standing(self, wanted: Property, *, whole: bool) -> Status:
        return Status("proved" if wanted in self.proved else "undecided")

    def kernel(self, quantity: str, values: tuple[float, ...], rounds: int) -> Any:
        """What is not generated is derived on demand, as for a user's model. Only that loads SymPy."""
        return None if quantity in GENERATED else self.defined.kernel(quantity, values, rounds)

    @property
    def defined(self) -> Family:
        """The same formula, as a user would define it."""
        return hbvsym.define(self.definition, self.assume, name=self.name)

    def typeset(self, values: tuple[float, ...]) -> str:
        return self.defined.typeset(values)


@dataclass(frozen=True)
class Persistent(Model):
    """The paper's needle: once contaminated it stays so, and infects each later user with chance r.

    K = r·q·(n − (1 − qⁿ)/p), where q = 1 − p.

    >>> import hbvsym
    >>> hbvsym.new_infections(2, 0.5, 1, model=hbvsym.Persistent())
    0.25
    """

    family = BuiltIn(
        "Persistent",
        definition="r*sum(binomial(n, i)*p^i*q^(n - i)*i*(n - i)/(i + 1), i, 1, n - 1)",
        closed="r*q*(n - (1 - q^n)/p)",
        limit="r*q",
        form="persistent_form",
        proved={
            Property.NONNEGATIVE: "places_behind_positive",
            Property.GROUP: "grows_with_group_real",
            Property.PREVALENCE: "grows_with_prevalence_real",
            Property.RISK: "places_behind_positive",
            Property.CONCAVE: "persistent_concave_real",
        },
    )


@dataclass(frozen=True)
class Flushing(Model):
    """Contamination survives each use on a non-carrier with chance ``s``, from 0 to 1.

    K = r·q·p/(1 − s·q)·(n − (1 − (s·q)ⁿ)/(1 − s·q)), where q = 1 − p. ``Flushing(1)`` is the paper's needle.

    >>> import hbvsym
    >>> hbvsym.new_infections(9, 0.5, 1, model=hbvsym.Flushing(0))
    2.0
    """

    s: float

    family = BuiltIn(
        "Flushing",
        definition="r*q*sum(sum(p*(s*q)^k, k, 0, j - 1), j, 0, n - 1)",
        closed="r*q*p/(1 - s + s*p)*(n - (1 - (s*q)^n)/(1 - s + s*p))",
        limit="r*q*p/(1 - s + s*p)",
        form="flushing_form",
        proved={
            Property.NONNEGATIVE: "places_behind_positive",
            Property.GROUP: "exposed_share_grows_real",
            Property.PREVALENCE: "flushing_grows_with_prevalence_real",
            Property.RISK: "places_behind_positive",
            Property.CONCAVE: "flushing_concave_real",
        },
        parameters=("s",),
        assume=("0 <= s <= 1",),
        typical=(0.5,),
    )

    def __post_init__(self) -> None:
        given: Any = unitless(self.s, "s")
        if not isinstance(given, Real | Decimal) or given != given or not 0 <= cast(Any, given) <= 1:
            raise InputError(
                f"s = {given!r}: the chance that contamination survives a use is one number from 0 to 1"
            )
        object.__setattr__(self, "s", abs(float(given)))


@dataclass(frozen=True)
class Cumulative(Model):
    """Each earlier carrier in the queue is a separate risk r.

    K = q·(n − (1 − (1 − p·r)ⁿ)/(p·r)), where q = 1 − p.

    >>> import hbvsym
    >>> round(hbvsym.new_infections(3, 0.5, 0.5, model=hbvsym.Cumulative()), 12)
    0.34375
    """

    family = BuiltIn(
        "Cumulative",
        definition="q*sum(1 - (1 - p*r)^j, j, 0, n - 1)",
        closed="q*(n - (1 - (1 - p*r)^n)/(p*r))",
        limit="q",
        form="cumulative_form",
        proved={
            Property.NONNEGATIVE: "places_behind_positive",
            Property.GROUP: "exposed_share_grows_real",
            Property.PREVALENCE: "cumulative_grows_with_prevalence_real",
            Property.RISK: "cumulative_grows_with_risk_real",
            Property.CONCAVE: "cumulative_concave_real",
        },
    )


MODELS: dict[str, type[Model]] = {
    kind.family.name.lower(): kind for kind in Model.__subclasses__() if kind.__module__ == __name__
}
"""The built-in models: those above."""

PERSISTENT = Persistent()

_SPELLING = re.compile(r"([a-z_]+)\s*(?:\((.*)\)|[:= ](.+))?")


def require_any_model(model: object) -> None:
    """Refuse what is not a model."""
    if isinstance(model, Family):
        raise InputError(
            f"model = {model.name} is a family of models: call it, "
            f"as in {model.name}({', '.join(f'{name}=...' for name in model.parameters)})"
        )
    if not isinstance(model, Model):
        choices = [f"hbvsym.{kind.__name__}({', '.join(kind.family.parameters)})" for kind in MODELS.values()]
        raise InputError(
            f"model = {model!r}: give {_one_of(choices)}, or a model from hbvsym.define or hbvsym.load_model"
        )


def is_like_the_papers(model: Model) -> bool:
    """Whether it is a built-in model with every property. Such a K also vanishes with n − 1, p and r."""
    require_any_model(model)
    return isinstance(model.family, BuiltIn) and len(model.family.proved) == len(Property)


def name_of(model: Model) -> str:
    """A built-in model's key in ``MODELS``, or a user's model's name. Anything else is refused."""
    require_any_model(model)
    return model.family.name.lower() if isinstance(model.family, BuiltIn) else model.family.name


def parameters_of(model: Model) -> tuple[float, ...]:
    """The numbers that the model's formula takes after n, p and r."""
    return tuple(getattr(model, name) for name in model.family.parameters)


def model_text(model: Model) -> str:
    """A built-in model as ``parse_model`` reads it, and a user's with its values.

    >>> model_text(Flushing(0.5)), model_text(Persistent())
    ('flushing:0.5', 'persistent')
    """
    if not isinstance(model.family, BuiltIn):
        return repr(model)
    numbers = ",".join(repr(value).removesuffix(".0") for value in parameters_of(model))
    return f"{name_of(model)}:{numbers}".removesuffix(":")


def spellings() -> str:
    """How each built-in model is typed after ``--model``."""
    return _one_of(
        [f"{name}:{','.join(kind.family.parameters).upper()}".rstrip(":") for name, kind in MODELS.items()]
    )


def parse_model(text: str) -> Model:
    """Read a built-in model as it is typed after ``--model``.

    >>> parse_model("cumulative"), parse_model("flushing:50%"), parse_model("Flushing(s=0.5)")
    (Cumulative(), Flushing(s=0.5), Flushing(s=0.5))
    """
    match = _SPELLING.fullmatch(text.strip().lower())
    if match and match[1] in MODELS:
        kind = MODELS[match[1]]
        listed = (match[2] or match[3] or "").strip()
        words = listed.split(",") if listed else []
        try:
            numbers = [
                float(read_exact(re.sub(rf"^{name}\s*=\s*", "", word.strip()), name))
                for name, word in zip(kind.family.parameters, words, strict=True)
            ]
        except ValueError:
            pass
        else:
            return kind(*numbers)
    raise InputError(f"model {text!r}: give {spellings()}, for example flushing:0.5; or a .toml model file")


def require_model(function: str, model: object, *supported: type[Model]) -> None:
    """Refuse a model for which ``function`` has no formula."""
    require_any_model(model)
    if not isinstance(model, supported):
        choices = _one_of([kind.__name__ for kind in supported])
        raise InputError(f"{function} does not support the model {model!r}; it supports {choices}")


def _one_of(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
