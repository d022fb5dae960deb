"""What a method of proof may ask of the prover that calls it. ``depth_first`` is that prover."""

from typing import Protocol

from hbvsym.proof.derivation import Chain, Prose
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.claims.proving.setting import Setting
from hbvsym.solvers.justifier import Justifier


class Prover(Justifier, Protocol):
    def absurdity(self, context: Context, depth: int = ...) -> Sequent | None:
        """``0 > 0``, where one hypothesis can be disproved from others that are compatible."""

    def chains_of(self, theorem: Sequent, context: Context, lead: Prose = ()) -> tuple[Chain, ...]:
        """The chains that show a theorem, even a routine one. The last of them gets the lead."""

    def why(self, theorem: Sequent) -> Prose:
        """The reason for a step that is just this theorem."""

    def setting(self, context: Context) -> Setting:
        """What is worth knowing about the context's hypotheses."""
