"""Equations between sums of products of powers, binomial coefficients and factorials.

>>> from hbvsym.proof.tactics.context import assuming
>>> n, k = t.Var("n"), t.Var("k")
>>> claim = t.Eq((n + 1 - k) * t.Binomial(n + 2, k + 1) * (k + 1), (n + 2) * (n + 1) * t.Binomial(n, k))
>>> equal(assuming(t.Whole(n), n >= 0, t.Whole(k)), claim).statement is claim
True
"""

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import MOST_FACTORS, evident_products, in_factorials, shifting
from hbvsym.proof.tactics.powers import (
    by_parity,
    special_values,
    splitting_exponentials,
    splitting_powers,
    splitting_roots,
    squared_signs,
)
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.proof.tactics.summation import written_out

_MOST_ROUNDS = 3 * MOST_FACTORS


def is_transparent(call: t.Call) -> bool:
    """Whether its definition has no sum, at any depth, and is not that of the factorial."""
    parts = list(t.walk(call.function.body))
    inner = (x for x in parts if isinstance(x, t.Call) and x.function not in (factorial, harmonic))
    plain = not any(isinstance(x, t.Binder) for x in parts) and all(map(is_transparent, inner))
    return plain and call.function is not factorial


def definitions(_: Context, atom: t.Term) -> Sequent | None:
    return logic.unfold(atom) if isinstance(atom, t.Call) and is_transparent(atom) else None


def align(state: Rewritten) -> None:
    """Write out what is evident, and bring atoms that differ by whole shifts to common ones."""
    state.apply(by_parity)
    for _ in range(_MOST_ROUNDS):
        if not (
            any(map(state.apply, (written_out, evident_products, special_values)))
            or state.apply(shifting([state.term]))
            or state.apply(splitting_powers([state.term]))
        ):
            return


def cancels(state: Rewritten) -> bool:
    """Whether an aligned term comes to 0, with signs squared, exponentials split, or all in factorials."""
    while not is_zero(state.term):
        if signs := state.context.try_close(squared_signs(state.term)):
            state.follow(signs)
        elif any(map(state.apply, (splitting_exponentials, splitting_roots))) or (
            _is_mixed(state.term) and state.apply(in_factorials)
        ):
            align(state)
        else:
            return False
    return True


def _is_mixed(term: t.Term) -> bool:
    return len({x for x in atoms(term) if isinstance(x, t.Binomial | t.Rising | t.Call)}) > 1


def equal(context: Context, goal: t.Rel) -> Sequent:
    """The equation, by the laws of powers and factorials. Raises ``ProofError`` if they are too few."""
    state = Rewritten(context, goal.gap)
    while state.apply(definitions):
        pass
    align(state)
    if not cancels(state):
        raise ProofError("the two sides do not cancel" + "".join(f"; {x}" for x in state.obstacles[:1]))
    return context.close(add_up(goal, state.trail))
