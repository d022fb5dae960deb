"""What a theorem claims, and the one place where theorems come into being."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from inspect import signature
from types import MappingProxyType
from typing import Any, NoReturn, ParamSpec, final, get_args, get_origin, get_type_hints

from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.records import fits
from hbvsym.proof.kernel.terms import Formula, Node, Rel, Var, term

Conclusion = tuple[Formula, Iterable[Formula]]
"""What the body of a rule gives: a statement and its hypotheses."""
P = ParamSpec("P")


class Rejected(Exception):
    """The kernel will not take this step."""


@final
class Sequent:
    """For all real values of the variables at which the hypotheses hold, the statement is defined and true.

    A rule puts its side conditions among the hypotheses, where they stay until they are discharged.
    ``arguments`` are what the rule was given, and ``premises`` are the theorems among them.
    """

    __slots__ = ("arguments", "hypotheses", "premises", "rule", "statement")
    hypotheses: tuple[Formula, ...]
    statement: Formula
    rule: str
    arguments: tuple[Any, ...]
    premises: tuple[Sequent, ...]

    def _refuse(*_: object, **__: object) -> NoReturn:
        raise TypeError("only the kernel's rules make a Sequent, and nothing changes or stores one")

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


def _conclude(
    rule: str, conclusion: Conclusion, arguments: tuple[Any, ...] = (), premises: Iterable[Sequent] = ()
) -> Sequent:
    statement, hypotheses = conclusion[0], tuple(dict.fromkeys(conclusion[1]))
    if len(used := statement.definitions.union(*[h.definitions for h in hypotheses])) > 1:
        names = [(type(definition), definition.name) for definition in used]
        if len(set(names)) < len(names):
            raise Rejected(f"two different definitions are called {max(names, key=names.count)[1]}")
    theorem = object.__new__(Sequent)
    values = arguments, hypotheses, tuple(premises), rule, statement
    for name, value in zip(Sequent.__slots__, values, strict=True):
        object.__setattr__(theorem, name, value)
    return theorem


def _admit(given: Any, kind: Any, premises: list[Sequent]) -> Any:
    """A rule's argument, checked against its annotation and copied so that nothing can change it."""
    if type(given) is kind or (origin := get_origin(kind)) is None:
        if type(given) is not kind and not fits(given, kind):
            raise Rejected(f"expected {kind.__name__}, not {type(given).__name__}")
        premises += [given] if kind is Sequent else []
        return given
    if origin is Mapping:
        return MappingProxyType({_admit(x, Var, premises): term(value) for x, value in given.items()})
    items = tuple(given)
    kinds = get_args(kind) * (1 if origin is tuple else len(items))
    require(len(items) == len(kinds), f"expected {len(kinds)} items, not {len(items)}")
    return tuple(_admit(item, own, premises) for item, own in zip(items, kinds, strict=True))


def _rule(body: Callable[P, Conclusion]) -> Callable[P, Sequent]:
    """Make a rule, whose body sees only genuine terms and theorems, of the kinds that it declares."""
    shape, hints = signature(body), get_type_hints(body)
    kinds = [hints[name] for name in shape.parameters]

    @wraps(body)
    def rule(*given: Any, **named: Any) -> Sequent:
        given = shape.bind(*given, **named).args if named else given
        premises: list[Sequent] = []
        last = len(kinds) - 1  # Which may take any number of arguments.
        arguments = tuple([_admit(x, kinds[min(k, last)], premises) for k, x in enumerate(given)])
        return _conclude(body.__name__, body(*arguments), arguments, premises)  # type: ignore[call-arg]

    return rule


def _needs(premises: Iterable[Sequent], *nodes: Node) -> list[Formula]:
    """The premises' hypotheses, and what else it takes for the nodes to be defined."""
    used = tuple(premises)
    settled = {condition for premise in used for condition in conditions(premise.statement)}
    return [
        *(hypothesis for premise in used for hypothesis in premise.hypotheses),
        *(condition for node in nodes for condition in conditions(node) if condition not in settled),
    ]


def _apart_from(theorem: Sequent, guards: Iterable[Formula], variable: Var) -> list[Formula]:
    """The other hypotheses, provided that the theorem holds for *every* value that the guards admit."""
    local = set(guards)
    rest = [hypothesis for hypothesis in theorem.hypotheses if hypothesis not in local]
    require(all(variable not in h.free for h in rest), f"a further hypothesis restricts {variable.name}")
    return rest
