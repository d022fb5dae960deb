"""An expression without its sums, limits and derivatives, which are removed from the inside out.

>>> from hbvsym.syntax import read_term
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> proof = closed_form(read_term("sum(x^k, k, 0, m)", PLAIN), [], PLAIN)
>>> spell(proof.theorem.relation.rhs), [spell(x) for x in proof.theorem.hypotheses]
('(1 - x^(m + 1))/(1 - x)', ['m is whole', 'm >= -1', 'x != 1'])
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Proof, calc
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.solvers.claims.proving import closing
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.claims.proving.setbacks import Exhausted
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.scope import speaking
from hbvsym.solvers.sums.conditions import finite_conditions, granted
from hbvsym.solvers.sums.induction import variables_for
from hbvsym.solvers.sums.multiples import recurrence_of
from hbvsym.solvers.sums.values import collected_terms
from hbvsym.solvers.tidy import tidy
from hbvsym.syntax.vocabulary import Vocabulary

_MOST_FURTHER_HYPOTHESES = 10
_MOST_FAILURES = 40
"""What the prover may spend on showing that a hypothesis is needless."""
_SEARCHED_INDICES = sorted(range(-30, 101), key=abs)


def closed_form(
    term: t.Term, hypotheses: Sequence[t.Formula], vocabulary: Vocabulary, doubtful: Sequence[t.Formula] = ()
) -> Proof:
    """``term = closed form``, under the hypotheses and then any more that either side cannot do without.

    Those of the hypotheses that are ``doubtful`` are dropped if the result holds without them. Raises
    ``NoClosedForm``, which says what stood in the way.
    """
    with speaking(vocabulary):
        prover = DepthFirst()
        kept = [x for x in hypotheses if x not in doubtful]

        def attempt(*case: t.Formula) -> tuple[Proof, list[t.Rel]]:
            proof = _in_the_main_case(prover, term, [*hypotheses, *case], partial(_closed, prover, term))
            for hypothesis in reversed(_further(proof, kept)):
                with suppress(ProofError, Rejected):
                    proof = _without(prover, proof, hypothesis, kept) or proof
            return proof, _further(proof, kept)

        proof, further = attempt()
        for bound in (x for x in further if x.op != "!=" and len(x.free) > 1):
            with suppress(NoClosedForm, InputError):  # The other side's form may hold on both.
                other, left = attempt(logic.negation(bound))
                if not left:
                    return other
        return proof


def _further(proof: Proof, stated: Sequence[t.Formula]) -> list[t.Rel]:
    return [x for x in proof.theorem.hypotheses if isinstance(x, t.Rel) and x not in stated]


def recurrence(
    term: t.Term, hypotheses: Sequence[t.Formula], vocabulary: Vocabulary, n: t.Var | None = None
) -> Proof:
    """A linear recurrence in n, or else in the first whole variable that has one. Raises ``NoClosedForm``."""

    def prove(context: Context) -> Proof:
        subject = next(iter(closing.left_open(term)), term)
        candidates = [n] if n else [*variables_for(context, subject), *variables_for(context, term)]
        reasons = []
        for variable in dict.fromkeys(candidates):
            try:
                return recurrence_of(prover, context, term, variable)
            except (NoClosedForm, ProofError) as reason:
                reasons.append(str(reason))
        raise NoClosedForm(reasons[0] if reasons else "it has no whole variable")

    with speaking(vocabulary):
        prover = DepthFirst()
        return _in_the_main_case(prover, term, [*hypotheses, *([t.Whole(n)] if n else [])], prove)


def _in_the_main_case(
    prover: DepthFirst, term: t.Term, hypotheses: Sequence[t.Formula], prove: Callable[[Context], Proof]
) -> Proof:
    """Whatever the proof turns out to depend on is assumed, and it starts again."""
    needed = finite_conditions(term)
    given = list(dict.fromkeys(hypotheses))
    given += [x for x in dict.fromkeys(_counts(assuming(*given), term)) if x not in given]
    _require_sense(prover, term, given)
    for _ in range(_MOST_FURTHER_HYPOTHESES):
        try:
            setting = prover.setting(assuming(*given))
            proof = prove(granted(prover, setting.context, needed))
            if not setting.samples().points:  # It could be true only because it speaks of nothing.
                raise NoClosedForm(f"no point was found at which {' and '.join(map(spell, given))}")
            return proof
        except DependsOn as fork:
            if fork.relation in given:
                break
            given = _narrowed(given, fork.relation, hypotheses)
            if _is_empty(prover, given):
                raise NoClosedForm(
                    f"it needs {spell(fork.relation)}, which the assumptions rule out"
                ) from None
        except (ProofError, Rejected) as failure:
            raise NoClosedForm(str(failure)) from None
    raise NoClosedForm("it falls into too many cases")


def _is_empty(prover: DepthFirst, given: Sequence[t.Formula]) -> bool:
    setting = prover.setting(assuming(*given))
    return not setting.samples().points and bool(prover.absurdity(setting.context))


def _require_sense(prover: DepthFirst, term: t.Term, given: Sequence[t.Formula]) -> None:
    """Refuse assumptions that cannot hold, and a pole that no assumption on a parameter could remove."""
    if _is_empty(prover, given):
        raise InputError(f"the assumptions are contradictory: {', '.join(map(spell, given))}")
    context = assuming(*given)
    for condition in finite_conditions(term):
        if not context.attempt(condition) and (pole := _pole(prover, context, condition)):
            raise InputError(f"the expression is undefined: {pole}")


def _pole(prover: DepthFirst, context: Context, condition: t.Formula) -> str | None:
    """Where a denominator is 0 whatever the real variables are: always, or at an index inside a range."""
    inner = condition.body.conclusion if isinstance(condition, t.ForAll) else condition
    if not (isinstance(inner, t.Rel) and inner.op == "!="):
        return None
    if is_zero(inner.gap):
        return f"it divides by {spell(inner.lhs)}, which is always 0"
    if not isinstance(condition, t.ForAll) or not all(context.attempt(t.Whole(x)) for x in condition.free):
        return None
    index, guards = condition.variable, condition.body.guards
    for point in prover.setting(context).samples(condition).points if index in inner.free else ():
        for place in map(Fraction, _SEARCHED_INDICES):
            with suppress(ArithmeticError):
                if all(
                    Evaluator().holds(x, {**point, index: place}) for x in (*guards, logic.negation(inner))
                ):
                    return f"it has a pole at {index.name} = {place}, where {spell(inner.lhs)} is 0"
    return None


def _narrowed(given: Sequence[t.Formula], relation: t.Rel, stated: Sequence[t.Formula]) -> list[t.Formula]:
    """With one hypothesis more. It takes the place of a weaker bound, and of what it makes needless."""
    if relation.op == ">=":
        while t.Ne(relation.lhs, relation.rhs) in given:
            relation = relation.lhs >= tidy(relation.rhs + 1)
    alone = assuming(relation)
    weaker = (x for x in given if isinstance(x, t.Rel) and x.free == relation.free and alone.attempt(x))
    swaps: dict[t.Formula, t.Formula] = {x: relation for x in weaker if x not in stated or x.op == ">="}
    return list(dict.fromkeys([*(swaps.get(x, x) for x in given), relation]))


def _counts(context: Context, term: t.Term) -> Iterator[t.Formula]:
    """That each variable is whole which counts terms or factors, and is not known to be."""
    for condition in conditions(term):
        while isinstance(condition, t.ForAll):
            condition = condition.body.conclusion
        if isinstance(condition, t.Whole) and not context.attempt(condition):
            yield from (t.Whole(x) for x in sorted(condition.free & term.free, key=lambda x: x.name))


def _closed(prover: DepthFirst, term: t.Term, context: Context) -> Proof:
    if closing.left_open(term) == [term] and not prover.setting(context).pinned(term):
        return closing.value_of(prover, context, term)
    chain = closing.closed(prover, calc(term, context), keep_chances=True)
    for atom in closing.left_open(chain.last):
        try:
            closing.value_of(prover, chain.context, atom)
        except NoClosedForm as reason:
            raise NoClosedForm(f"for its part {spell(atom)}, {reason}") from None
    chain = collected_terms(prover, chain)
    if closing.left_open(chain.last):
        raise NoClosedForm("it is nested too deeply")
    return (
        chain if chain.steps else chain.by(add_up(t.Eq(term, term)), "It is in closed form already.")
    ).qed()


def _without(
    prover: DepthFirst, proof: Proof, hypothesis: t.Rel, stated: Sequence[t.Formula]
) -> Proof | None:
    """The same statement with one hypothesis fewer, if it also holds where that one fails."""
    restored = [x for x in stated if x not in proof.theorem.hypotheses and x.free == hypothesis.free]
    rest = assuming(*(y for x in proof.theorem.hypotheses for y in (restored if x is hypothesis else [x])))
    statement, other = proof.theorem.relation, rest.assuming(logic.negation(hypothesis))
    needed = (x for y in (statement, *other.hypotheses) for x in finite_conditions(y))
    if not all(map(rest.attempt, needed)):
        return None
    prover.failures_left = _MOST_FAILURES
    try:
        found = prover.prove(other, statement)
    except Exhausted:
        found = None
    finally:
        prover.failures_left = math.inf
    if not found:
        return None
    joined = logic.weaken(rest.close(logic.cases(hypothesis, proof.theorem, found)), rest.hypotheses)
    return Proof(joined, (*proof.chains, *prover.chains_of(found, other)))
