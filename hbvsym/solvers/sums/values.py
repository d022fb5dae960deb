"""The one call that closes a sum, for every command.

Each method either ends the sum, leaves simpler sums, does not apply, or says why it gives up.
"""

from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import is_transparent
from hbvsym.proof.tactics.summation import ends_apart
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums import caps, support, telescoping
from hbvsym.solvers.sums.binomial.summing import by_partial_fractions
from hbvsym.solvers.sums.conditions import finite_conditions, granted, identity
from hbvsym.solvers.sums.hypergeometric import slope
from hbvsym.solvers.sums.induction import by_recurrence, variables_for
from hbvsym.solvers.sums.notation import extent, respelled
from hbvsym.solvers.sums.shortening import shortened
from hbvsym.solvers.tidy import added, tidy

Method = Callable[[Justifier, Calc, t.Sum], Calc | None]
"""Continues a chain that ends in the sum, up to the name of its index."""

_BY_INDUCTION = "By that induction."
_FEW_TERMS = 3
_WORTH_A_LINE = 0.01
_GIVING_UP = (NoClosedForm, ProofError, Rejected, ZeroDivisionError)
_Outcomes = dict[tuple[tuple[t.Formula, ...], t.Sum], Proof | Exception]
_OUTCOMES: WeakKeyDictionary[Justifier, _Outcomes] = WeakKeyDictionary()


def closed_sum(prover: Justifier, context: Context, total: t.Sum, depth: int = 0) -> Proof:
    """``total = closed form``, under the context's hypotheses.

    Raises ``NoClosedForm`` with each method's reason, ``InputError`` past a limit, and ``DependsOn`` if the
    form holds only in some case.
    """
    known, key = _OUTCOMES.setdefault(prover, {}), (context.hypotheses, total)
    if key not in known:
        known[key] = NoClosedForm("its value is needed to find it")
        try:
            chain = calc(total, granted(prover, context, finite_conditions(total)))
            known[key] = _concluded(_continued(prover, chain, depth))
        except (DependsOn, InputError, NoClosedForm) as failure:
            known[key] = failure
        except _GIVING_UP as failure:
            known[key] = NoClosedForm(str(failure))
        except BaseException:  # Interrupted, as when the prover's allowance runs out: nothing was learnt.
            del known[key]
            raise
    if isinstance(outcome := known[key], Exception):
        raise type(outcome)(outcome.relation if isinstance(outcome, DependsOn) else str(outcome))
    return outcome


def _concluded(chain: Calc) -> Proof:
    """The proof, without a last line that would only repeat what an induction has just shown."""
    proof = chain.qed()
    repeats = [step.why for step in chain.steps] == [say(_BY_INDUCTION)]
    return replace(proof, chains=proof.chains[:-1]) if repeats else proof


def with_free_index(chain: Calc) -> t.Sum:
    """The sum that ends the chain, with an index of which the hypotheses say nothing."""
    assert isinstance(chain.last, t.Sum)
    return chain.last.renamed(chain.context.unused(chain.last.variable, chain.last))


def _continued(prover: Justifier, chain: Calc, depth: int) -> Calc:
    """A chain that ends in a sum, continued to its closed form."""
    caps.limit(depth, caps.MOST_DEPTH, "the number of sums that lead from one to another")
    total = with_free_index(chain)
    few = support.count_of(total) in range(_FEW_TERMS + 1)
    reasons: dict[str, str] = {}
    for method in (support.by_writing_out,) if few else tuple(_METHODS):
        try:
            if further := method(prover, chain, total):
                return (
                    further
                    if method is by_partial_fractions
                    else _finished(prover, further, depth + 1, method)
                )
        except DependsOn:
            if further := support.by_writing_out(prover, chain, total):
                return _finished(prover, further, depth + 1, support.by_writing_out)
            raise
        except _GIVING_UP as reason:
            for part in str(reason).split("; "):
                name, _, why = (
                    part.partition(", ") if part.startswith("by ") else (f"by {_METHODS[method]}", "", part)
                )
                reasons.setdefault(why, f"{name}, {why}")
    support.ask_for_support(chain.context, total)
    raise NoClosedForm("; ".join(reasons.values()) or "no method applies to it")


