"""The language of theorems: terms, which have real values, and formulas, which hold or not.

A term stays exactly as it was written. Nothing cancels, so ``x/x`` keeps its denominator, and nothing
is reordered, so a printed line is the line that was checked. Equal nodes are one object: ``==`` compares
spelling, ``Eq(a, b)`` states an equation, and ``a <= b`` states an inequality.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import chain, count
from typing import Any, ClassVar, Self, TypeVar

from hbvsym.proof.kernel.records import Record, fits, seal


class Node(Record):
    """A term or a formula. ``free`` is the set of variables that it depends on."""

    free: ClassVar[frozenset[Var]]

    def __post_init__(self) -> None:
        vars(self)["free"] = self._free()

    def _free(self) -> frozenset[Var]:
        return frozenset().union(*(child.free for child in self.children))

    @cached_property
    def definitions(self) -> frozenset[Function | Named]:
        """What the node refers to by name: its abbreviations, and its functions with those that they call."""
        found: frozenset[Function | Named] = frozenset().union(*(x.definitions for x in self.children))
        if isinstance(self, Call):
            called = (x for x in self.function.body.definitions if isinstance(x, Function))
            return found.union([self.function], called)
        return found | {self} if isinstance(self, Named) else found

    @cached_property
    def children(self) -> tuple[Node, ...]:
        flat = chain.from_iterable(part if isinstance(part, tuple) else (part,) for part in self.parts)
        return tuple(part for part in flat if isinstance(part, Node))

    def map(self, change: Callable[[Any], Any]) -> Self:
        """The same kind of node with ``change`` applied to each child."""

        def changed(part: Any) -> Any:
            if isinstance(part, tuple):
                return tuple(changed(item) for item in part)
            return change(part) if isinstance(part, Node) else part

        return type(self)(*(changed(part) for part in self.parts))


class Term(Node):
    def __add__(self, other: Operand) -> Term:
        return Add((*(self.terms if isinstance(self, Add) else (self,)), term(other)))

    def __radd__(self, other: Operand) -> Term:
        return term(other) + self

    def __sub__(self, other: Operand) -> Term:
        return self + Neg(term(other))

    def __rsub__(self, other: Operand) -> Term:
        return term(other) - self

    def __neg__(self) -> Term:
        return Neg(self)

    def __mul__(self, other: Operand) -> Term:
        return Mul((*(self.factors if isinstance(self, Mul) else (self,)), term(other)))

    def __rmul__(self, other: Operand) -> Term:
        return term(other) * self

    def __truediv__(self, other: Operand) -> Term:
        return Div(self, term(other))

    def __rtruediv__(self, other: Operand) -> Term:
        return Div(term(other), self)

    def __pow__(self, other: Operand) -> Term:
        return Pow(self, term(other))

    def __rpow__(self, other: Operand) -> Term:
        return Pow(term(other), self)

    def __lt__(self, other: Operand) -> Rel:
        return Rel(self, "<", term(other))

    def __le__(self, other: Operand) -> Rel:
        return Rel(self, "<=", term(other))

    def __gt__(self, other: Operand) -> Rel:
        return Rel(self, ">", term(other))

    def __ge__(self, other: Operand) -> Rel:
        return Rel(self, ">=", term(other))


class Formula(Node):
    """A formula *holds* at a point when its terms are defined there and it is true."""

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value; write 0 < p < 1 as two formulas")


Operand = Term | int | Fraction
N = TypeVar("N", bound=Node)


class Num(Term):
    value: Fraction

    @staticmethod
    def _key(parts: tuple[Any, ...]) -> tuple[Any, ...]:
        """Keys are compared even while Python shuts down, when fractions no longer can be."""
        (value,) = parts
        if not isinstance(value, int | Fraction):
            raise TypeError(f"{value!r} is not an exact number")
        return int(value.numerator), int(value.denominator)

    def __init__(self, *ratio: Any) -> None:
        super().__init__(Fraction(*ratio))


class Var(Term):
    """A real variable. That it is whole, or positive, is a hypothesis and never part of the variable."""

    name: str

    def _free(self) -> frozenset[Var]:
        return frozenset((self,))


class Named(Term):
    """``value``, printed as ``name``. The name is dropped when a substitution changes the value."""

    name: str
    value: Term


class Add(Term):
    terms: tuple[Term, ...]


class Neg(Term):
    argument: Term


class Mul(Term):
    factors: tuple[Term, ...]


class Div(Term):
    numerator: Term
    denominator: Term


class Pow(Term):
    """Defined for a positive base; for a whole exponent, also for any other, except 0 to a power below 0."""

    base: Term
    exponent: Term


class Exp(Term):
    argument: Term


class Log(Term):
    argument: Term


class Binomial(Term):
    """Defined for whole ``top >= 0`` and whole ``bottom``; 0 unless ``0 <= bottom <= top``."""

    top: Term
    bottom: Term


class Rising(Term):
    """``base*(base + 1)*...`` with ``count`` factors. Defined for any base and whole ``count >= 0``."""

    base: Term
    count: Term


class Function(Record):
    """A definition. Its body exists before it does, so it cannot be circular."""

    name: str
    parameters: tuple[Var, ...]
    body: Term

    def __post_init__(self) -> None:
        distinct = set(self.parameters)
        if len(distinct) != len(self.parameters) or not self.body.free <= distinct:
            raise ValueError(f"{self.name} needs distinct parameters that cover the variables of its body")

    def __call__(self, *arguments: Operand) -> Call:
        return Call(self, tuple(term(argument) for argument in arguments))


class Call(Term):
    function: Function
    arguments: tuple[Term, ...]

    @property
    def unfolded(self) -> Term:
        return substitute(
            self.function.body, dict(zip(self.function.parameters, self.arguments, strict=True))
        )


class Binder(Node):
    """A node whose first part is a variable, bound in the second."""

    variable: Var
    body: Any

    def _free(self) -> frozenset[Var]:
        return (self.body.free - {self.variable}).union(*(child.free for child in self.children[2:]))

    def renamed(self, variable: Var) -> Self:
        if variable in self.body.free - {self.variable}:
            raise ValueError(f"{variable.name} is already in use")
        return type(self)(variable, substitute(self.body, {self.variable: variable}), *self.parts[2:])


class Sum(Binder, Term):
    """Defined for whole limits with ``upper >= lower - 1``: a sum may be empty, but not reversed."""

    variable: Var
    body: Term
    lower: Term
    upper: Term

    @property
    def range(self) -> tuple[Formula, ...]:
        """What is known of the index inside the sum."""
        if self.variable in self.free:
            raise ValueError(f"{self.variable.name} is both the index of a sum and part of its limits")
        return Whole(self.variable), self.variable >= self.lower, self.variable <= self.upper


class Derivative(Binder, Term):
    """The two-sided derivative of ``body`` by ``variable``, taken where the variable equals ``at``."""

    variable: Var
    body: Term
    at: Term


class Limit(Binder, Term):
    """A finite limit as the variable nears ``point`` from ``above``, ``below`` or ``both`` sides.

    With no point, the variable grows through the whole numbers to ``infinity``, or through all the ``reals``.
    """

    variable: Var
    body: Term
    side: str
    point: Term | None

    def __post_init__(self) -> None:
        if self.side not in (("infinity", "reals") if self.point is None else ("above", "below", "both")):
            raise ValueError("a limit is taken at infinity, or at a point from above, below or both")
        super().__post_init__()


class Iterate(Binder, Term):
    """``start``, put ``times`` times through the map from ``variable`` to ``body``, which must be total."""

    variable: Var
    body: Term
    start: Term
    times: Term


class Rel(Formula):
    lhs: Term
    op: str
    rhs: Term

    def __post_init__(self) -> None:
        if self.op not in ("=", "!=", "<", "<=", ">", ">="):
            raise ValueError(f"{self.op!r} is not a relation")
        super().__post_init__()

    @property
    def gap(self) -> Term:
        """``lhs - rhs``, whose sign is what the relation states."""
        return Add((self.lhs, Neg(self.rhs)))


class Whole(Formula):
    """The term is an integer, of any sign."""

    argument: Term


class Defined(Formula):
    argument: Term


class Implies(Formula):
    """Wherever all the guards hold, so does the conclusion."""

    guards: tuple[Formula, ...]
    conclusion: Formula


class ForAll(Binder, Formula):
    variable: Var
    body: Implies


seal()


def term(value: Operand) -> Term:
    return value if fits(value, Term) else Num(value)  # type: ignore[return-value]


def Eq(lhs: Operand, rhs: Operand) -> Rel:
    return Rel(term(lhs), "=", term(rhs))


def Ne(lhs: Operand, rhs: Operand) -> Rel:
    return Rel(term(lhs), "!=", term(rhs))


def summation(body: Operand, index: Var, lower: Operand, upper: Operand) -> Sum:
    return Sum(index, term(body), term(lower), term(upper))


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it, parents first. Definitions are not entered."""
    yield node
    for child in node.children:
        yield from walk(child)


