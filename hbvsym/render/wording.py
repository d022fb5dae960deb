"""Hypotheses and side conditions as the words of a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hbvsym.proof.kernel import terms as t
from hbvsym.render.boxes import Role, Row, Sign, bracket_size, width
from hbvsym.render.layout import RELATIONS, Layout, Style, folded

_WIDEST_DISPLAYED = 24  # em
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


@dataclass(frozen=True)
class Math:
    """Terms with a relation between each and the next, such as ``0 < p ≤ 1``, or one term alone."""

    terms: tuple[t.Term, ...]
    relations: tuple[str, ...] = ()
    decimals: bool = False
    prominent: bool = False
    distributions: frozenset[str] = frozenset()

    @classmethod
    def of(cls, node: t.Term | t.Rel, decimals: bool = False) -> Math:
        if isinstance(node, t.Rel):
            return cls((node.lhs, node.rhs), (node.op,), decimals)
        return cls((node,), (), decimals)

    @property
    def is_displayed(self) -> bool:
        """Whether it is set at full size within its sentence, as a tall, prominent formula is if it fits."""
        return (
            self.prominent and self.is_tall and width(self._row(Layout(Style.DISPLAY))) <= _WIDEST_DISPLAYED
        )

    @property
    def is_tall(self) -> bool:
        return bracket_size(self._row(Layout(Style.DISPLAY))) > 1

    def row(self, layout: Layout) -> Row:
        displayed = layout.style is Style.INLINE and self.is_displayed
        return self._row(Layout(Style.DISPLAY) if displayed else replace(layout, decimals=self.decimals))

    def _row(self, layout: Layout) -> Row:
        layout = replace(layout, distributions=self.distributions)
        row = layout.row(self.terms[0])
        for relation, term in zip(self.relations, self.terms[1:], strict=True):
            row += (relation_sign(relation), *layout.row(term))
        return row


@dataclass(frozen=True)
class Citation:
    """A reference to a result of the same document, which reads as ``Lemma 2.1``.

    A ``scope`` sets its label apart from that of the same lemma in another document.
    """

    name: str
    kind: str
    number: str
    scope: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.number}".strip()

    @property
    def key(self) -> str:
        return f"{self.scope}:{self.name}" if self.scope else self.name

    @property
    def anchor(self) -> str:
        """The result's id in a web page."""
        return "hbvsym-" + re.sub(r"\W", "-", self.key, flags=re.ASCII)


Text = tuple[str | Math | Citation, ...]


def relation_sign(relation: str) -> Sign:
    return Sign(RELATIONS.get(relation, relation), Role.RELATION)


def joined(texts: Sequence[Text], separator: str = ", ", last: str = " and ") -> Text:
    """``a, b and c``."""
    whole: Text = ()
    for place, text in enumerate(texts):
        whole += (*([last if place == len(texts) - 1 else separator] if place else []), *text)
    return whole


def cited(labels: Sequence[Citation]) -> Text:
    """``Lemmas 2 and 4`` if all are of one kind, and otherwise ``Lemma 2 and Theorem 3``."""
    if len(labels) > 1 and len({label.kind for label in labels}) == 1:
        first, *rest = labels
        return joined([(replace(first, kind=f"{first.kind}s"),), *((replace(x, kind=""),) for x in rest)])
    return joined([(label,) for label in labels])


def worded(pieces: Iterable[str | t.Node]) -> Text:
    """Prose, or any nodes, ready to print."""
    return tuple(
        word for piece in pieces for word in ((piece,) if isinstance(piece, str) else _clause(piece))
    )


def _clause(node: t.Node) -> Text:
    match node:
        case t.Term() | t.Rel():
            return (Math.of(node),)
        case t.Whole(argument):
            return (Math.of(argument), " is an integer")
        case t.Defined(argument):
            return (Math.of(argument), " is defined")
        case t.Implies(guards, conclusion):
            return (*_clause(conclusion), " if ", *joined([_clause(guard) for guard in guards]))
        case t.ForAll(variable, t.Implies(guards, conclusion)):
            return (*_clause(conclusion), *_for_every(variable, guards))
    raise TypeError(f"{type(node).__name__} has no wording")


def _for_every(variable: t.Var, guards: Sequence[t.Formula]) -> Text:
    waiting = list(guards)
    extent = _extent(variable, waiting, guards) or (Math.of(variable),)
    further = (" such that ", *joined([_clause(guard) for guard in waiting])) if waiting else ()
    return (" for every ", *extent, *further)


def _take_bound(variable: t.Var, waiting: list[t.Formula], sense: str) -> t.Rel | None:
    """Remove and return a relation that begins with ``sense``, turned so that the variable is on the left."""
    for formula in waiting:
        if isinstance(formula, t.Rel):
            for bound in formula, t.Rel(formula.rhs, _MIRRORED[formula.op], formula.lhs):
                if bound.lhs is variable and bound.op[0] == sense and variable not in bound.rhs.free:
                    waiting.remove(formula)
                    return bound
    return None


def _is_not_negative(term: t.Term, formulas: Sequence[t.Formula]) -> bool:
    """Whether that is plain from a chain of bounds, as it is for n in ``0 ≤ i ≤ n − 1``."""
    if isinstance(term, t.Num):
        return term.value >= 0
    for bound in formulas:
        if isinstance(bound, t.Rel) and bound.op[0] in "<>":
            less, greater = (bound.lhs, bound.rhs) if bound.op[0] == "<" else (bound.rhs, bound.lhs)
            if greater in (term, term - 1) and _is_not_negative(
                less, [x for x in formulas if x is not bound]
            ):
                return True
    return False


