"""Side conditions of a sum's steps: each is proved, or becomes a case, or is the reason to give up."""

from collections.abc import Iterable

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.products import equal
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.tidy import tidy


def granted(prover: Justifier, context: Context, needed: Iterable[t.Formula]) -> Context:
    """The context, in which the formulas are now routine. Raises ``DependsOn`` if one may go either way."""
    for formula in needed:
        if context.attempt(formula):
            continue
        for part in causes(context, formula):
            if context.attempt(part):
                continue
            if not (found := prover.prove(context, part)):
                if isinstance(part, t.Rel) and part.free and not context.attempt(logic.negation(part)):
                    raise DependsOn(plainly(context, part))
                raise NoClosedForm(f"it cannot be shown that {spell(part)}")
            context = context.knowing(found)
        context = prover.with_conditions(context, (formula,))
    return context


def asks_for_a_limit(condition: t.Formula) -> bool:
    """Whether the condition is that a limit or a derivative exists, which only its value will show."""
    while isinstance(condition, t.ForAll):
        condition = condition.body.conclusion
    return any(isinstance(x, t.Limit | t.Derivative) for x in t.walk(condition))


def finite_conditions(node: t.Node) -> list[t.Formula]:
    return [x for x in conditions(node) if not asks_for_a_limit(x)]


def causes(context: Context, formula: t.Formula) -> list[t.Formula]:
    """Simpler formulas that together give this one."""
    match formula:
        case t.ForAll(index, t.Implies(guards, inner)):
            parts = causes(context.without(index).assuming(*guards), inner)
            if not all(index in x.free for x in parts):
                return [t.ForAll(index, t.Implies(guards, x)) if index in x.free else x for x in parts]
        case t.Defined(t.Pow(base, exponent)):
            return causes(context, t.Ne(base, 0)) if context.attempt(t.Whole(exponent)) else [base > 0]
        case t.Rel(_, "!=", _):
            field = Field(formula.gap)
            factors = [field.write(x) for x, _ in factored(field.reduced(formula.gap)[0])[1]]
            return [t.Ne(x.base if isinstance(x, t.Pow) else x, 0) for x in factors]
    return [formula]


def root(term: t.Term, x: t.Var) -> tuple[t.Term, int] | None:
    """Where a term is 0 that is linear in x with a numerical slope; and the sign of that slope."""
    slope = canonical(t.substitute(term, {x: x + 1}) - term)
    if not isinstance(slope, t.Num) or not slope.value:
        return None
    return tidy(x - term / slope), 1 if slope.value > 0 else -1


def plainly(context: Context, relation: t.Rel) -> t.Rel:
    """The relation solved for a variable. A whole one is bounded rather than kept from its least value."""
    for x in sorted(relation.free, key=lambda x: x.name, reverse=True):
        if found := root(relation.gap, x):
            value, sign = found
            op = relation.op if sign > 0 else relation.op.translate(str.maketrans("<>", "><"))
            whole = context.attempt(t.Whole(x)) and context.attempt(t.Whole(value))
            if whole and (op == ">" or (op == "!=" and context.attempt(x >= value))):
                return x >= tidy(value + 1)
            return t.Rel(x, op, value)
    return t.Rel(tidy(relation.lhs), relation.op, relation.rhs)


def identity(prover: Justifier, context: Context, goal: t.Rel) -> Sequent:
    """An equation between products: by their laws if they are enough, and otherwise by the prover."""
    try:
        return equal(context, goal)
    except ProofError:
        return prover.identity(context, goal)
