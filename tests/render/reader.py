"""Reads printed formulas back as a mathematician would, and refuses those that could be read in two ways."""

import re
from fractions import Fraction

from hbvsym.proof.kernel import terms as t
from hbvsym.theory.notation import B, q

_TOKEN = re.compile(r"\d+(?:\.\d+)?|\\[a-z]+|binomial|exp|ln|sum|\.\.|\S")
_SAME = {"−": "-", "·": "*", "×": "*", r"\cdot": "*", r"\times": "*", r"\wedge": "^", "∑": r"\sum", ";": ","}
_SAME |= {r"\ln": "ln", r"\exp": "exp"}
_FUNCTIONS = {"B": B, "binomial": t.Binomial, "exp": t.Exp, "ln": t.Log, "sum": t.summation}
_ENDS = {"+", "-", ")", "}", "]", ",", "..", "=", ""}


def read(printed):
    """The term that a line of TeX or of terminal text stands for."""
    printed = re.sub(r"(?<=\d)\\?[, ](?=\d)", "", printed)
    printed = re.sub(r"\\(?:[bB]igg?[lr]|left|right|allowbreak|[,* ])", " ", printed)
    printed = re.sub(r"\\mathrm\{(\w+)\}", r" \1", printed)
    reader = _Reader([_SAME.get(token, token) for token in _TOKEN.findall(printed)])
    term = reader.sum()
    assert not reader.tokens, printed
    return term


class _Reader:
    def __init__(self, tokens):
        self.tokens = tokens

    @property
    def next(self):
        return self.tokens[0] if self.tokens else ""

    def take(self, *wanted):
        return self.next in wanted and self.tokens.pop(0)

    def until(self, closing):
        term = self.sum()
        assert self.take(closing), self.tokens
        return term

    def braced(self):
        assert self.take("{")
        return self.until("}")

    def sum(self):
        total = -self.product() if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            total = total + self.product() if sign == "+" else total - self.product()
        return total

    def product(self):
        numeral, product = self.next[0].isdigit(), self.power()
        while self.next not in _ENDS:
            if self.take("/"):
                product /= self.power()
                assert self.next in _ENDS, "a/bc might be (a/b)c or a/(bc)"
            elif not self.take("*"):
                assert not self.next[0].isdigit(), "a numeral after a factor needs a dot"
                assert not (numeral and isinstance(product, t.Num) and self.next == r"\frac"), (
                    "a mixed number"
                )
                product *= self.power()
            else:
                product *= self.power()
        return product

    def power(self):
        if self.take("e"):
            assert self.take("^")
            base = t.Exp(self.braced())
        else:
            fraction, base = self.next == r"\frac", self.atom()
            if self.take("^"):
                assert not fraction, "the exponent might be the numerator's"
                base **= self.braced() if self.next == "{" else self.atom()
        assert self.next != "^", "a^b^c might be read in two ways"
        return base

    def atom(self):
        token = self.tokens.pop(0)
        if token in "({":
            return self.until(")" if token == "(" else "}")
        if token in (r"\frac", r"\binom"):
            return (t.Div if token == r"\frac" else t.Binomial)(self.braced(), self.braced())
        if token == r"\sum":
            return self.summation()
        if token == "ln" and self.next != "(":
            logarithm = t.Log(self.atom())
            assert self.next in _ENDS, "ln x y might be ln(xy)"
            return logarithm
        if token in _FUNCTIONS:
            assert self.take("(")
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            assert self.take(")")
            return _FUNCTIONS[token](*arguments)
        return t.Num(Fraction(token)) if token[0].isdigit() else q if token == "q" else t.Var(token)

    def summation(self):
        plain = self.take("[")
        assert plain or (self.take("_") and self.take("{"))
        index, lower = self.until("="), self.until(".." if plain else "}")
        upper = self.until("]") if plain else self.take("^") and self.braced()
        return t.Sum(index, self.product(), lower, upper)
