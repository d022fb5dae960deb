"""Products and substituted terms as a reader would write them. Each answer is equal by algebra alone,
but for the side of the fraction bar on which a power stands.
"""

from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.proof.standard import harmonic
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import argument_of, offset
from hbvsym.solvers.scope import remembered, speaking, vocabulary
from hbvsym.solvers.sums.hypergeometric import Product
from hbvsym.solvers.sums.quotients import Quotient
from hbvsym.solvers.tidy import added, length, multiplied, tidy
from hbvsym.syntax.vocabulary import Vocabulary

MOST_TERMS_TO_TIDY = 30
_MOST_TERMS_TOGETHER = 10


def spelling_for(context: Context) -> AbstractContextManager[None]:
    """Within this, factors are turned to be positive under the hypotheses, and whole numbers come first."""
    return speaking(_informed(vocabulary(), context.hypotheses))


@lru_cache(maxsize=256)
def _informed(words: Vocabulary, hypotheses: tuple[t.Formula, ...]) -> Vocabulary:
    counts = [x.argument for x in hypotheses if isinstance(x, t.Whole) and isinstance(x.argument, t.Var)]
    typical = {x: Fraction(23 + 2 * place, 4) for place, x in enumerate(counts)} | dict(words.typical)
    bounds = [
        x.gap if ">" in x.op else -x.gap for x in hypotheses if isinstance(x, t.Rel) and x.op[0] in "<>"
    ]
    for x in {x for y in bounds for x in y.free} - typical.keys():
        if all(canonical(y) is x for y in bounds if x in y.free):
            typical[x] = Fraction(11, 5)  # It is only known to be positive.
    for bound in [x for x in bounds if all(isinstance(y, t.Var) for y in atoms(x))] * 3:
        point = {x: typical.get(x, Fraction(5, 11)) for x in bound.free}
        for x in sorted(bound.free, key=lambda x: x.name):
            here, further = (canonical(t.substitute(bound, point | {x: point[x] + more})) for more in (0, 1))
            if (
                isinstance(here, t.Num)
                and isinstance(further, t.Num)
                and here.value <= 0 < further.value - here.value
            ):
                typical[x] = point[x] = point[x] + Fraction(7, 2) - here.value / (further.value - here.value)
    domain = dict(words.domain) | {x: (t.Whole(x),) for x in counts if x not in words.domain}
    return replace(words, domain=domain, typical=typical)


@remembered
def respelled(term: t.Term) -> t.Term:
    """The same atoms and factors, each tidied: substitution leaves ``n + 1 - 1``."""
    if isinstance(term, t.Var | t.Named | t.Limit | t.Derivative):
        return term
    rational = isinstance(term, t.Add | t.Num) and all(isinstance(x, t.Var) for x in atoms(term))
    if rational and sum(map(len, Field(term).read(term))) <= MOST_TERMS_TO_TIDY:
        return tidy(term)
    if isinstance(term, t.Sum):
        if term.variable.name.startswith("#"):  # As the normal form calls it.
            term = term.renamed(t.fresh(x for x in t.walk(term) if isinstance(x, t.Var)))
        return t.Sum(term.variable, respelled(term.body), _argument(term.lower), _argument(term.upper))
    if atoms(term) == (term,) and not isinstance(term, t.Binder):
        return term.map(_argument)
    changed = term.map(respelled)
    if isinstance(changed, t.Mul):
        return multiplied(changed.factors)
    return added(changed.terms) if isinstance(changed, t.Add) else changed


def _argument(term: t.Term) -> t.Term:
    """A linear one is multiplied out: ``2*n + 2``."""
    plain, field = tidy(respelled(term)), Field(term)
    top, bottom = field.reduced(term)
    if top.is_linear and len(top) > 1 and bottom == 1 and isinstance(plain, t.Mul | t.Neg):
        return added([tidy(field.write(top.ring({powers: number}))) for powers, number in top.terms()])
    return plain


def at(term: t.Term, x: t.Var, value: t.Operand) -> t.Term:
    """The term at a value of x, as a reader would write it."""
    return respelled(t.substitute(term, {x: value}))


def factored(quotient: Quotient) -> t.Term:
    number, factors = quotient.factors()
    if len(quotient.top) + len(quotient.bottom) <= _MOST_TERMS_TOGETHER:
        whole = tidy(quotient.term())
        if not isinstance(whole, t.Add) or (len(factors) == 1 and number.bottom.is_one()):
            return whole
    above: list[t.Term] = []
    below: list[t.Term] = []
    for factor, power in sorted(factors, key=lambda pair: (len(pair[0].top), pair[0].top.total_degree())):
        written = respelled(factor.term())
        if isinstance(written, t.Neg):
            written, number = written.argument, number * (-1) ** (power % 2)
        (above if power > 0 else below).append(written if abs(power) == 1 else written ** abs(power))
    return multiplied([tidy(number.term()), *above], below)


def _upright(power: tuple[t.Term, int]) -> tuple[t.Term, int]:
    """A power whose exponent has only minus signs goes to the other side of the bar."""
    atom, times = power
    if isinstance(atom, t.Pow) and all(
        x < 0 for x in Field(atom.exponent).reduced(atom.exponent)[0].values()
    ):
        return atom.base ** canonical(-atom.exponent), -times
    return power


def spelled(one: Product) -> t.Term:
    ordered = sorted(map(_upright, one.atoms.items()), key=lambda pair: isinstance(pair[0], t.Pow | t.Exp))
    above, below = (
        [respelled(x) if k == sign else respelled(x) ** abs(k) for x, k in ordered if k * sign > 0]
        for sign in (1, -1)
    )
    return signs_first(multiplied([factored(one.coefficient), *above], below))


def signs_first(term: t.Term) -> t.Term:
    """With any power of -1 at the front of its product."""
    if atoms(term) == (term,) or isinstance(term, t.Named):
        return term
    if isinstance(changed := term.map(signs_first), t.Mul):
        signs = {x for x in changed.factors if isinstance(x, t.Pow) and canonical(x.base) is t.term(-1)}
        return t.Mul(tuple(sorted(changed.factors, key=lambda x: x not in signs)))
    return changed


def extent(term: t.Term) -> float:
    """How much there is to read, if each power and each function counts for itself."""
    powers = [x for x in t.walk(term) if isinstance(x, t.Pow) and x.base.free]
    shifted = [x for x in atoms(term) if (y := argument_of(harmonic, x)) and y.free and offset(y)[1]]
    return (
        length(term)
        + 2 * len(shifted)
        + 2 * sum(_upright((x, 1))[1] < 0 for x in powers)
        + sum(isinstance(x, t.Term) and bool(x.children) and atoms(x) == (x,) for x in t.walk(term))
    )