def fresh(*taken: Iterable[Var]) -> Var:
    """A variable, fit to be an index, that is none of those given."""
    avoid = frozenset().union(*taken)
    names = chain("jklm", (f"j_{number}" for number in count(1)))
    return next(variable for variable in map(Var, names) if variable not in avoid)


def substitute(node: N, values: Mapping[Var, Operand]) -> N:
    """Replace free variables, all at once. A bound variable is renamed before it could capture one."""
    live = {x: term(value) for x, value in values.items() if x in node.free and value is not x}
    result: Any = node
    if not live:
        return node
    if isinstance(node, Var):
        result = live[node]
    elif isinstance(node, Named):
        result = substitute(node.value, live)
    elif isinstance(node, Binder):
        variable = node.variable
        inner = {x: value for x, value in live.items() if x is not variable and x in node.body.free}
        outer = [substitute(part, live) if isinstance(part, Node) else part for part in node.parts[2:]]
        in_limits = isinstance(node, Sum) and any(variable in limit.free for limit in outer)
        if in_limits or any(variable in value.free for value in inner.values()):
            taken = [value.free for value in live.values()]
            variable = inner[node.variable] = fresh(node.body.free, node.free, *taken)
        result = type(node)(variable, substitute(node.body, inner), *outer)
    else:
        result = node.map(lambda child: substitute(child, live))
    return result


def exchange(node: N, swaps: Mapping[Term, Term]) -> N:
    """Replace whole subterms, except where a binder gives one of their variables another meaning."""
    result: Any = swaps.get(node) if isinstance(node, Term) else None
    if result is None and isinstance(node, Binder):
        inner = {old: new for old, new in swaps.items() if node.variable not in old.free | new.free}
        outer = [exchange(part, swaps) if isinstance(part, Node) else part for part in node.parts[2:]]
        result = type(node)(node.variable, exchange(node.body, inner), *outer)
    elif result is None:
        result = node.map(lambda child: exchange(child, swaps))
        result = result.value if isinstance(result, Named) and result is not node else result
    return result
