"""What every export holds, whatever its language: inputs, formulas, and the words that explain them."""

from dataclasses import dataclass
from functools import cache

from hbvsym import __version__
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Domain
from hbvsym.codegen.recipes import needles
from hbvsym.codegen.routines import Routine
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.proof.kernel.terms import Call, Term
from hbvsym.proof.spelling import spell
from hbvsym.theory import numerics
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
    """The routines of the paper's needle, which are also the Python kernels. The others call ``exposed``."""

    exposed: Routine
    new_infections: Routine
    incidence: Routine
    next_prevalence: Routine


@cache
def formulas() -> Formulas:
    routines = {routine.name.removeprefix("persistent_"): routine for routine in needles.routines()}
    return Formulas(**{name: routines[name] for name in Formulas.__annotations__})


def statement() -> list[str]:
    """Formula (1) and its closed form, as lines of plain text."""
    return [
        f"K = {spell(K(n, p, r).unfolded)}",
        f"  = {spell(closed_form().statement.rhs)}",
        f"where {_defined(B(i, n, p))} and {q.name} = {spell(q.value)}.",
    ]


def method() -> str:
    """Why the code does not look like the closed form."""
    return (
        f"What is computed is K = {spell(numerics.persistent_form().statement.rhs)}, with G in a form that "
        "is proved equal and does not cancel: the closed form as it stands loses its digits when n*p is "
        "small. The order of the operations matters, so do not simplify them."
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


def _defined(call: Term) -> str:
    assert isinstance(call, Call)
    return f"{spell(call)} = {spell(call.unfolded)}"
