"""What every export holds, whatever its language: inputs, formulas, and the words that explain them."""

from dataclasses import dataclass, replace
from functools import cache

import sympy

from hbvsym import __version__
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Domain
from hbvsym.codegen.recipes import needles
from hbvsym.codegen.routines import Routine
from hbvsym.models.families import GENERATED, Model
from hbvsym.models.records import PERSISTENT, BuiltIn, name_of, parameters_of
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.proof.kernel.terms import Call, Named, Term
from hbvsym.proof.spelling import spell
from hbvsym.theory import catalogue, numerics
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import B, K, i, n, p, q, r


@dataclass(frozen=True)
class Input:
    name: str
    meaning: str
    domain: Domain
    example: float

    @property
    def accepted(self) -> str:
        """The domain in words, to follow "must be"."""
        low, high = self.domain.low, self.domain.high
        if high == FINITE.high:
            return f"a finite number, at least {low:g}"
        return f"a {'whole number' if self.domain.whole else 'fraction'} from {low:g} to {high:g}"


INPUTS = (
    Input("n", "people per needle", GROUP_SIZE, 8),
    Input("p", "prevalence at the start", PROBABILITY, 0.0065),
    Input("r", "chance that a contaminated needle infects", PROBABILITY, PAPER_TRANSMISSION),
    Input("rounds", "rounds of injections", ROUNDS, 4),
)

SUMMARIES = {
    "new_infections": "K, the expected number of new infections in one group, in one round",
    "incidence": "K/n, the share of all people who are newly infected in one round",
    "prevalence_after": "The prevalence after some rounds, each of which takes p to p + K/n",
}

TITLE = "Hepatitis B infection through shared needles"
ORIGIN = f"Written by hbvsym {__version__} from proved theorems."
CITATION = "Formula (1) of E. Okamoto, Infectious Diseases of Poverty 2:28 (2013), doi:10.1186/2049-9957-2-28"


@dataclass(frozen=True)
class Formulas:
    """A built-in model's routines are also its Python kernels, and call ``exposed``."""

    exposed: Routine | None
    new_infections: Routine
    incidence: Routine
    next_prevalence: Routine


@dataclass(frozen=True)
class Summation:
    """K as a sum over j, for whole n up to ``most``. The ``terms`` are forms of one term, tried in turn."""

    lower: Routine
    upper: Routine
    terms: tuple[Routine, ...]
    most: int


@dataclass(frozen=True)
class Attempts:
    """How a user's K is found where ``admitted`` is 1: the first form that is not NaN, or else the sum."""

    admitted: Routine
    forms: tuple[Routine, ...]
    summation: Summation | None

    @property
    def routines(self) -> tuple[Routine, ...]:
        total = self.summation
        return self.admitted, *self.forms, *((total.lower, total.upper, *total.terms) if total else ())


@dataclass(frozen=True)
class Export:
    """A model's routines, and the words for the head of the file. With ``attempts`` they define
    ``infections`` and ``prevalence``, which the formulas call."""

    source: str
    statement: tuple[str, ...]
    method: str
    formulas: Formulas
    attempts: Attempts | None = None


@cache
def _routines() -> dict[str, Routine]:
    return {routine.name: routine for routine in needles.routines()}


def exposed() -> Routine:
    return _routines()[needles.EXPOSED.name]


def formulas(model: Model = PERSISTENT) -> Formulas:
    """Those of a built-in model, with a first step for each of its parameters."""

    def bound(routine: Routine) -> Routine:
        given = zip(routine.arguments[3:], map(sympy.Float, parameters_of(model)), strict=True)
        return replace(routine, arguments=routine.arguments[:3], steps=(*given, *routine.steps))

    return Formulas(exposed(), *(bound(_routines()[f"{name_of(model)}_{name}"]) for name in GENERATED))


def built_in(model: Model = PERSISTENT) -> Export:
    if model == PERSISTENT:
        return Export(CITATION, tuple(statement()), method(), formulas())
    family = model.family
    assert isinstance(family, BuiltIn)
    given = "".join(f", {name} = {getattr(model, name)!r}" for name in family.parameters)
    lines = (f"K = {family.definition}", f"  = {family.closed}", f"where q = 1 - p{given}.")
    return Export(f"The model {family.name}", lines, method(family.form), formulas(model))


def quoted(name: str) -> str:
    """A user's text in quotes, with nothing that could end a comment, carry it on, or close a script."""
    return '"' + "".join(x if x.isascii() and x not in '\\"?<*' else f"U+{ord(x):04X}" for x in name) + '"'


def statement() -> list[str]:
    """Formula (1) and its closed form, as lines of plain text."""
    return [
        f"K = {spell(K(n, p, r).unfolded)}",
        f"  = {spell(closed_form().statement.rhs)}",
        f"where {_defined(B(i, n, p))} and {q.name} = {spell(q.value)}.",
    ]


def method(form: str = "persistent_form") -> str:
    """Why the code does not look like the closed form."""
    computed = _unabbreviated(catalogue.derivation(form).statement.rhs)
    return (
        f"What is computed is K = {spell(computed)}, with G in a form that is proved equal and does not "
        "cancel: the closed form as it stands loses its digits when n*p is small. The order of the "
        "operations matters, so do not simplify them."
    )


def step_notes() -> dict[str, str]:
    """What the steps of ``exposed`` are for. A note covers its step and those up to the next note."""
    x, y, t, w = numerics.x, numerics.y, numerics.t, numerics.w
    return {
        "c": "Scale q into (1/2, 1] by a power of two, which is exact. Then w is at most 1/3.",
        "T": f"A polynomial for {_defined(numerics.T(w))}.",
        "L": f"{_defined(numerics.L(x))}.",
        "y": f"Split y = {spell(numerics.m * numerics.L(x))} into a multiple of log(2) and a remainder t. "
        "The caps change no digit.",
        "h_t": f"A polynomial for {_defined(numerics.h(t))}.",
        "b": f"From h(t) to h({y.name}).",
        "v": f"{_defined(numerics.d(x))}.",
    }


def _unabbreviated(term: Term) -> Term:
    """The term with no abbreviation but q."""
    return (
        _unabbreviated(term.value) if isinstance(term, Named) and term is not q else term.map(_unabbreviated)
    )


def _defined(call: Term) -> str:
    assert isinstance(call, Call)
    return f"{spell(call)} = {spell(call.unfolded)}"
