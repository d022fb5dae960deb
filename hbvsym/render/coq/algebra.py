"""Proofs that two terms with one normal form are equal.

Coq multiplies out the rational function for itself (``prelude/algebra.v``). Atoms that are spelled
differently are shown equal part by part: sums over their range, limits and derivatives near their point.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import reduce

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import constant_exponent, identity
from hbvsym.render.coq.notation import operands
from hbvsym.render.coq.propositions import Near, in_range, near, plain, private, way_of
from hbvsym.render.coq.scope import ProofScope, joined


def equal(scope: ProofScope, lhs: t.Term, rhs: t.Term) -> str:
    """A proof of ``lhs = rhs``, where both are known to be defined."""
    lhs, rhs = plain(lhs), plain(rhs)
    if lhs is rhs:
        return f"(eq_refl {scope.term(lhs)})"
    return _Reading(scope).equate(lhs, rhs, {})


def equal_polynomials(scope: ProofScope, lhs: t.Term, rhs: t.Term, values: Mapping[t.Var, t.Term]) -> str:
    """The same for two polynomials, at any values of their variables, defined or not."""
    return _Reading(scope).equate(lhs, rhs, values)


def _summands(term: t.Term, sign: int) -> Iterator[tuple[t.Term, int]]:
    if isinstance(term, t.Add | t.Neg):
        for part in operands(term):
            yield from _summands(part, sign if isinstance(term, t.Add) else -sign)
    else:
        yield term, sign


class _Reading:
    """Terms as expressions of ``prelude/algebra.v``, with their atoms and the proofs that they ask for."""

    def __init__(self, scope: ProofScope) -> None:
        self._scope = scope
        self._places: dict[t.Term, int] = {}
        self._spellings: list[t.Term] = []
        self._proofs: list[str] = []

    def equate(self, lhs: t.Term, rhs: t.Term, values: Mapping[t.Var, t.Term]) -> str:
        counts: Counter[t.Term] = Counter()
        for summand, sign in (*_summands(lhs, 1), *_summands(rhs, -1)):
            counts[summand] += sign

        def side(term: t.Term) -> str:  # Summands that cancel as written need not be multiplied out.
            if isinstance(term, t.Add | t.Neg):
                return _joined(term, [side(part) for part in operands(term)])
            return self._read(term) if counts[term] else f"(Atom {self._place(term)})"

        name = self._scope.script.define("a", f":= Identity {side(lhs)} {side(rhs)} ltac:(computed)")
        listed = "".join(f"{self._scope.term(t.substitute(x, values))} :: " for x in self._places)
        return f"(algebra {name} ({listed}nil) {joined('conj', [*self._proofs, 'I'])})"

    def _place(self, atom: t.Term) -> int:
        return self._places.setdefault(atom, len(self._places))

    def _read(self, term: t.Term) -> str:
        match term:
            case t.Num(value) if value.denominator == 1:
                return f"(Int ({value}))"
            case t.Num(value):
                return f"(Ratio ({value.numerator}) {value.denominator})"
            case t.Add() | t.Neg() | t.Mul() | t.Div():
                text = _joined(term, [self._read(part) for part in operands(term)])
                if isinstance(term, t.Div):
                    self._proofs.append(self._scope.need(t.Ne(term.denominator, 0)))
                return text
            case t.Pow() if (power := constant_exponent(term)) is not None:
                return self._power(term, power)
        alike = (
            x for x in self._spellings if x is term or (_similar(x, term) and identity(x) == identity(term))
        )
        if (first := next(alike, term)) is term:
            self._spellings += [] if term in self._spellings else [term]
            return f"(Atom {self._place(term)})"
        self._proofs.append(_same(self._scope, term, first))
        return f"(Same {self._place(term)} (Atom {self._place(first)}))"

    def _power(self, term: t.Pow, power: int) -> str:
        scope, numeral = self._scope, t.term(power)
        text = f"(Pow {self._read(term.base) if power else f'(Atom {self._place(term.base)})'} ({power}))"
        exponents = equal(scope, term.exponent, numeral)
        if power < 0:
            defined = scope.need(t.Defined(term))
            exponents = scope.add(t.Eq(term.exponent, numeral), exponents)
            self._proofs.append(
                scope.add(t.Ne(term.base, 0), f"base_nonzero ({power}) eq_refl {defined} {exponents}")
            )
        if term.exponent is numeral:
            return text
        same = f"f_equal (power {scope.term(term.base)}) {scope.add(t.Eq(term.exponent, numeral), exponents)}"
        self._proofs.append(scope.add(t.Eq(term, term.base**numeral), same))
        return f"(Same {self._place(term)} {text})"


def _joined(term: t.Term, parts: list[str]) -> str:
    kind = type(term).__name__
    return f"(Neg {parts[0]})" if isinstance(term, t.Neg) else reduce(lambda a, b: f"({kind} {a} {b})", parts)


def _similar(ours: t.Term, theirs: t.Term) -> bool:
    """A quick test that spares most atoms the work of finding their identity."""
    if isinstance(ours, t.Call) and isinstance(theirs, t.Call):
        return ours.function is theirs.function
    return type(ours) is type(theirs) and not isinstance(ours, t.Var)


def _same(scope: ProofScope, ours: t.Term, theirs: t.Term) -> str:
    """A proof that two spellings of an atom are equal."""
    if known := scope.knows(t.Eq(ours, theirs)):
        return known
    skipped = 2 if isinstance(ours, t.Binder) else 0
    pairs = zip(operands(ours)[skipped:], operands(theirs)[skipped:], strict=True)
    parts = [scope.add(t.Eq(a, b), equal(scope, a, b)) for a, b in pairs]
    if isinstance(ours, t.Binder) and isinstance(theirs, t.Binder):
        return scope.add(t.Eq(ours, theirs), _same_binder(scope, ours, theirs, " ".join(parts)))
    start = f"(eq_refl {scope.script.head(ours)})"
    return scope.add(t.Eq(ours, theirs), reduce(lambda a, b: f"(same_parts {a} {b})", parts, start))


def _same_binder(scope: ProofScope, ours: t.Binder, theirs: t.Binder, parts: str) -> str:
    def bodies(x: t.Var) -> t.Rel:
        return t.Eq(*(t.substitute(node.body, {node.variable: x}) for node in (ours, theirs)))

    def alike(inner: ProofScope, x: t.Var) -> str:
        return inner.add(bodies(x), equal(inner, bodies(x).lhs, bodies(x).rhs))

    functions = " ".join(scope.function(node.body, node.variable) for node in (ours, theirs))
    if isinstance(ours, t.Sum) and isinstance(theirs, t.Sum):
        ranges = [ours.lower, ours.upper], [theirs.lower, theirs.upper]
        termwise = scope.abstraction(
            lambda i: [*in_range(i, *ranges[0]), *in_range(i, *ranges[1])[1:]], alike
        )
        return f"same_sum {functions} {parts} {scope.needs(*map(t.Whole, ranges[0]))} {termwise}"
    if isinstance(ours, t.Iterate):
        return f"same_iterate {functions} {parts} {scope.abstraction(lambda x: [], alike)}"
    assert isinstance(ours, t.Limit | t.Derivative) and isinstance(theirs, t.Limit | t.Derivative)
    way, x = way_of(ours), private("z0")
    ways = f"(f_equal {way.side.title()} {parts})" if parts else f"(eq_refl {way.side.title()})"
    for known in scope.known_near(way_of(theirs)):
        scope.add(Near(way, known.variable, known.body), f"near_moved {ways} {scope.need(known)}")
    nearby = scope.when_near(near(way, x, bodies(x)), alike)
    if isinstance(ours, t.Limit):
        return f"same_limit {functions} {ways} {scope.need(t.Defined(ours))} {nearby}"
    return f"same_slope {functions} {parts} {scope.need(t.Defined(theirs))} {nearby}"
