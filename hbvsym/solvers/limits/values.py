"""The proved value of one limit or derivative."""

from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits import derivatives
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import Constants
from hbvsym.solvers.limits.inner import Closed, closable, reasons
from hbvsym.solvers.limits.leading import Solver
from hbvsym.solvers.limits.scales import Infinite
from hbvsym.solvers.scope import vocabulary

_OUTCOMES: WeakKeyDictionary[Justifier, dict[tuple[tuple[t.Formula, ...], t.Term], Sequent | str]] = (
    WeakKeyDictionary()
)
"""A prover asks for a limit to show that it exists, to look for a counterexample, and in the proof."""


def value_of(prover: Justifier, context: Context, atom: t.Term) -> Sequent:
    """``atom = value`` for a limit or a derivative. The prover remembers the chains that show it.

    Raises ``NoClosedForm``, which names the obstacle, or ``DependsOn`` if the parameters decide.
    """
    outcomes, key = _OUTCOMES.setdefault(prover, {}), (context.hypotheses, atom)
    if key not in outcomes:
        try:
            outcomes[key] = _found(prover, context, atom)
        except Infinite as obstacle:
            outcomes[key] = f"{_case(context, atom)}{obstacle}"
        except NoClosedForm as obstacle:
            outcomes[key] = str(obstacle)
    if isinstance(outcome := outcomes[key], str):
        raise NoClosedForm(outcome)
    return outcome


def _case(context: Context, atom: t.Term) -> str:
    """The hypotheses beyond the domain, as a limit may lack a value in one case alone."""
    domain = vocabulary().domain_of([atom, *context.hypotheses])
    case = [spell(x) for x in context.hypotheses if isinstance(x, t.Rel) and x not in domain]
    return f"where {' and '.join(case)}, " if case and atom.free else ""


def _found(prover: Justifier, context: Context, atom: t.Term) -> Sequent:
    with obstacles():
        if isinstance(atom, t.Derivative):
            return derivatives.value_of(prover, context, atom)
        assert isinstance(atom, t.Limit)
        if atom.variable in atom.free:
            raise NoClosedForm(f"the point depends on {atom.variable.name} itself")
        constants = Constants(prover, context.without(atom.variable))
        return (
            _from_both_sides(constants, atom)
            if atom.side == "both"
            else _one_way(Solver(constants, atom), atom)
        )


def with_value(prover: Justifier, context: Context, limit: t.Limit, value: t.Term) -> Sequent:
    """The same for a limit from one side, whose value is to be spelled as given."""
    solver = Solver(Constants(prover, context), limit)
    lines = lines_of(solver, limit.body)
    spelled = (
        solver.constants.close(add_up(t.Eq(x.theorem.relation.lhs, value), [x.theorem])) for x in lines
    )
    return solver.near.chain(
        [LimitStep(theorem, line.why) for theorem, line in zip(spelled, lines, strict=True)]
    )


@contextmanager
def obstacles() -> Iterator[None]:
    """A step that cannot be justified, as a ``NoClosedForm``."""
    try:
        yield
    except (ProofError, Rejected) as failure:
        raise NoClosedForm(str(failure)) from None


def lines_of(solver: Solver, body: t.Term) -> list[LimitStep]:
    """The way to a limit, which begins by putting in whatever has a closed form."""
    lines = _closed_first(solver, body)
    if any(isinstance(x, t.Limit) for x in t.walk(lines[0].theorem.relation.rhs) if x not in t.walk(body)):
        raise NoClosedForm(
            "it exists, but its value has a constant, such as Euler's or pi, that no term names"
        )
    return lines


def _closed_first(solver: Solver, body: t.Term) -> list[LimitStep]:
    near = solver.near
    closed = [found for atom in closable(body, near.x) if (found := near.closed(atom))]
    if not closed and (pinned := near.pinned(body)) and pinned.relation.rhs is not body:
        closed = [Closed(pinned, say("By the hypotheses."))]
    if not closed:
        return solver.lines(body)
    equation = logic.replace(body, *(one.equation for one in closed))
    rest = solver.lines(equation.relation.rhs)
    return [LimitStep(near.same(body, rest[0].theorem, equation), reasons(closed)), *rest]


def _one_way(solver: Solver, limit: t.Limit) -> Sequent:
    return solver.near.chain(lines_of(solver, limit.body))


def _from_both_sides(constants: Constants, limit: t.Limit) -> Sequent:
    x, body, _, point = limit.parts
    both = Solver(constants, limit)
    if not closable(body, x) and both.is_plain(body):
        return both.near.chain([both.near.by_continuity(body)])
    above, below = (Solver(constants, t.Limit(x, body, side, point)) for side in ("above", "below"))
    below.near.is_shown = False
    try:
        upper = above.near.chain(lines_of(above, body))
    except Infinite as failure:
        raise Infinite(f"it has no finite value, as from above {failure}") from None
    try:
        lower = lines_of(below, body)[0].theorem
    except Infinite as failure:
        raise Infinite(f"it does not exist, as from below {failure}") from None
    values = upper.relation.rhs, lower.relation.rhs
    if not constants.knows(t.Eq(*values)):
        verdict = "does not exist" if constants.knows(t.Ne(*values)) else "exists only if its sides agree"
        raise Infinite(
            f"it {verdict}: it is {spell(values[0])} from above, and {spell(values[1])} from below"
        )
    joined = constants.close(calculus.both_sides(limit, upper, lower))
    return both.near.chain(
        [LimitStep(joined, say("This is the limit from above, and that from below is equal to it."))]
    )
