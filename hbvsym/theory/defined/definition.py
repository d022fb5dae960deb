"""A user's formula for K as a function of the kernel, with the ranges of its parameters."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from itertools import permutations
from typing import Any

from hbvsym._errors import InputError
from hbvsym.models.expressions import Expression
from hbvsym.models.records import MODELS, BuiltIn
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import harmonic
from hbvsym.syntax import read_assumptions, read_term
from hbvsym.syntax.functions import BY_SPELLING
from hbvsym.syntax.vocabulary import Vocabulary
from hbvsym.theory.notation import n, p, r
from hbvsym.theory.vocabulary import PAPER

LONGEST_NAME = 200
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_TAKEN = {
    *"ABDGJKUVWY",
    *BY_SPELLING,
    "sum",
    "Sum",
    "limit",
    "Limit",
    "lim",
    "diff",
    "Derivative",
    "Piecewise",
}
"""The notation's own functions, and those of the lemmas that a model's proofs cite."""

_OPERATIONS = {t.Add: "+", t.Mul: "*", t.Div: "/", t.Pow: "^", t.Exp: "exp", t.Log: "log"}
_OPERATIONS |= {t.Binomial: "binomial", t.Rising: "rf"}


@dataclass(frozen=True)
class ModelDefinition:
    """``name`` is free text. The ``function`` of n, p, r and the parameters has a name that parses."""

    name: str
    function: t.Function
    assumptions: tuple[t.Formula, ...]

    @property
    def call(self) -> t.Call:
        return self.function(*self.function.parameters)

    @property
    def parameters(self) -> tuple[t.Var, ...]:
        return self.function.parameters[3:]

    @property
    def hypotheses(self) -> tuple[t.Formula, ...]:
        return tuple(dict.fromkeys([*PAPER.domain_of([n, p, r]), *self.assumptions]))

    def bounds(self, x: t.Var) -> list[tuple[t.Rel, str, Fraction]]:
        """Each assumption that compares x with a number: itself, its sign with x on the left, the number."""
        found = []
        for formula in self.assumptions:
            match formula:
                case t.Rel(lhs, op, rhs) if lhs is x and (number := _number(rhs)) is not None:
                    found.append((formula, op, number))
                case t.Rel(lhs, op, rhs) if rhs is x and (number := _number(lhs)) is not None:
                    found.append((formula, op.translate(str.maketrans("<>", "><")), number))
        return found


def _number(term: t.Term) -> Fraction | None:
    match term:
        case t.Num(value):
            return value
        case t.Neg(t.Num(value)):
            return -value
    return None


def read_definition(formula: Any, assume: Any, name: Any, words: Vocabulary = PAPER) -> ModelDefinition:
    """Raises ``InputError`` for what cannot be read, and for letters that can only be mistakes."""
    if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
        raise InputError(f"name = {name!r:.60}: give one line of text, of up to {LONGEST_NAME} characters")
    body = read_term(formula, words, "formula for K")
    assumed = read_assumptions(assume, PAPER, about=formula)
    for index in body.free.intersection(PAPER.indices):
        raise InputError(f"{index.name} stands outside its sum in K; for a parameter, take another letter")
    for each in assumed:
        for stray in sorted(each.free - body.free - {n, p, r}, key=spell):
            raise InputError(f"the assumption {spell(each)} is about {stray.name}, which K does not use")
    parameters = sorted(body.free - {n, p, r}, key=spell)
    symbol = _symbol(name.strip())
    symbol = "Model" if symbol in (*"npqrij", *(x.name for x in parameters)) else symbol
    function = t.Function(symbol, (n, p, r, *parameters), _without_models(body, words))
    definition = ModelDefinition(name.strip(), function, assumed)
    for x in parameters:
        for (one, below, low), (other, above, high) in permutations(definition.bounds(x), 2):
            if (
                below[0] == ">"
                and above[0] == "<"
                and (low > high or (low == high and len(below + above) < 4))
            ):
                raise InputError(f"the assumptions {spell(one)} and {spell(other)} are contradictory")
    return definition


def _symbol(name: str) -> str:
    if _IDENTIFIER.fullmatch(name) and name not in _TAKEN:
        return name
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    joined = "".join(word[:1].upper() + word[1:] for word in re.split("[- ]", plain))
    return joined if _IDENTIFIER.fullmatch(joined) and joined not in _TAKEN else "Model"


def _without_models(node: t.N, words: Vocabulary) -> t.N:
    """Built-in models are written out, so that a user's may have the name of one that it is made from."""
    if isinstance(node, t.Call) and node.function in words.functions and node.function not in PAPER.functions:
        return _without_models(node.unfolded, words)  # type: ignore[return-value]
    return node.map(lambda part: _without_models(part, words))


