"""The two lines in which a certificate G does its work: the terms are differences, and those telescope."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from weakref import WeakKeyDictionary

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import equal
from hbvsym.proof.tactics.rewriting import combination
from hbvsym.proof.tactics.summation import ends_apart, telescoped
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.sums.conditions import causes, granted, identity
from hbvsym.solvers.sums.notation import at, respelled, spelling_for
from hbvsym.solvers.sums.shortening import evaluated, shortened
from hbvsym.solvers.tidy import added, length, multiplied, negated, tidy

_MARGINS = ((0, 0), (0, 1), (1, 0), (1, 1), (0, 2), (2, 0), (1, 2), (2, 1), (2, 2), (0, 3), (3, 0), (3, 3))
"""How many terms are set apart at each end, until a certificate has no pole in what is left."""

_LONGEST_UNNAMED = 9
_ZERO, _ONE = t.term(0), t.term(1)
_NAMED: WeakKeyDictionary[Justifier, dict[tuple[t.Var, t.Term], t.Function]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Span:
    """A range of the index, and a certificate that is defined there and one step beyond."""

    index: t.Var
    lower: t.Term
    upper: t.Term
    certificate: t.Term

    @property
    def rise(self) -> t.Term:
        """What the sum of the certificate's differences comes to."""
        ends = (t.substitute(self.certificate, {self.index: x}) for x in (self.upper + 1, self.lower))
        return t.Add((next(ends), t.Neg(next(ends))))

    def sum_of(self, body: t.Term) -> t.Sum:
        return t.Sum(self.index, body, self.lower, self.upper)


def without_poles(
    prover: Justifier, context: Context, whole: t.Sum, write: Callable[[Context], t.Term]
) -> tuple[Context, Span]:
    """The longest part of the sum's range in which the certificate can be written with no pole."""
    index = whole.variable
    poles: list[t.Formula] = []
    found: list[tuple[list[t.Formula], Span]] = []
    for first, last in _MARGINS:
        if found and (not found[-1][0] or first + last > 1):
            break
        lower, upper = tidy(whole.lower + first), tidy(whole.upper - last)
        inside = context.assuming(*t.Sum(index, _ONE, lower, upper + 1).range)
        certificate = write(inside)
        needed = [x for x in conditions(certificate) if not inside.attempt(x)]
        needed = [*(part for x in needed for part in causes(inside, x)), upper >= lower - 1]
        unmet = [x for x in dict.fromkeys(needed) if not (inside if index in x.free else context).attempt(x)]
        poles += [x for x in unmet if index in x.free]
        if not any(index in x.free for x in unmet):
            found.append((unmet, Span(index, lower, upper, certificate)))
    if not found:
        raise NoClosedForm(
            f"the certificate needs {spell(poles[0])}, which cannot be shown all along the range"
        )
    unmet, span = min(found, key=lambda pair: len(pair[0]))
    return granted(prover, context, unmet), span


def _differences(prover: Justifier, inside: Context, span: Span) -> t.Term:
    """``G(k + 1) - G(k)``. A long certificate gets a name, which no other has in the prover's proofs."""
    k, shown, words = span.index, span.certificate, vocabulary()
    if length(shown) > _LONGEST_UNNAMED and not any(isinstance(x, t.Binder) for x in t.walk(shown)):
        named = _NAMED.setdefault(prover, {})
        if (k, shown) not in named:
            variables = (k, *(x for x in words.variables_of([shown]) if x is not k))
            taken = {x.name for x in (*named.values(), *words.functions)}
            taken |= {x.name for x in (*inside.variables, *variables)}
            names = (f"G_{place}" if place > 1 else "G" for place in count(1))
            named[k, shown] = t.Function(next(x for x in names if x not in taken), variables, shown)
        shown = named[k, shown](*named[k, shown].parameters)
    with spelling_for(inside):
        return added([at(shown, k, k + 1), negated(shown)])


def _plain(context: Context, term: t.Term) -> Sequent:
    """The term in a short form, or just with its evident values, if the short one takes cases to prove."""
    with suppress(ProofError):
        return equal(context, t.Eq(term, shortened(context, term)))
    with spelling_for(context):
        return equal(context, t.Eq(term, respelled(evaluated(context, term))))


@dataclass(frozen=True)
class Telescope:
    """Multiples of sums whose summands are, on the span, together the certificate's differences.

    The chain ends in the multiples that are ``given``. Those that are ``kept`` are taken away from them, and
    so appear on the other side.
    """

    span: Span
    given: Sequence[tuple[t.Term, t.Sum]]
    kept: Sequence[tuple[t.Term, t.Sum]] = ()

    @property
    def _multiples(self) -> list[tuple[t.Term, t.Sum]]:
        return [*self.given, *((-constant, total) for constant, total in self.kept)]

    def ends(self, context: Context) -> t.Term:
        """What the certificate's end values and the terms outside the span come to."""
        return shortened(context, t.Add((self.span.rise, self._outside()[0])))

    def _outside(self) -> tuple[t.Term, list[tuple[t.Operand, Sequent]]]:
        apart = [(c, *ends_apart(total, self.span.lower, self.span.upper)) for c, total in self._multiples]
        outside = t.Add(tuple(c * x for c, _, terms in apart for x in terms))
        return outside, [(c, known) for c, known, _ in apart]

    def continued(self, prover: Justifier, chain: Calc, value: t.Term, why: str) -> Calc:
        """The chain, continued to the sums that are kept plus the value of the ``ends``."""
        context, span = chain.context, self.span
        k, lower, upper = span.index, span.lower, span.upper
        kept = [multiplied(pair) for pair in self.kept]
        terms, known = self._outside()
        linear = sums.linear(k, lower, upper, [(c, x.body) for c, x in self._multiples])
        together = linear.relation.lhs
        assert isinstance(together, t.Sum)
        inside = context.assuming(*together.range)
        differences = span.sum_of(_ZERO if span.certificate is _ZERO else _differences(prover, inside, span))
        termwise = identity(prover, inside, t.Eq(together.body, differences.body))
        known += [(-1, linear), (1, sums.compare(termwise, k, lower, upper))]
        plain = (
            identity(prover, context, t.Eq(terms, value))
            if span.certificate is _ZERO
            else _plain(context, terms)
        )
        known.append((1, plain))
        outside = plain.relation.rhs
        if span.certificate is _ZERO:
            known.append((1, sums.linear(k, lower, upper, [])))
            return prover.extend(chain, combination(t.Eq(chain.last, added([*kept, outside])), *known), why)
        line = added([*kept, differences, outside])
        chain = prover.extend(chain, combination(t.Eq(chain.last, line), *known), why)
        rise = telescoped(context, differences, span.certificate, equal)
        collected = identity(prover, context, t.Eq(t.Add((span.rise, outside)), value))
        step = add_up(t.Eq(line, added([*kept, value])), [rise, collected])
        return prover.extend(chain, step, "The differences telescope.")
