"""Terms and propositions in Coq's notation. What variables and functions are called is left to subclasses."""

from __future__ import annotations

from abc import ABC, abstractmethod

from hbvsym.proof.kernel import terms as t
from hbvsym.render.coq.propositions import Conjunction, Every, Near, Proposition, Way

ATOM, CALL, POWER, PRODUCT, SUM = 0, 10, 30, 40, 50  # Coq's levels.
Written = tuple[str, int]
RELATIONS = {"=": "Equal", "!=": "Unequal", "<": "Less", "<=": "AtMost", ">": "Greater", ">=": "AtLeast"}
_FUNCTIONS = {t.Exp: "exp", t.Log: "ln", t.Binomial: "binomial", t.Rising: "rising"}


class CoqNotation(ABC):
    real = "R"

    @abstractmethod
    def name(self, named: t.Var | t.Function) -> str: ...

    def term(self, term: t.Term, level: int = ATOM) -> str:
        text, own = self.written(term)
        return text if own <= level else f"({text})"

    def function(self, variable: t.Var, body: t.Term) -> str:
        return f"(fun {self.name(variable)} => {self.term(body, SUM)})"

    def way(self, way: Way) -> str:
        return f"({way.side.title()} {self.term(way.point)})" if way.point else way.side.title()

    def written(self, term: t.Term) -> Written:
        match term:
            case t.Num(value):
                return str(value).replace("/", " / "), SUM if value < 0 else ATOM if value == int(
                    value
                ) else PRODUCT
            case t.Var():
                return self.name(term), ATOM
            case t.Named(_, value):
                return self.written(value)
            case t.Add((first, *rest)):
                signed = (
                    f" - {self.term(x.argument, PRODUCT)}"
                    if isinstance(x, t.Neg)
                    else f" + {self.term(x, PRODUCT)}"
                    for x in rest
                )
                return self.term(first, SUM) + "".join(signed), SUM
            case t.Neg(argument):  # Coq would read "- 0" as the numeral 0.
                text = self.term(argument, CALL)
                return "- (0)" if text == "0" else f"- {text}", SUM
            case t.Mul((first, *rest)):
                return " * ".join([self.term(first, PRODUCT), *(self.term(x, POWER) for x in rest)]), PRODUCT
            case t.Add() | t.Mul():
                return str(int(isinstance(term, t.Mul))), ATOM
            case t.Div(numerator, denominator):
                return f"{self.term(numerator, PRODUCT)} / {self.term(denominator, POWER)}", PRODUCT
            case t.Pow(base, exponent):
                return f"{self.term(base, CALL)} ** {self.term(exponent, CALL)}", POWER
            case t.Sum(index, body, lower, upper):
                return f"sum {self.term(lower)} {self.term(upper)} {self.function(index, body)}", CALL
            case t.Iterate(variable, body, start, times):
                return f"iterate {self.function(variable, body)} {self.term(start)} {self.term(times)}", CALL
            case t.Limit():
                return f"limit {self._operands(term)}", CALL
            case t.Derivative():
                return f"derivative {self._operands(term)}", CALL
        return " ".join([self.head(term), *map(self.term, operands(term))]), CALL

    def head(self, term: t.Term) -> str:
        """The function that a term without a binder applies to its ``operands``."""
        if isinstance(term, t.Call):
            return self.name(term.function)
        return "power" if isinstance(term, t.Pow) else _FUNCTIONS[type(term)]

    def _operands(self, term: t.Limit | t.Derivative) -> str:
        function = self.function(term.variable, term.body)
        if isinstance(term, t.Derivative):
            return f"{function} {self.term(term.at)}"
        return f"{self.way(Way(term.side, term.point))} {function}"

    def proposition(self, proposition: Proposition) -> str:
        """Text that needs no bracket beside ``->`` or ``/\\``."""
        match proposition:
            case t.Rel(lhs, op, rhs):
                return f"{self.term(lhs, SUM)} {op.replace('!=', '<>')} {self.term(rhs, SUM)}"
            case t.Whole(argument):
                return f"whole {self.term(argument)}"
            case t.Defined(t.Pow(base, exponent)):
                return f"power_defined {self.term(base)} {self.term(exponent)}"
            case t.Defined(t.Limit() as limit):
                return f"converges {self._operands(limit)}"
            case t.Defined(t.Derivative() as derivative):
                return f"differentiable {self._operands(derivative)}"
            case Conjunction(parts):
                text = " /\\ ".join(map(self.proposition, parts)) or "True"
                return f"({text})" if len(parts) > 1 else text
            case Every(variable, guards, body):
                chain = " -> ".join(map(self.proposition, (*guards, body)))
                return f"(forall {self.name(variable)} : {self.real}, {chain})"
            case Near(way, variable, body):
                return f"near {self.way(way)} (fun {self.name(variable)} => {self.proposition(body)})"
        raise TypeError(f"{proposition!r} is not a proposition")


def operands(term: t.Term) -> list[t.Term]:
    return [child for child in term.children if isinstance(child, t.Term)]