def _finished(prover: Justifier, chain: Calc, depth: int, after: Method) -> Calc:
    """The chain without the sums that a method left, and then as short as may be."""
    reduced = after is telescoping.by_reduction
    if isinstance(chain.last, t.Sum) and not reduced:
        return _continued(prover, chain, depth)
    if left := [x for x in dict.fromkeys(atoms(chain.last)) if isinstance(x, t.Sum)]:
        proofs = [closed_sum(prover, chain.context, x, depth) for x in left]
        step = logic.replace(chain.last, *map(prover.remember, proofs))
        chain = prover.extend(
            chain, step, "Put in the value of each sum." if left[1:] else "Put in the sum's value."
        )
    if _has_more_inside(chain.last):
        chain = prover.closed(chain, keep_chances=True)
        if any(isinstance(x, t.Sum) for x in t.walk(chain.last)):
            raise NoClosedForm("one of its terms has no closed form")
    return collected_terms(prover, chain) if left or after is support.by_writing_out else chain


def collected_terms(prover: Justifier, chain: Calc) -> Calc:
    """One more line, if that is shorter."""
    try:
        if (
            extent(shorter := shortened(chain.context, chain.last)) < extent(chain.last) + _WORTH_A_LINE
            and shorter is not chain.last
        ):
            return prover.extend(
                chain, identity(prover, chain.context, t.Eq(chain.last, shorter)), "Collect terms."
            )
    except (*_GIVING_UP, DependsOn):
        pass
    return chain


def _has_more_inside(term: t.Term) -> bool:
    """Whether it has a sum, a limit, a derivative, or a function that is defined by one."""
    calls = (x for x in t.walk(term) if isinstance(x, t.Call) and x.function not in (factorial, harmonic))
    return any(isinstance(x, t.Binder) for x in t.walk(term)) or not all(map(is_transparent, calls))


def with_closed_summand(prover: Justifier, context: Context, total: t.Sum) -> Sequent | None:
    """The sum with closed forms for those in its summand, unless they change from one index to another."""
    inner = total.renamed(context.unused(total.variable, total))
    try:
        return _closed_inside(prover, context, inner)
    except DependsOn as fork:
        if inner.variable not in fork.relation.free:
            raise
    return None


def _closed_inside(prover: Justifier, context: Context, total: t.Sum) -> Sequent | None:
    index, body, lower, upper = total.parts
    if not _has_more_inside(body):
        return None
    inside = granted(prover, context.assuming(*total.range), finite_conditions(body))
    inner = prover.closed(calc(body, inside), keep_chances=True)
    return sums.compare(prover.remember(inner.qed()), index, lower, upper) if inner.steps else None


def by_closing_inside(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    try:
        same = _closed_inside(prover, chain.context, total)
    except DependsOn as fork:
        if total.variable not in fork.relation.free:
            raise
        return _end_apart(prover, chain, total, fork.relation)
    if not same:
        return None
    return prover.extend(
        chain, add_up(t.Eq(chain.last, same.relation.rhs), [same]), "Put in the summand's value."
    )


def _end_apart(prover: Justifier, chain: Calc, total: t.Sum, relation: t.Rel) -> Calc:
    index, body, lower, upper = total.parts
    for first, last in ((1, 0), (0, 1), (2, 0), (0, 2)):
        rest = t.Sum(index, body, tidy(lower + first), tidy(upper - last))
        if chain.context.assuming(*rest.range).attempt(relation):
            chain = replace(chain, context=granted(prover, chain.context, [rest.upper >= rest.lower - 1]))
            equation, terms = ends_apart(total, rest.lower, rest.upper)
            step = add_up(t.Eq(chain.last, added([*map(respelled, terms), rest])), [equation])
            return prover.extend(chain, step, "Set the end of the range apart.")
    raise NoClosedForm(f"the form of its summand changes with {index.name}")


def _only_adds_a_term(total: t.Sum, n: t.Var) -> bool:
    """Then the recurrence in n asks just what Gosper's algorithm has answered."""
    return n not in total.body.free | total.lower.free and slope(total.upper, n) == 1


def by_induction(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    counts = variables_for(chain.context, total)
    if counts and all(_only_adds_a_term(total, n) for n in counts):
        return None
    proof = by_recurrence(prover, chain.context, total)
    step = add_up(t.Eq(chain.last, proof.theorem.relation.rhs), [prover.remember(proof)])
    return prover.extend(chain, step, _BY_INDUCTION)


_METHODS: dict[Method, str] = {
    by_closing_inside: "closing the sums inside",
    by_partial_fractions: "partial fractions",
    support.by_trimming: "leaving out terms that vanish",
    telescoping.by_telescoping: "Gosper's algorithm",
    support.by_writing_out: "writing it out",
    telescoping.by_parts: "parts",
    telescoping.by_kinds: "splitting the summand",
    telescoping.by_reduction: "Zeilberger's algorithm",
    by_induction: "Zeilberger's algorithm",
}
