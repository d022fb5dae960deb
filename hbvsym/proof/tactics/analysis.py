"""Conversions for derivatives and limits."""

from collections.abc import Sequence

from hbvsym.proof.kernel import calculus
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.establish import Means, conversions, establish
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten


def diff(body: t.Term, variable: t.Var, at: t.Operand | None = None) -> t.Derivative:
    return t.Derivative(variable, body, variable if at is None else t.term(at))


def differentiation(context: Context, atom: t.Term) -> Sequent | None:
    return calculus.differentiate(atom) if isinstance(atom, t.Derivative) else None


def under_derivative(*using: Means) -> Conversion:
    """Rewrite what is differentiated, by equations that hold for every value of its variable."""

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Derivative):
            return None
        body = Rewritten(context.without(atom.variable), atom.body)
        changed = sum(body.apply(conversion) for conversion in conversions(using))
        return calculus.same_derivative(body.equation(), atom.variable, atom.at) if changed else None

    return convert


def squeezed(
    lower: t.Term,
    upper: t.Term,
    *,
    margin: t.Operand = 1,
    using: Sequence[Means] = (),
    limits: Sequence[Sequent] = (),
) -> Conversion:
    """Evaluate limits whose body lies between two terms that tend, given the ``limits``, to one value."""

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Limit):
            return None
        near = context.assuming(*calculus.nearby(atom, t.term(margin)))
        below, above = [
            (
                establish(near, relation, using),
                calculus.continuity(t.Limit(atom.variable, relation.rhs, *atom.parts[2:]), *limits),
            )
            for relation in (atom.body >= lower, atom.body <= upper)
        ]
        return calculus.squeeze(atom, t.term(margin), below, above)

    return convert


def at_infinity(body: t.Term, variable: t.Var) -> t.Limit:
    return t.Limit(variable, body, "infinity", None)
