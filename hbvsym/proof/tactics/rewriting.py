"""Rewriting the atoms of a term by equations."""

from collections.abc import Callable, Iterator

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, identity
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.context import Context

Conversion = Callable[[Context, t.Term], Sequent | None]
"""Gives an equation whose left side is the atom, up to algebra in its parts, or None to leave it alone."""


class Rewritten:
    """A term, and the equations that lead to it from the term it began as."""

    def __init__(self, context: Context, term: t.Term) -> None:
        self.context, self.start, self.term = context, term, term
        self.trail: list[Sequent] = []
        self.obstacles: list[str] = []

    def apply(self, conversion: Conversion) -> bool:
        """Convert each outermost atom that can be, once. Tells whether any was."""
        equations = list(self._equations(self.term, conversion))
        if equations:
            self.follow(logic.replace(self.term, *equations))
        return bool(equations)

    def follow(self, equation: Sequent) -> None:
        """Go on by an equation whose left side is the term. That the term is defined, the last one shows."""
        if self.trail:
            settled = conditions(self.term)
            open_ = (x for x in equation.hypotheses if x in settled and _is_hard(x))
            if proofs := [logic.defined(self.trail[-1], x) for x in open_]:
                equation = logic.discharge(equation, *proofs)
        self.trail.append(self.context.close(equation))
        self.term = equation.relation.rhs

    def _equations(self, term: t.Term, conversion: Conversion) -> Iterator[Sequent]:
        for atom in atoms(term):
            try:
                if found := conversion(self.context, atom):
                    aligned = (
                        found
                        if found.relation.lhs is atom
                        else add_up(t.Eq(atom, found.relation.rhs), [found])
                    )
                    yield self.context.close(aligned)
                    continue
            except ProofError as obstacle:
                self.obstacles.append(str(obstacle))
            for part in () if isinstance(atom, t.Binder) else atom.children:
                assert isinstance(part, t.Term)
                yield from self._equations(part, conversion)

    def equation(self) -> Sequent:
        return self.context.close(add_up(t.Eq(self.start, self.term), self.trail))


def _is_hard(condition: t.Formula) -> bool:
    """Whether it speaks of more than variables, as the denominators do that rewriting leaves behind."""
    return isinstance(condition, t.Rel) and not all(isinstance(x, t.Var) for x in atoms(condition.gap))


def combination(goal: t.Rel, *multiples: tuple[t.Operand, Sequent]) -> Sequent:
    """The goal, by algebra, as a sum of multiples of equations."""
    certificate = t.Add(tuple(t.Mul((t.term(times), known.relation.gap)) for times, known in multiples))
    return logic.certify(goal, certificate, *(known for _, known in multiples))


def rewritten(term: t.Term, convert: Callable[[t.Term], Sequent | None]) -> Sequent:
    """``term = ...``, with atoms converted until none can be. The side conditions are left open."""
    trail, last = [], term
    while equations := list(filter(None, map(convert, atoms(last)))):
        trail.append(logic.replace(last, *equations))
        last = trail[-1].relation.rhs
    return add_up(t.Eq(term, last), trail)


def by_equation(equation: Sequent) -> Conversion:
    """Rewrite the one atom that is the equation's left side."""
    key = identity(equation.relation.lhs)
    return lambda _, atom: equation if identity(atom) == key else None


def by_pattern(equation: Sequent) -> Conversion:
    """Rewrite every instance of the equation's left side, such as ``K(2n, p, 1)`` for ``K(n, p, r)``."""
    exact = by_equation(equation)

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        values: dict[t.Var, t.Term] = {}
        if found := exact(context, atom):
            return found
        return logic.instantiate(equation, values) if _match(equation.relation.lhs, atom, values) else None

    return convert


def _match(pattern: t.Node, node: t.Node, values: dict[t.Var, t.Term]) -> bool:
    if isinstance(pattern, t.Var) and isinstance(node, t.Term):
        return values.setdefault(pattern, node) is node
    pattern, node = (x.value if isinstance(x, t.Named) else x for x in (pattern, node))
    if isinstance(pattern, t.Binder) or isinstance(node, t.Binder):
        return False
    if pattern.map(lambda _: t.term(0)) is not node.map(lambda _: t.term(0)):
        return False
    return all(
        _match(ours, theirs, values) for ours, theirs in zip(pattern.children, node.children, strict=True)
    )


def unfolding(function: t.Function) -> Conversion:
    return lambda _, atom: (
        logic.unfold(atom) if isinstance(atom, t.Call) and atom.function == function else None
    )


def is_atom(term: t.Term) -> bool:
    return atoms(term) == (term,)