def _extent(variable: t.Var, waiting: list[t.Formula], known: Sequence[t.Formula]) -> Text:
    """Where the variable lies, such as ``whole n ≥ 1``. The formulas so worded leave ``waiting``."""
    kind: Text = ()
    lower, upper = _take_bound(variable, waiting, ">"), _take_bound(variable, waiting, "<")
    if t.Whole(variable) in waiting:
        waiting.remove(t.Whole(variable))
        kind = ("whole " if _is_not_negative(variable, known) else "integer ",)
    if lower is None and upper is None:
        lower = _take_bound(variable, waiting, "!")
    if lower is not None and upper is not None:
        between = Math((lower.rhs, variable, upper.rhs), (_MIRRORED[lower.op], upper.op))
        return (*kind, Math.of(variable), " with ", between) if kind else (between,)
    bound = upper if lower is None else lower
    if bound is not None:
        return (*kind, Math.of(bound))
    return (*kind, Math.of(variable)) if kind else ()


def _subject(formula: t.Formula) -> t.Var | None:
    """The variable that the formula is about, if it says that one is whole or gives a bound on one."""
    bounds = isinstance(formula, t.Rel) and formula.op != "="
    sides = formula.children if bounds or isinstance(formula, t.Whole) else ()
    return next((side for side in sides if isinstance(side, t.Var)), None)


def _ascending(extent: Text) -> Math | None:
    """The extent from its least term to its greatest, if it is a bare inequality."""
    match extent:
        case (Math(terms, relations),) if relations and set(relations) <= {"<", "<="}:
            return Math(terms, relations)
        case (Math((greater, less), (">" | ">=" as relation,)),):
            return Math((less, greater), (_MIRRORED[relation],))
    return None


def _is_bare(extent: Text) -> bool:
    """Whether it only says that a variable is whole."""
    return len(extent) == 2 and isinstance(extent[1], Math) and not extent[1].relations


def _chained(extents: Iterable[Text]) -> list[Text]:
    """The extents, with ``p ≥ 0`` and ``p ≤ x ≤ 1`` run together as ``0 ≤ p ≤ x ≤ 1``.

    So are ``whole n`` and ``whole i with …``, as ``whole n and i with …``.
    """
    chained: list[Text] = []
    for extent in extents:
        low, high = _ascending(chained[-1]) if chained else None, _ascending(extent)
        if low and high and low.terms[-1] is high.terms[0] and low.terms[-1].free:
            chained[-1] = (Math(low.terms + high.terms[1:], low.relations + high.relations),)
        elif chained and _is_bare(chained[-1]) and chained[-1][0] == extent[0] and " with " in extent:
            chained[-1] += (" and ", *extent[1:])
        else:
            chained.append(extent)
    return chained


def domain(formulas: Iterable[t.Formula], opening: str = "for") -> Text:
    """All the formulas as one phrase, such as ``for whole n ≥ 1 and 0 < p ≤ 1``. It is empty if they are."""
    waiting = known = list(dict.fromkeys(formulas))
    subjects = dict.fromkeys(variable for formula in waiting if (variable := _subject(formula)) is not None)
    # A bound such as i ≤ n is told of i, so it must not be taken for n first.
    owned = {x: [formula for formula in waiting if _subject(formula) is x] for x in subjects}
    extents = []
    for variable, own in owned.items():
        left = list(own)
        extents += [extent] if (extent := _extent(variable, left, known)) else []
        waiting = [formula for formula in waiting if formula not in own or formula in left]
    others = joined([_clause(formula) for formula in waiting])
    if not extents:
        return ("If " if opening.istitle() else "if ", *others) if others else ()
    article = "any " if extents[0][0] == "integer " else ""
    extents = _chained(extents)
    last = ", and " if any(" with " in extent for extent in extents[:-1]) else " and "
    return (
        f"{opening} {article}",
        *joined(extents, last=last),
        *((", provided that ", *others) if others else ()),
    )


def _folded(formula: t.Formula) -> t.Formula:
    """The kernel says that a range from 0 to n is not reversed as ``n >= 0 - 1``; this reads ``n >= -1``."""
    return formula.map(folded) if isinstance(formula, t.Rel) else formula


def _listed(formulas: Sequence[t.Formula]) -> Text:
    """The formulas, of which those that say a term is defined come last and share their verb."""
    defined = [worded([formula.argument]) for formula in formulas if isinstance(formula, t.Defined)]
    clauses = [_clause(formula) for formula in formulas if not isinstance(formula, t.Defined)]
    if defined:
        clauses.append((*joined(defined), " are defined" if len(defined) > 1 else " is defined"))
    return joined(clauses, last=", and " if len(defined) > 1 else " and ")


def conditions(formulas: Iterable[t.Formula]) -> Text:
    """Side conditions as a list. Those on one range of an index share its mention."""
    by_range: dict[Text, list[t.Formula]] = {}
    for formula in dict.fromkeys(map(_folded, formulas)):
        if isinstance(formula, t.ForAll):
            scope = _for_every(formula.variable, [_folded(guard) for guard in formula.body.guards])
            by_range.setdefault(scope, []).append(formula.body.conclusion)
        else:
            by_range.setdefault((), []).append(formula)
    groups = [
        (str(scope[0]).lstrip(), *scope[1:], ": ", *_listed(own)) if scope else _listed(own)
        for scope, own in by_range.items()
    ]
    return joined(groups, "; ", "; ")
