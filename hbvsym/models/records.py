"""The assumptions one can make about a shared needle."""

import dataclasses
import re
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

from hbvsym._errors import InputError


@dataclass(frozen=True)
class Model:
    """An assumption about the needle. Its fields are the parameters of its formula, in order."""


@dataclass(frozen=True)
class Persistent(Model):
    """The paper's needle: once contaminated it stays so, and infects each later user with chance r.

    K = r·q·(n − (1 − qⁿ)/p), where q = 1 − p.

    >>> import hbvsym
    >>> hbvsym.new_infections(2, 0.5, 1, model=hbvsym.Persistent())
    0.25
    """


@dataclass(frozen=True)
class Flushing(Model):
    """Contamination survives each use on a non-carrier with chance ``s``, from 0 to 1.

    K = r·q·p/(1 − s·q)·(n − (1 − (s·q)ⁿ)/(1 − s·q)), where q = 1 − p. ``Flushing(1)`` is the paper's needle.

    >>> import hbvsym
    >>> hbvsym.new_infections(9, 0.5, 1, model=hbvsym.Flushing(0))
    2.0
    """

    s: float

    def __post_init__(self) -> None:
        given: object = self.s
        if not isinstance(given, Real | Decimal) or given != given or not 0 <= self.s <= 1:
            raise InputError(
                f"s = {given!r}: the chance that contamination survives a use is one number from 0 to 1"
            )
        object.__setattr__(self, "s", abs(float(self.s)))


@dataclass(frozen=True)
class Cumulative(Model):
    """Each earlier carrier in the queue is a separate risk r.

    K = q·(n − (1 − (1 − p·r)ⁿ)/(p·r)), where q = 1 − p.

    >>> import hbvsym
    >>> round(hbvsym.new_infections(3, 0.5, 0.5, model=hbvsym.Cumulative()), 12)
    0.34375
    """


MODELS: dict[str, type[Model]] = {"persistent": Persistent, "flushing": Flushing, "cumulative": Cumulative}
PERSISTENT = Persistent()

_NAMES: dict[type, str] = {kind: name for name, kind in MODELS.items()}
_SPELLING = re.compile(r"([a-z_]+)\s*(?:\((.*)\)|[:= ](.+))?")
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,4})?)\s*(%?)")


def require_any_model(model: object) -> None:
    """Refuse what is not one of the ``MODELS``."""
    if type(model) not in _NAMES:
        choices = [f"hbvsym.{kind.__name__}({', '.join(_fields(kind))})" for kind in MODELS.values()]
        raise InputError(f"model = {model!r}: give {_one_of(choices)}")


def name_of(model: object) -> str:
    """The model's key in ``MODELS``. Anything that is not a model is refused."""
    require_any_model(model)
    return _NAMES[type(model)]


def parameters_of(model: Model) -> tuple[float, ...]:
    """The numbers that the model's formula takes after n, p and r."""
    return tuple(vars(model).values())


def model_text(model: Model) -> str:
    """The model as ``parse_model`` reads it.

    >>> model_text(Flushing(0.5)), model_text(Persistent())
    ('flushing:0.5', 'persistent')
    """
    numbers = ",".join(repr(value).removesuffix(".0") for value in parameters_of(model))
    return f"{name_of(model)}:{numbers}".removesuffix(":")


def parse_model(text: str) -> Model:
    """Read a model as it is typed after ``--model``.

    >>> parse_model("cumulative"), parse_model("flushing:50%"), parse_model("Flushing(s=0.5)")
    (Cumulative(), Flushing(s=0.5), Flushing(s=0.5))
    """
    match = _SPELLING.fullmatch(text.strip().lower())
    if match and match[1] in MODELS:
        kind = MODELS[match[1]]
        listed = (match[2] or match[3] or "").strip()
        words = listed.split(",") if listed else []
        if len(words) == len(_fields(kind)):
            numbers = [
                _NUMBER.fullmatch(re.sub(rf"^{field}\s*=\s*", "", word.strip()))
                for field, word in zip(_fields(kind), words, strict=True)
            ]
            if all(numbers):
                return kind(*(float(Decimal(m[1]) / (100 if m[2] else 1)) for m in numbers if m))
    choices = [f"{name}:{','.join(_fields(kind)).upper()}".removesuffix(":") for name, kind in MODELS.items()]
    raise InputError(f"model {text!r}: give {_one_of(choices)}, for example flushing:0.5")


def require_model(function: str, model: object, *supported: type[Model]) -> None:
    """Refuse a model for which ``function`` has no formula."""
    require_any_model(model)
    if not isinstance(model, supported):
        choices = _one_of([kind.__name__ for kind in supported])
        raise InputError(f"{function} does not support the model {model!r}; it supports {choices}")


def _fields(kind: type[Model]) -> list[str]:
    return [field.name for field in dataclasses.fields(kind)]


def _one_of(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
