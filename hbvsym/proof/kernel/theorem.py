"""What a theorem claims, and the one place where theorems come into being."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn, final

from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.terms import Formula, Node, Rel, Var


class Rejected(Exception):
    """The kernel will not take this step."""


@final
class Theorem:
    """For all real values of the variables at which the hypotheses hold, the statement is defined and true.

    A rule puts its side conditions among the hypotheses, where they stay until they are discharged.
    """

    __slots__ = ("hypotheses", "premises", "rule", "statement")
    hypotheses: tuple[Formula, ...]
    statement: Formula
    rule: str
    premises: tuple[Theorem, ...]

    def _refuse(*_: object, **__: object) -> NoReturn:
        raise TypeError("only the kernel's rules make a Theorem, and nothing changes or stores one")

    __new__ = __setattr__ = __delattr__ = __reduce_ex__ = _refuse

    def __init_subclass__(cls) -> None:
        cls._refuse()

    @property
    def relation(self) -> Rel:
        if not isinstance(self.statement, Rel):
            raise Rejected("this theorem does not state a relation")
        return self.statement


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def _parts(node: Node, kind: type[Node]) -> tuple[Any, ...]:
    """The parts of a node that must be of this kind. A sum, a limit and an iteration all have four."""
    require(isinstance(node, kind), f"expected {kind.__name__}, not {type(node).__name__}")
    return node.parts


def _conclude(
    rule: str, statement: Formula, hypotheses: Iterable[Formula], premises: Iterable[Theorem] = ()
) -> Theorem:
    needed, used = tuple(dict.fromkeys(hypotheses)), tuple(premises)
    require(all(type(premise) is Theorem for premise in used), "a premise is not a theorem")
    require(all(isinstance(formula, Formula) for formula in (statement, *needed)), "that is not a formula")
    theorem = object.__new__(Theorem)
    for name, value in ("rule", rule), ("statement", statement), ("hypotheses", needed), ("premises", used):
        object.__setattr__(theorem, name, value)
    return theorem


def _needs(premises: Iterable[Theorem], *nodes: Node) -> list[Formula]:
    """The premises' hypotheses, and what else it takes for the nodes to be defined."""
    used = tuple(premises)
    settled = {condition for premise in used for condition in conditions(premise.statement)}
    return [
        *(hypothesis for premise in used for hypothesis in premise.hypotheses),
        *(condition for node in nodes for condition in conditions(node) if condition not in settled),
    ]


def _apart_from(theorem: Theorem, guards: Iterable[Formula], variable: Var) -> list[Formula]:
    """The other hypotheses, provided that the theorem holds for *every* value that the guards admit."""
    local = set(guards)
    rest = [hypothesis for hypothesis in theorem.hypotheses if hypothesis not in local]
    require(all(variable not in h.free for h in rest), f"a further hypothesis restricts {variable.name}")
    return rest


Sequent = Theorem
