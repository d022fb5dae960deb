"""New infections under each model of the needle.

Every model's K is a multiple of G(n, x), so one routine, ``exposed``, does the work for all. Its formulas are
the right sides of theorems; what is decided here is how to compute their parts, and the values of the free
parameters c and a, for which the theorems hold whatever they are.
"""

from fractions import Fraction

from hbvsym.codegen.recipes.series import polynomial
from hbvsym.codegen.routines import Routine, guarded, minimum, primitive, routine
from hbvsym.models.records import MODELS, BuiltIn
from hbvsym.proof.kernel.terms import Call, Log, Mul, Named, Term, Var, term
from hbvsym.proof.spelling import spell
from hbvsym.theory import catalogue, numerics
from hbvsym.theory.notation import n, p
from hbvsym.theory.numerics import G, L, T, a, b, c, d, h, m, t, w, x, y

EXPOSED = primitive("exposed", "n", "x")
"""How a routine computes G."""

_HALF = Fraction(1, 2)
_LOG_2 = Log(term(2))


def routines() -> list[Routine]:
    """``exposed``, then for each model its ``new_infections``, ``incidence`` and ``next_prevalence``."""
    return [_exposed(), *(each for model in MODELS for each in _of_model(model))]


def _of_model(model: str) -> list[Routine]:
    family = MODELS[model].family
    assert isinstance(family, BuiltIn)
    form = catalogue.derivation(family.form)
    defined, product = form.statement.lhs, form.statement.rhs
    assert isinstance(defined, Call) and isinstance(product, Mul)
    arguments = [argument for argument in defined.arguments if isinstance(argument, Var)]
    K = guarded(Mul(product.factors[::-1]))  # G, which may be large, first: r·q alone could underflow.
    source = f"where K = {spell(product)}, by the theorem {form.name}."
    quantities = {
        "new_infections": ("K", K),
        "incidence": ("K/n", K / n),
        "next_prevalence": ("p + K/n", minimum(p + K / n, 1)),  # Rounding could take it just past 1.
    }
    return [
        routine(f"{model}_{name}", arguments, value, f"{symbol}, {source}", {G: EXPOSED})
        for name, (symbol, value) in quantities.items()
    ]


def _exposed() -> Routine:
    return routine(
        EXPOSED.name,
        (n, x),
        numerics.cancellation_free_form().statement.rhs,
        f"G(n, x) = {spell(G.body)} for n >= 1 and x from 0 to 1, by the theorems cancellation_free_form, "
        "reduced_log, reduced_deficit and reduced_exponential.",
        _logarithm() | _exponential(),
    )


def _logarithm() -> dict[Term, Term | str]:
    """L(x) and d(x). A power of two for c makes u exact and at most ½, so that w is at most ⅓."""
    square = Named("w2", w * w)
    series = polynomial(T(x**_HALF) / x, 0, Fraction(1, 9), terms=10, at=square)
    return {
        L(x): Named("L", numerics.reduced_log().statement.rhs),
        d(x): Named("d", guarded(numerics.reduced_deficit().statement.rhs, c * x)),
        c: Named("c", primitive("binary_scale", "x")(1 - x)),
        Log(c): Named("log_c", primitive("binary_exponent", "c")(c) * _LOG_2),
        T(w): Named("T", square * series),
        1 - x: "q",
        c * x: "cx",
        c - 1: "c1",
    }


def _exponential() -> dict[Term, Term | str]:
    """h(y). A multiple of log 2 for a makes b a power of two, and leaves t below log 2."""
    capped = Named("capped", minimum(y, 64 * _LOG_2))  # Beyond this, exp(−y) is lost beside 1.
    halvings = Named("halvings", primitive("whole_part", "x")(capped * (1 / _LOG_2)))
    series = polynomial((h(y) / y - _HALF) / y, 0, _LOG_2, terms=10, at=t)
    return {
        h(m * L(x)): Named("h", guarded(numerics.reduced_exponential().statement.rhs, y)),
        y: Named("y", minimum(m * L(x), 2**64)),  # Beyond this h(y) rounds to 1, and y may overflow.
        t: Named("t", capped - a),
        a: halvings * _LOG_2,
        b: Named("b", primitive("half_power", "k")(halvings)),
        h(t): Named("h_t", t * (_HALF + t * series)),
        b * t: "bt",
    }
