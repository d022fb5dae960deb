"""What the solvers of sums and limits may ask of the prover that they are handed."""

from typing import Protocol

from hbvsym.proof.derivation import Prose
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.calc import Calc, Proof
from hbvsym.proof.tactics.context import Context


class Justifier(Protocol):
    def prove(self, context: Context, goal: t.Formula, depth: int = ...) -> Sequent | None:
        """The goal under the context's hypotheses. Its chains are shown before any step that rests on it."""

    def identity(self, context: Context, goal: t.Rel) -> Sequent:
        """An equation whose sides have the same normal form. A reader is not shown the steps."""

    def closed(self, chain: Calc, keep_chances: bool = False) -> Calc:
        """The chain, continued until no variable is pinned and no sum is left that has a closed form."""

    def remember(self, proof: Proof) -> Sequent:
        """The proof's theorem. Its chains are shown before any step that rests on it."""

    def extend(self, chain: Calc, step: Sequent, why: str | Prose) -> Calc:
        """The chain with one more step, whose side conditions may need proofs of their own."""

    def with_conditions(self, context: Context, needed: tuple[t.Formula, ...]) -> Context:
        """The same hypotheses, from which the needed formulas now follow as a matter of routine."""
