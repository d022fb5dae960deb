"""The parts of the count and of the elasticities, for n from 1 to 2^53 and p from 0 to 1."""

from dataclasses import replace
from fractions import Fraction

from hbvsym.codegen.recipes.series import polynomial
from hbvsym.codegen.routines import Routine, log1p, minimum, primitive, routine, summary_of
from hbvsym.proof.kernel.terms import Exp, Function, Log, Named
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.calc import Result
from hbvsym.theory import remainders
from hbvsym.theory.notation import n, p, q
from hbvsym.theory.remainders import A, C, D, N, S, U, V, W, y

_SWITCH = Fraction(5, 2)  # From here on, the definitions of the remainders lose less than a bit or two.
_TERMS = 17
_REMAINDERS = {function: primitive(f"remainder_{function.name.lower()}", "y") for function in (U, V, S)}
_FORMS = {
    A: ("places_ahead", remainders.stable_places_ahead),
    W: ("places_behind", remainders.stable_places_behind),
    D: ("two_carriers", remainders.stable_two_carriers),
    N: ("size_slope", remainders.stable_size_slope),
    C: ("spread", remainders.stable_spread),
}

PARTS = {function: primitive(name, "n", "p") for function, (name, _) in _FORMS.items()}
"""How a routine computes A, W, D, N and C."""


def routines() -> list[Routine]:
    """The three remainders of the exponential, then the five parts."""
    return [*map(_remainder, _REMAINDERS), *(_part(name, form) for name, form in _FORMS.values())]


def _remainder(function: Function) -> Routine:
    """Times exp(y), each remainder has a series of positive terms, so its polynomial does not cancel."""
    near = Named("near", Exp(-y) * polynomial(function(y) * Exp(y), 0, _SWITCH, terms=_TERMS, at=y))
    is_near = primitive("less", "x", "bound")(y, _SWITCH)
    value = primitive("where", "condition", "if_so", "if_not")(is_near, near, function(y))
    return routine(_REMAINDERS[function].name, [y], value, f"{spell(function(y))} = {spell(function.body)}.")


def _part(name: str, form: Result) -> Routine:
    summary = summary_of(form)
    inside = minimum(primitive("nonzero", "x")(p), 1 - Fraction(1, 2**53))
    meanings = _REMAINDERS | {Log(q): log1p(-p)}
    written = routine(name, [n, p], form().statement.rhs, summary, meanings)
    # The forms are undefined at p = 0 and at p = 1, and the next floats give their limits.
    move_inside = (written.arguments[1], routine(name, [p], inside, summary).result)
    return replace(written, steps=(move_inside, *written.steps))
