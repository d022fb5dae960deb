"""Terms as rows of boxes, in their author's order and with the brackets that their meaning needs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, IntEnum, auto
from fractions import Fraction
from itertools import pairwise
from math import inf

from hbvsym._numerals import decimal_digits
from hbvsym.proof import standard
from hbvsym.proof.kernel import terms as t
from hbvsym.render import boxes as b
from hbvsym.render.atoms import numeral, symbol
from hbvsym.render.boxes import Role, Row
from hbvsym.render.glossary import is_gamma

RELATIONS = {"=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}

_MOST_ZEROS = 6
_COMMA, _EQUALS = b.Sign(",", Role.COMMA), b.Sign("=", Role.RELATION)
_FACTORIAL, _INFINITY = b.Sign("!"), b.Sign("∞")


class Style(Enum):
    DISPLAY = auto()  # On a line of its own: stacked fractions and large operators.
    INLINE = auto()  # In a sentence or inside a fraction: slashes.
    SCRIPT = auto()  # In an exponent or a limit: slashes and small brackets.
    PLAIN = auto()  # On a terminal: nothing is raised or stacked.


class _Binding(IntEnum):
    """How tightly a row holds together. It is bracketed wherever more is needed."""

    SUM = auto()
    OPEN = auto()  # Ends in an operator such as ∑, which would take in a factor that follows.
    QUOTIENT = auto()  # Ends in a slash and a denominator.
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


_Piece = tuple[Row, _Binding]


def _negated(term: t.Term) -> t.Term | None:
    """What follows the minus sign, if the term is written with one."""
    if isinstance(term, t.Num) and term.value < 0:
        return t.Num(-term.value)
    return term.argument if isinstance(term, t.Neg) else None


def _factors(term: t.Term) -> list[t.Term]:
    if isinstance(term, t.Mul) and term.factors:
        return [factor for part in term.factors for factor in _factors(part)]
    return [term]


def _has_operator(term: t.Term) -> bool:
    return any(isinstance(part, t.Sum | t.Limit | t.Derivative) for part in t.walk(term))


def _adds_fractions(term: t.Term) -> bool:
    """Whether the term is a sum with a fraction in it, or a product that ends in such a sum."""
    last = _factors(term)[-1]
    return isinstance(last, t.Add) and any(isinstance(_negated(x) or x, t.Div) for x in last.terms)


def folded(term: t.Term) -> t.Term:
    """A limit, exponent or argument with its last numerals added up: substitution leaves ``n + 1 - 1``."""
    parts, total, count = [term], Fraction(0), 0
    while parts:
        match parts.pop():
            case t.Add(addends):
                parts += addends
            case t.Num(value):
                total, count = total + value, count + 1
            case t.Neg(t.Num(value)):
                total, count = total - value, count + 1
            case other:
                parts.append(other)
                break
    return term if count < 2 else t.Add((*parts, t.Num(total)) if total else tuple(parts))


def _edge(row: Row, end: int) -> b.Box:
    box = row[end]
    return box.base if isinstance(box, b.Scripts) else box


def _is_word(box: b.Box) -> bool:
    return isinstance(box, b.Letters) and len(box.text) > 1 and not box.upright


@dataclass(frozen=True)
class Layout:
    """Lays terms out. What would be wider than ``room`` em takes a form in which a line can break.

    With ``decimals``, every number whose decimals end is written so; otherwise only where that is shorter.
    The functions named in ``distributions`` have a semicolon between the outcome and the parameters.
    """

    style: Style
    room: float = inf
    decimals: bool = False
    distributions: frozenset[str] = frozenset()

    def row(self, node: t.Term | t.Rel) -> Row:
        if isinstance(node, t.Rel):
            return (*self.row(node.lhs), b.Sign(RELATIONS[node.op], Role.RELATION), *self.row(node.rhs))
        return self._piece(node)[0]

    def _inside(self, style: Style) -> Layout:
        return replace(self, style=style) if style.value > self.style.value else self

    def _group(self, row: Row) -> b.Group:
        largest = {Style.DISPLAY: 4, Style.INLINE: 1}.get(self.style, 0)
        return b.Group(row, min(b.bracket_size(row), largest))

    def _at_least(self, binding: _Binding, piece: _Piece) -> Row:
        return piece[0] if piece[1] >= binding else (self._group(piece[0]),)

    def _bound(self, binding: _Binding, term: t.Term) -> Row:
        return self._at_least(binding, self._piece(term))

    def _fits(self, box: b.Box) -> bool:
        return self.style is not Style.PLAIN and b.width((box,)) <= self.room

    def _piece(self, term: t.Term) -> _Piece:
        match term:
            case t.Num(value) if value < 0:
                return self._piece(-t.Num(-value))
            case t.Num(value):
                return self._number(value)
            case t.Var(name) | t.Named(name):
                return (symbol(name),), _Binding.ATOM
            case t.Add((only,)) | t.Mul((only,)):
                return self._piece(only)
            case t.Add(()) | t.Mul(()):
                return self._piece(t.term(int(isinstance(term, t.Mul))))
            case t.Add((first, *rest)):
                return (*self.row(first), *(box for x in rest for box in self._addend(x))), _Binding.SUM
            case t.Neg(argument):
                return (b.MINUS, *self._bound(_Binding.OPEN, argument)), _Binding.SUM
            case t.Mul():
                return self._product(term)
            case t.Div(numerator, denominator):
                return self._division(numerator, denominator)
            case t.Pow(base, exponent):
                return self._power(self._bound(_Binding.ATOM, base), folded(exponent))
            case t.Exp(argument):
                return self._exponential(argument)
            case t.Log(argument):
                return self._logarithm(argument)
            case t.Binomial(top, bottom):
                inner = self._inside(Style.INLINE if self.style is Style.DISPLAY else Style.SCRIPT)
                if self._fits(
                    stack := b.Stack(inner.row(folded(top)), inner.row(folded(bottom)), binomial=True)
                ):
                    return (stack,), _Binding.ATOM
                return self._applied(b.Letters("binomial", upright=True), top, bottom)
            case t.Call(standard.factorial, (count,)) | t.Rising(t.Num(1), count):
                return (*self._bound(_Binding.ATOM, folded(count)), _FACTORIAL), _Binding.POWER
            case t.Rising(base, count):
                word = b.Letters("rf", upright=True)
                return self._indexed(self._group(self.row(base)), count) or self._applied(word, base, count)
            case t.Call(standard.harmonic, (count,)):
                word = b.Letters("harmonic", upright=True)
                return self._indexed(b.Letters("H"), count) or self._applied(word, count)
            case t.Call(function, (argument,)) if is_gamma(function):
                return self._applied(b.Letters("Γ", upright=True), argument)
            case t.Call(function, arguments):
                separator = b.Sign(";", Role.COMMA) if function.name in self.distributions else _COMMA
                return self._applied(symbol(function.name, function=True), *arguments, first=separator)
            case t.Sum(index, body, lower, upper):
                return self._sum(body, index, lower, upper)
            case t.Limit() if series := standard.as_infinite_sum(term):
                return self._sum(*series, None)
            case t.Limit():
                return self._limit(term)
            case t.Derivative():
                return self._derivative(term)
        raise TypeError(f"{type(term).__name__} has no layout")

    def _number(self, value: Fraction) -> _Piece:
        top, bottom = (str(Decimal(part)) for part in value.as_integer_ratio())
        if value and (ending := decimal_digits(value)):
            digits, power = ending
            magnitude = power + len(digits) - 1
            if power > _MOST_ZEROS or magnitude < -_MOST_ZEROS:
                ten = self._power((b.Digits("10"),), t.term(magnitude))
                if digits == "1":
                    return ten
                if self.decimals or len(digits) < len(top) + len(bottom) - _MOST_ZEROS:
                    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
                    return (*numeral(mantissa), b.DOT, *ten[0]), _Binding.PRODUCT
            text = f"{Decimal(f'{digits}e{power}'):f}"
            if self.decimals or len(text) <= len(top) + len(bottom):
                return numeral(text), _Binding.ATOM
        if bottom == "1":
            return numeral(top), _Binding.ATOM
        return self._quotient((numeral(top), _Binding.ATOM), (numeral(bottom), _Binding.ATOM))

    def _addend(self, term: t.Term) -> Row:
        size = _negated(term)
        sign = b.Sign("+" if size is None else "−", Role.ADDITIVE)
        return (sign, *self._bound(_Binding.OPEN, term if size is None else size))

    def _product(self, product: t.Mul) -> _Piece:
        first, *rest = factors = _factors(product)
        if (size := _negated(first)) is not None:
            return self._piece(-t.Mul((size, *rest)))
        return self._multiplied(list(map(self._piece, factors)), [isinstance(x, t.Call) for x in factors])

    def _multiplied(self, pieces: list[_Piece], calls: list[bool]) -> _Piece:
        *earlier, last = pieces
        rows = [*(self._at_least(_Binding.PRODUCT, x) for x in earlier), self._at_least(_Binding.OPEN, last)]
        row = rows[0]
        for (left, right), beside_a_call in zip(pairwise(rows), pairwise(calls), strict=True):
            row += (self._times(left, right, spaced=any(beside_a_call) or left[-1] == _FACTORIAL), *right)
        return row, _Binding.PRODUCT if last[1] is _Binding.SUM else min(last[1], _Binding.PRODUCT)

    def _times(self, left: Row, right: Row, spaced: bool) -> b.Box:
        """What stands between two factors: a dot wherever they might be read as one number or one name."""
        before, after = _edge(left, -1), _edge(right, 0)
        stacks = [isinstance(box, b.Stack) and not box.binomial for box in (left[-1], right[0])]
        if isinstance(after, b.BigOperator) and self.style is not Style.PLAIN:
            return b.Gap(thin=False, times=True)
        if (
            self.style is Style.PLAIN
            or isinstance(after, b.Digits)
            or (stacks[1] and (stacks[0] or isinstance(left[-1], b.Digits)))
            or _is_word(before)
            or (_is_word(after) and len(right) == 1)
        ):
            return b.DOT
        function = isinstance(after, b.Letters) and after.upright and len(after.text) > 1
        return b.Gap(thin=spaced or function or any(stacks), times=True)

    def _division(self, top: t.Term, bottom: t.Term) -> _Piece:
        """A numerator that is too wide, or that has something tall in it, follows the fraction."""
        inner = self._inside(Style.INLINE)

        def stacks(term: t.Term) -> bool:
            return not _has_operator(term) and self._fits(b.Stack(inner.row(term), ()))

        if self.style is Style.DISPLAY and (_adds_fractions(top) or not stacks(top)) and stacks(bottom):
            *factors, last = top.factors if isinstance(top, t.Mul) and top.factors else (top,)
            if not stacks(t.Mul(tuple(factors))):
                factors, last = [], top
            fraction = self._quotient(inner._piece(t.Mul(tuple(factors))), inner._piece(bottom))
            return self._multiplied([fraction, self._piece(last)], calls=[False, isinstance(last, t.Call)])
        return self._quotient(inner._piece(top), inner._piece(bottom))

    def _quotient(self, top: _Piece, bottom: _Piece) -> _Piece:
        if self.style is Style.DISPLAY and self._fits(stack := b.Stack(top[0], bottom[0])):
            return (stack,), _Binding.POWER
        above, below = self._at_least(_Binding.PRODUCT, top), self._at_least(_Binding.POWER, bottom)
        return (*above, b.Sign("/", Role.SLASH), *below), _Binding.QUOTIENT

    def _power(self, base: Row, exponent: t.Term) -> _Piece:
        *before, last = base
        if isinstance(last, b.Scripts) and not last.above and not before:
            raised = replace(last, above=self._inside(Style.SCRIPT).row(exponent))
        else:
            if isinstance(last, b.Scripts):
                before, last = [], self._group(base)
            raised = b.Scripts(last, (), self._inside(Style.SCRIPT).row(exponent))
        if self._fits(b.Scripts(b.Digits("0"), (), raised.above)):
            return (*before, raised), _Binding.POWER
        return (*base, b.Sign("^"), *self._bound(_Binding.ATOM, exponent)), _Binding.POWER

    def _exponential(self, argument: t.Term) -> _Piece:
        raised = b.Scripts(b.Letters("e", upright=True), (), self._inside(Style.SCRIPT).row(argument))
        if self._fits(raised) and not _has_operator(argument):
            return (raised,), _Binding.POWER
        return self._applied(b.Letters("exp", upright=True), argument)

    def _logarithm(self, argument: t.Term) -> _Piece:
        name, (row, binding) = b.Letters("ln", upright=True), self._piece(argument)
        bare = isinstance(argument, t.Var | t.Named | t.Num) and binding is _Binding.ATOM
        if bare and self.style is not Style.PLAIN:
            return (name, b.Gap(thin=True), *row), _Binding.OPEN
        return (name, self._group(row)), _Binding.POWER

    def _applied(self, name: b.Box, *arguments: t.Term, first: b.Sign = _COMMA) -> _Piece:
        row: Row = ()
        for place, argument in enumerate(arguments):
            row += (*([first if place == 1 else _COMMA] if place else []), *self.row(folded(argument)))
        return (name, self._group(row)), _Binding.ATOM

    def _indexed(self, base: b.Box, index: t.Term) -> _Piece | None:
        """The box with a subscript, if there is room for one."""
        box = b.Scripts(base, self._inside(Style.SCRIPT).row(folded(index)))
        return ((box,), _Binding.ATOM) if self._fits(box) else None

    def _operator(self, text: str, below: Row, above: Row) -> b.BigOperator:
        return b.BigOperator(text, below, above, large=self.style is Style.DISPLAY)

    def _sum(self, body: t.Term, index: t.Var, lower: t.Term, upper: t.Term | None) -> _Piece:
        small = self._inside(Style.SCRIPT)
        start = (*small.row(index), _EQUALS, *small.row(folded(lower)))
        sign = self._operator("∑", start, (_INFINITY,) if upper is None else small.row(folded(upper)))
        if b.width((sign,)) <= self.room:
            return (sign, *self._bound(_Binding.OPEN, body)), _Binding.OPEN
        end = (_INFINITY,) if upper is None else self.row(upper)
        row = (*self.row(body), _COMMA, *self.row(index), _COMMA, *self.row(lower), _COMMA, *end)
        return (b.Letters("sum", upright=True), self._group(row)), _Binding.ATOM

    def _limit(self, limit: t.Limit) -> _Piece:
        small = self._inside(Style.SCRIPT)
        goal: Row = (_INFINITY,) if limit.point is None else small.row(limit.point)
        if limit.point is not None and limit.side != "both":
            *before, last = small._bound(_Binding.ATOM, limit.point)
            goal = (*before, b.Scripts(last, (), (b.Sign("+" if limit.side == "above" else "−"),)))
        sign = self._operator("lim", (*small.row(limit.variable), b.Sign("→", Role.RELATION), *goal), ())
        return (sign, *self._bound(_Binding.OPEN, limit.body)), _Binding.OPEN

    def _derivative(self, derivative: t.Derivative) -> _Piece:
        variable, body, order = derivative.variable, derivative.body, 1
        while isinstance(body, t.Derivative) and body.variable is variable and body.at is variable:
            body, order = body.body, order + 1
        top: Row = (b.Sign("∂"),)
        bottom = self.row(variable)
        if order > 1:
            top, bottom = (self._power(row, t.term(order))[0] for row in (top, bottom))
        sign = self._quotient((top, _Binding.ATOM), ((b.Sign("∂"), *bottom), _Binding.ATOM))
        operand = self._bound(_Binding.ATOM if isinstance(body, t.Div) else _Binding.POWER, body)
        row = (*self._at_least(_Binding.PRODUCT, sign), b.Gap(thin=True), *operand)
        if derivative.at is variable:
            return row, _Binding.OPEN
        place = self._inside(Style.SCRIPT).row(t.Eq(variable, derivative.at))
        bar = b.Scripts(b.Bracket("|", self._group(row).size), place)
        return (*row, bar), _Binding.SUM  # Unbracketed, the bar would seem to cover all that precedes it.
