"""Terms and formulas as one line of plain text, in the notation that users type."""

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import as_infinite_sum

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def spell(node: t.Node) -> str:
    return _spell(node)[0]


def _bracketed(node: t.Node, binding: int) -> str:
    text, strength = _spell(node)
    return text if strength >= binding else f"({text})"


def _call(name: str, *arguments: t.Node) -> tuple[str, int]:
    return f"{name}({', '.join(map(spell, arguments))})", _ATOM


def _spell(node: t.Node) -> tuple[str, int]:
    match node:
        case t.Num(value):
            return str(value), _SUM if value < 0 else _ATOM if value.denominator == 1 else _PRODUCT
        case t.Var(name) | t.Named(name):
            return name, _ATOM
        case t.Add((first, *rest)):
            signed = (
                f" - {_bracketed(x.argument, _PRODUCT)}"
                if isinstance(x, t.Neg)
                else f" + {_bracketed(x, _PRODUCT)}"
                for x in rest
            )
            return spell(first) + "".join(signed), _SUM
        case t.Neg(argument):
            return f"-{_bracketed(argument, _PRODUCT)}", _SUM
        case t.Mul((first, *rest)):
            return "*".join([_bracketed(first, _PRODUCT), *(_bracketed(x, _POWER) for x in rest)]), _PRODUCT
        case t.Add(()) | t.Mul(()):
            return str(int(isinstance(node, t.Mul))), _ATOM
        case t.Div(numerator, denominator):
            return f"{_bracketed(numerator, _PRODUCT)}/{_bracketed(denominator, _POWER)}", _PRODUCT
        case t.Pow(base, exponent):
            return f"{_bracketed(base, _ATOM)}^{_bracketed(exponent, _ATOM)}", _POWER
        case t.Call(function, ()):
            return function.name, _ATOM
        case t.Call(function, arguments):
            return _call(function.name, *arguments)
        case t.Sum(index, body, lower, upper):
            return _call("sum", body, index, lower, upper)
        case t.Derivative(variable, body, at):
            return _call("diff", body, variable if at is variable else t.Eq(variable, at))
        case t.Limit() if series := as_infinite_sum(node):
            return f"sum({', '.join(map(spell, series))}, oo)", _ATOM
        case t.Limit(variable, body, side, point):
            goal = "oo" if point is None else spell(point) + {"above": "+", "below": "-"}.get(side, "")
            return f"limit({spell(body)}, {variable.name}, {goal})", _ATOM
        case t.Rising(base, count):
            return _call("rf", base, count)
        case t.Iterate(variable, body, start, times):
            return f"iterate({variable.name} -> {spell(body)}, {spell(start)}, {spell(times)})", _ATOM
        case t.Rel(lhs, op, rhs):
            return f"{spell(lhs)} {op} {spell(rhs)}", _SUM
        case t.Whole(argument) | t.Defined(argument):
            return f"{spell(argument)} is {type(node).__name__.lower()}", _SUM
        case t.ForAll(variable, t.Implies(guards, conclusion)):
            such = f" such that {' and '.join(map(spell, guards))}" if guards else ""
            return f"{spell(conclusion)} for every {variable.name}{such}", _SUM
    return _call(type(node).__name__.lower(), *node.children)
