"""The grammar, by recursive descent.

formulas = relation {("and" | ",") relation}
relation = sum (comparison sum {comparison sum} | "is" "whole")
sum      = signed {("+" | "-") signed}
signed   = ("+" | "-") signed | product
product  = power {("*" | "/") factor | power}
factor   = ("+" | "-") factor | power
power    = primary ["!"] ["^" factor]
primary  = number | name | function "(" sum {"," sum} ")" | "(" sum ")" | binder
binder   = sum(term, i, from, to | oo) | sum(term, (i, from, to), ...) | limit(term, x, to ["+" | "-"] | oo)
         | diff(term, x [= at] [, order])
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from math import gcd
from typing import TypeVar

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import factorial, infinite_sum
from hbvsym.syntax.functions import BY_SPELLING, at_minus_infinity, beyond_proof
from hbvsym.syntax.sizes import MOST_CHARACTERS, MOST_DEPTH, TooLarge, measure
from hbvsym.syntax.tokens import Lexicon, Mistake, Token, has_several_arguments, tokens
from hbvsym.syntax.vocabulary import Vocabulary

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_BINDERS = {"sum": "term, i, from, to", "limit": "term, x, to", "diff": "term, x"}
_BINDER_SPELLINGS = {"Sum": "sum", "Limit": "limit", "lim": "limit", "Derivative": "diff"}
_GLUED = ("binomial", "sum", "exp", "log", "ln", "sqrt")  # As in a·log(x), written alog(x).
_MOST_DERIVATIVES = 10
_SHOWN_AROUND_A_MISTAKE = 25

Result = TypeVar("Result")


class Parser:
    """Reads one text, once. ``what`` names the text in an ``InputError``."""

    def __init__(self, text: str, vocabulary: Vocabulary, what: str, computing: bool = False) -> None:
        if len(text) > MOST_CHARACTERS:
            raise InputError(
                f"the {what} is too long: {len(text)} characters, and the limit is {MOST_CHARACTERS}"
            )
        self._text, self._what = text, what
        self._computing = computing
        self._names = {x.name: x for x in vocabulary.abbreviations}
        self._defined = {f.name: f for f in vocabulary.functions}
        self._lexicon = Lexicon(
            (*self._defined, *BY_SPELLING, *_BINDERS, *_BINDER_SPELLINGS, "Piecewise"),
            frozenset((*self._defined, *_GLUED)),
            frozenset((*self._names, *(x.name for x in vocabulary.domain))),
        )
        self._tokens: list[Token] = []
        self._place = self._depth = self._sided = 0

    def whole_term(self) -> t.Term:
        return self._all(self._sum)

    def formulas(self) -> tuple[t.Formula, ...]:
        return self._all(self._formulas)

    def _all(self, rule: Callable[[], Result]) -> Result:
        try:
            self._tokens = tokens(self._text, self._lexicon)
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
            if self._sided and self._next.text in _BRACKETS.values() and self._depth == self._sided:
                self._place -= 1  # The sign gives the side of a limit.
                break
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
        if self._take("!"):
            if self._next.text == "!":
                raise Mistake(self._next.column, "double factorials are not known; for (n!)! use brackets")
            base = self._measured(factorial(base), start)
        if not self._take("^"):
            return base
        with self._deeper():
            return self._measured(base ** self._signed(self._power), start)

    def _primary(self) -> t.Term:
        token = self._next
        if token.text in _BRACKETS:
            with self._brackets():
                return self._sum()
        if token.text == "oo":
            raise Mistake(token.column, "infinity can only be the upper end of a sum, or where a limit goes")
        if token.kind in ("sign", "end"):
            raise self._expected("a number, a letter or a bracket")
        self._place += 1
        if token.kind == "function":
            return self._measured(self._call(token), token)
        if token.kind == "name":
            self._refuse_a_call(token)
        return (
            t.Num(token.value) if token.kind == "number" else self._names.get(token.text, t.Var(token.text))
        )

    @contextmanager
    def _brackets(self) -> Iterator[None]:
        opening = self._next
        self._place += 1
        with self._deeper():
            yield
        if not self._take(closing := _BRACKETS[opening.text]):
            raise self._expected(f"'{closing}' to close column {opening.column}")

    def _refuse_a_call(self, name: Token) -> None:
        """``a(1 - p)`` is a product, but nobody means one by ``f(x)`` or ``f(x, y)``."""
        if self._next.text != "(" or self._next.spaced:
            return
        lone = [token.text for token in self._tokens[self._place + 2 : self._place + 3]] == [")"]
        if has_several_arguments(self._text, self._next.column) or (
            lone and name.text not in self._lexicon.letters
        ):
            raise Mistake(
                name.column, f"{name.text} is not a known function; write a product as {name.text}*(...)"
            )

    def _call(self, name: Token) -> t.Term:
        function: Callable[..., t.Term] | None
        if name.text in self._defined:
            function = defined = self._defined[name.text]
            parameters = ", ".join(x.name for x in defined.parameters)
        elif row := BY_SPELLING.get(name.text):
            function, parameters = row.builder(self._computing), row.parameters
        elif name.text == "Piecewise":
            raise Mistake(name.column, "Piecewise cannot be typed; compile takes it as a SymPy expression")
        else:
            return self._binder(name)
        if function is None:
            raise Mistake(name.column, beyond_proof(name.text))
        arguments = []
        if parameters and self._next.text in _BRACKETS:
            with self._brackets():
                arguments.append(self._sum())
                while self._take(","):
                    arguments.append(self._sum())
        if name.text.lower() in ("min", "max") and len(arguments) > 2:
            return reduce(function, arguments)
        if len(arguments) != len(parameters.split()):
            raise Mistake(name.column, f"{name.text} is written {name.text}({parameters})")
        return function(*arguments)

    def _binder(self, name: Token) -> t.Term:
        kind = _BINDER_SPELLINGS.get(name.text, name.text)
        usage = Mistake(name.column, f"{name.text} is written {name.text}({_BINDERS[kind]})")

        def comma() -> None:
            if not self._take(","):
                raise usage if self._next.text in _BRACKETS.values() else self._expected("','")

        if self._next.text not in _BRACKETS:
            raise usage
        with self._brackets():
            body = self._sum()
            comma()
            term = {"sum": self._ranges, "limit": self._limit, "diff": self._derivative}[kind](
                name, body, comma
            )
            if self._next.text == ",":
                raise usage
        return term

    def _variable(self, name: Token, role: str) -> t.Var:
        if not isinstance(variable := self._sum(), t.Var):
            raise Mistake(name.column, f"{role} is its second argument: a letter that is no abbreviation")
        return variable

    def _ranges(self, name: Token, body: t.Term, comma: Callable[[], None]) -> t.Term:
        if self._next.text not in _BRACKETS or not has_several_arguments(self._text, self._next.column):
            return self._range(name, body, comma)
        while True:
            with self._brackets():
                body = self._range(name, body, comma)
            if not self._take(","):
                return body
            if self._next.text not in _BRACKETS:
                raise self._expected("another (index, from, to)")

    def _range(self, name: Token, body: t.Term, comma: Callable[[], None]) -> t.Term:
        index = self._variable(name, "the index of a sum")
        if any(index in x.free for x in self._names.values()):
            raise Mistake(name.column, f"{index.name} cannot be the index of a sum: take a letter such as i")
        comma()
        lower = self._sum()
        comma()
        upper = None if self._infinity("+") else self._sum()
        if index in lower.free or (upper is not None and index in upper.free):
            raise Mistake(name.column, f"{index.name} is both the index of this sum and part of its limits")
        return infinite_sum(body, index, lower) if upper is None else t.summation(body, index, lower, upper)

    def _infinity(self, sign: str) -> bool:
        start = self._place
        if (self._take(sign) or sign == "+") and self._take("oo"):
            return True
        self._place = start
        return False

    def _limit(self, name: Token, body: t.Term, comma: Callable[[], None]) -> t.Term:
        x = self._variable(name, "the variable of a limit")
        comma()
        if self._infinity("+"):
            return t.Limit(x, body, "infinity", None)
        if self._infinity("-"):
            return at_minus_infinity(body, x)
        outer, self._sided = self._sided, self._depth
        point = self._sum()
        self._sided = outer
        if x in point.free:
            raise Mistake(name.column, f"{x.name} is both the variable of this limit and part of its point")
        return t.Limit(x, body, {"+": "above", "-": "below", None: "both"}[self._take("+", "-")], point)

    def _derivative(self, name: Token, body: t.Term, _: Callable[[], None]) -> t.Term:
        variables = [self._variable(name, "the variable of a derivative")]
        if self._take("="):
            return t.Derivative(variables[0], body, self._sum())
        while self._take(","):
            further = self._sum()
            if isinstance(further, t.Var):
                variables.append(further)
            elif isinstance(further, t.Num) and further.value in range(1, _MOST_DERIVATIVES + 1):
                variables += variables[-1:] * (int(further.value) - 1)
            else:
                raise Mistake(
                    name.column, f"the order of a derivative is a number from 1 to {_MOST_DERIVATIVES}"
                )
        return reduce(lambda inner, x: t.Derivative(x, inner, x), variables, body)


def _quotient(top: t.Term, bottom: t.Term) -> t.Term:
    """A fraction in lowest terms is one number, as it is when it is written as a decimal."""
    if isinstance(top, t.Num) and isinstance(bottom, t.Num):
        above, below = top.value, bottom.value
        if above.denominator == below.denominator == 1 < below and gcd(int(above), int(below)) == 1:
            return t.Num(above / below)
    return top / bottom
