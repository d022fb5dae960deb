"""What is drawn from the hypotheses at the outset: pinned variables, whole bounds and normal forms."""

from contextlib import suppress

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.tactics.basics import ProofError, absurd, add_up
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.claims.proving.closing import normalised
from hbvsym.solvers.claims.proving.constants import with_bounds
from hbvsym.solvers.claims.proving.goal import ZERO
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.claims.proving.setting import Setting
from hbvsym.solvers.forks import DependsOn


def prepare(prover: Prover, setting: Setting) -> None:
    setting.facts += [logic.assume(x) for x in setting.context.hypotheses if isinstance(x, t.Rel)]
    if setting.samples().points:
        for fact in setting.facts:
            setting.context = with_bounds(setting.context, fact.relation.gap)
        setting.find_pins()
        _round_bounds(prover, setting)
        _normalise_facts(prover, setting)


def _round_bounds(prover: Prover, setting: Setting) -> None:
    """A whole variable that exceeds 5/2 is at least 3."""
    for x in setting.whole_variables:
        low, high = setting.whole_range(x)
        for bound in [*([] if low is None else [x >= low]), *([] if high is None else [x <= high])]:
            if bound in setting.context.hypotheses:
                continue
            if not (found := setting.context.attempt(bound)):
                beyond = logic.negation(bound)
                if not (false := prover.absurdity(assuming(*setting.context.hypotheses, beyond))):
                    continue
                anything = absurd(bound, false)
                found = logic.cases(bound, logic.assume(bound), anything)
            setting.learn(found)
            setting.find_pins()


def _normalise_facts(prover: Prover, setting: Setting) -> None:
    for fact in list(setting.facts):
        gap = fact.relation.gap
        if not all(isinstance(atom, t.Var) for atom in atoms(gap)):
            with suppress(ProofError, Rejected, DependsOn):
                chain = normalised(prover, calc(gap, setting.context))
                if chain.steps and canonical(chain.last) is not canonical(gap):
                    equation = prover.remember(chain.qed())
                    setting.learn(add_up(t.Rel(chain.last, fact.relation.op, ZERO), [fact], [equation]))