@cache
def built_in() -> tuple[ModelDefinition, ...]:
    """The built-in models, read from their records as a user's would be."""
    records = (kind.family for kind in MODELS.values())
    return tuple(read_definition(x.definition, x.assume, x.name) for x in records if isinstance(x, BuiltIn))


def in_scope(definitions: Sequence[ModelDefinition]) -> dict[str, ModelDefinition]:
    """The built-in models and these, by the names that a text calls them. A user's hides a built-in one."""
    own: dict[str, ModelDefinition] = {}
    for each in definitions:
        if own.setdefault(each.function.name, each) != each:
            raise InputError(f"two different models are called {each.function.name}: rename one")
    return {each.function.name: each for each in built_in()} | own


def vocabulary_with(definitions: Sequence[ModelDefinition] = ()) -> Vocabulary:
    """The paper's vocabulary, in which the built-in models and these can be named."""
    functions = [each.function for each in in_scope(definitions).values()]
    return replace(PAPER, functions=(*PAPER.functions, *functions))


def assumptions_of(definitions: Sequence[ModelDefinition], nodes: Sequence[t.Node]) -> list[t.Formula]:
    """What each model that the nodes call assumes, at the arguments of that call.

    One about the variable of a sum or a limit around the call can be no hypothesis, and is refused.
    """
    known = {each.function: each for each in in_scope(definitions).values()}

    def assumed(node: t.Node) -> list[t.Formula]:
        found = [formula for child in node.children for formula in assumed(child)]
        if isinstance(node, t.Call) and node.function in known:
            arguments = dict(zip(node.function.parameters, node.arguments, strict=True))
            found += [t.substitute(formula, arguments) for formula in known[node.function].assumptions]
        if isinstance(node, t.Derivative):
            return [t.substitute(formula, {node.variable: node.at}) for formula in found]
        for formula in found:
            if isinstance(node, t.Binder) and node.variable in formula.free:
                raise InputError(
                    f"a model assumes {spell(formula)}, which cannot be assumed while a sum or a limit "
                    f"varies {node.variable.name}: write its formula out instead"
                )
        return found

    return list(dict.fromkeys(formula for node in nodes for formula in assumed(node)))


def written_out(node: t.N) -> t.N:
    """The node with the paper's K and B replaced by their definitions."""
    if isinstance(node, t.Call) and node.function in PAPER.functions:
        return written_out(node.unfolded)  # type: ignore[return-value]
    return node.map(written_out)


def as_data(node: t.Node) -> Expression:
    """A term or a condition as plain data. Raises ``ValueError`` for a limit or a derivative."""
    match node:
        case t.Num(value):
            return value
        case t.Var(name):
            return name
        case t.Named(_, value):
            return as_data(value)
        case t.Call(function, (count,)) if function is harmonic:
            return "harmonic", as_data(count)
        case t.Call():
            return as_data(node.unfolded)
        case t.Neg(argument):
            return "-", Fraction(0), as_data(argument)
        case t.Sum(index, body, lower, upper):
            return "sum", as_data(body), index.name, as_data(lower), as_data(upper)
        case t.Rel(lhs, op, rhs):
            return op, as_data(lhs), as_data(rhs)
        case t.Whole(argument):
            return "whole", as_data(argument)
    if type(node) not in _OPERATIONS:
        raise ValueError(f"{spell(node)} is not plain data")
    operation, parts = _OPERATIONS[type(node)], [as_data(child) for child in node.children]
    if isinstance(node, t.Add | t.Mul):
        return reduce(lambda a, b: (operation, a, b), parts or [Fraction(isinstance(node, t.Mul))])
    return operation, *parts
