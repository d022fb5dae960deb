"""The grammar, by recursive descent.

formulas = relation {("and" | ",") relation}
relation = sum (comparison sum {comparison sum} | "is" "whole")
sum      = signed {("+" | "-") signed}
signed   = ("+" | "-") signed | product
product  = power {("*" | "/") factor | power}
factor   = ("+" | "-") factor | power
power    = primary ["^" factor]
primary  = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import gcd
from typing import TypeVar

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.sizes import MOST_CHARACTERS, MOST_DEPTH, TooLarge, measure
from hbvsym.syntax.tokens import Mistake, Token, tokens
from hbvsym.syntax.vocabulary import Vocabulary

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FUNCTIONS: dict[str, tuple[str, Callable[..., t.Term]]] = {
    "binomial": ("n, i", t.Binomial),
    "sum": ("term, i, from, to", t.summation),
    "exp": ("x", t.Exp),
    "log": ("x", t.Log),
    "ln": ("x", t.Log),
    "sqrt": ("x", lambda x: x ** Fraction(1, 2)),
}
_SHOWN_AROUND_A_MISTAKE = 25

Result = TypeVar("Result")


class Parser:
    """Reads one text, once. ``what`` names the text in an ``InputError``."""

    def __init__(self, text: str, vocabulary: Vocabulary, what: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise InputError(
                f"the {what} is too long: {len(text)} characters, and the limit is {MOST_CHARACTERS}"
            )
        self._text, self._what = text, what
        self._vocabulary = vocabulary
        self._names = {x.name: x for x in vocabulary.abbreviations}
        defined = {f.name: (", ".join(x.name for x in f.parameters), f) for f in vocabulary.functions}
        self._functions: dict[str, tuple[str, Callable[..., t.Term]]] = {**defined, **_FUNCTIONS}
        self._tokens: list[Token] = []
        self._place = self._depth = 0

    def whole_term(self) -> t.Term:
        return self._all(self._sum)

    def formulas(self) -> tuple[t.Formula, ...]:
        return self._all(self._formulas)

    def _all(self, rule: Callable[[], Result]) -> Result:
        try:
            self._tokens = tokens(
                self._text, tuple(self._functions), {*self._names, *(x.name for x in self._vocabulary.domain)}
            )
            result = rule()
            if self._next.kind != "end":
                raise self._expected("an operator or the end")
        except Mistake as mistake:
            place = mistake.column - 1
            before = self._text[max(0, place - _SHOWN_AROUND_A_MISTAKE) : place]
            after = self._text[place : place + _SHOWN_AROUND_A_MISTAKE]
            where = f"{self._what}, column {mistake.column}"
            raise InputError(f"{where}: {mistake}; at {f'{before}>>>{after}'!r}") from None
        return result

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    def _take(self, *signs: str) -> str | None:
        token = self._next
        if token.kind != "sign" or token.text not in signs:
            return None
        self._place += 1
        return token.text

    def _expected(self, wanted: str) -> Mistake:
        found = "the end" if self._next.kind == "end" else repr(self._next.text[:20])
        return Mistake(self._next.column, f"expected {wanted}, found {found}")

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise Mistake(self._next.column, f"this is nested too deeply: the limit is {MOST_DEPTH} levels")
        yield
        self._depth -= 1

    def _measured(self, term: t.Term, start: Token) -> t.Term:
        try:
            measure(term)
        except TooLarge as error:
            raise Mistake(start.column, str(error)) from None
        return term

    def _formulas(self) -> tuple[t.Formula, ...]:
        found = list(self._relation())
        while self._take("and", ","):
            found += self._relation()
        return tuple(found)

    def _relation(self) -> Iterator[t.Formula]:
        left = self._sum()
        if self._take("is"):
            if not self._take("whole"):
                raise self._expected("'whole'")
            yield t.Whole(left)
            return
        if self._next.text not in _COMPARISONS:
            raise self._expected(f"an operator or a comparison ({' '.join(_COMPARISONS)})")
        while op := self._take(*_COMPARISONS):
            right = self._sum()
            yield t.Rel(left, op, right)
            left = right

    def _sum(self) -> t.Term:
        start = self._next
        first = self._signed(self._product)
        summands = list(first.terms) if isinstance(first, t.Add) else [first]
        while sign := self._take("+", "-"):
            summand = self._signed(self._product)
            summands.append(summand if sign == "+" else -summand)
        return self._measured(t.Add(tuple(summands)) if len(summands) > 1 else first, start)

    def _signed(self, rule: Callable[[], t.Term]) -> t.Term:
        if not (sign := self._take("+", "-")):
            return rule()
        with self._deeper():
            term = self._signed(rule)
        return term if sign == "+" else -term

    def _product(self) -> t.Term:
        start, term, op = self._next, self._power(), None
        while True:
            before, op = op, self._take("*", "/")
            if op == "/":
                term = self._measured(_quotient(term, self._signed(self._power)), start)
            elif op == "*":
                term = term * self._signed(self._power)
            elif self._implies_a_product(after_division=before == "/"):
                term = term * self._power()
            else:
                return self._measured(term, start)

    def _implies_a_product(self, *, after_division: bool) -> bool:
        last, token = self._tokens[self._place - 1], self._next
        if token.kind in ("sign", "end") and token.text not in _BRACKETS:
            return False
        if after_division and not token.spaced:
            raise Mistake(token.column, "a/bc can be read in two ways: write a/(b*c) or a/b*c")
        if token.kind == "number" and last.kind == "number":
            raise self._expected("an operator between two numbers")
        attached = last.kind == "name" and not token.spaced
        if token.kind == "number" and attached and self._tokens[self._place + 1].text != "^":
            name, number = last.text, token.text[:20]
            raise Mistake(token.column, f"write {name}*{number}, {name}^{number} or {name}_{number}")
        return True

    def _power(self) -> t.Term:
        start, base = self._next, self._primary()
        if not self._take("^"):
            return base
        with self._deeper():
            return self._measured(base ** self._signed(self._power), start)

    def _primary(self) -> t.Term:
        token = self._next
        if token.text in _BRACKETS:
            return self._bracketed(several=False)[0]
        if token.kind in ("sign", "end"):
            raise self._expected("a number, a letter or a bracket")
        self._place += 1
        if token.kind == "function":
            return self._measured(self._call(token), token)
        return (
            t.Num(token.value) if token.kind == "number" else self._names.get(token.text, t.Var(token.text))
        )

    def _bracketed(self, *, several: bool) -> list[t.Term]:
        opening = self._next
        self._place += 1
        with self._deeper():
            terms = [self._sum()]
            while several and self._take(","):
                terms.append(self._sum())
        if not self._take(closing := _BRACKETS[opening.text]):
            hint = "; only K, B, binomial and sum take several arguments" if self._next.text == "," else ""
            mistake = self._expected(f"'{closing}' to close column {opening.column}")
            raise Mistake(mistake.column, f"{mistake}{hint}")
        return terms

    def _call(self, name: Token) -> t.Term:
        parameters, function = self._functions[name.text]
        arguments = self._bracketed(several=True) if self._next.text in _BRACKETS else []
        if len(arguments) != len(parameters.split()):
            raise Mistake(name.column, f"{name.text} is written {name.text}({parameters})")
        if function is t.summation:
            _, index, lower, upper = arguments
            if not isinstance(index, t.Var) or any(index in x.free for x in self._names.values()):
                raise Mistake(name.column, "the index of a sum is its second argument: a letter such as i")
            if index in lower.free | upper.free:
                raise Mistake(
                    name.column, f"{index.name} is both the index of this sum and part of its limits"
                )
        return function(*arguments)


def _quotient(top: t.Term, bottom: t.Term) -> t.Term:
    """A fraction in lowest terms is one number, as it is when it is written as a decimal."""
    if isinstance(top, t.Num) and isinstance(bottom, t.Num):
        above, below = top.value, bottom.value
        if above.denominator == below.denominator == 1 < below and gcd(int(above), int(below)) == 1:
            return t.Num(above / below)
    return top / bottom
