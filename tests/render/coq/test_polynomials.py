"""The fitted polynomials in the kernel for K are as close as the manual says, over their whole range."""

import ast
import inspect
from pathlib import Path

import jinja2
import sympy

from hbvsym.numeric.generated import needles
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory import numerics
from tests.render.coq.running import complaint_about

w, t = sympy.symbols("w t")
BOUNDS = {"T_bound": "1e-17", "h_bound": "1e-17"}


def polynomial(name):
    """What the generated source assigns to the name, with each double at its exact value."""
    (assignment,) = (
        node
        for node in ast.walk(ast.parse(inspect.getsource(needles.exposed)))
        if isinstance(node, ast.Assign) and node.targets[0].id == name
    )
    variables = {"w2": w * w, "t": t}

    def value(node):
        match node:
            case ast.Name(id=variable):
                return variables[variable]
            case ast.BinOp(left, ast.Add(), right):
                return value(left) + value(right)
            case ast.BinOp(left, ast.Mult(), right):
                return value(left) * value(right)
        return sympy.Rational(ast.literal_eval(node))

    return sympy.expand(value(assignment.value))


def source(**bounds):
    def written(expression):
        polynomial = sympy.Poly(expression)
        text = "0"
        for coefficient in polynomial.all_coeffs():
            text = f"({coefficient} + {polynomial.gen} * {text})"
        return text

    T, h = polynomial("T"), polynomial("h_t")
    parts = {"T": T, "T_slope": (w * (T + 1)).diff(w), "h": h}
    parts |= {"h_slope": (t * (h - 1)).diff(t), "h_curvature": (t * h).diff(t, 2)}
    template = jinja2.Template(Path(__file__).with_name("polynomials.v.jinja").read_text("utf-8"))
    return template.render({name: written(part) for name, part in parts.items()} | bounds)


def test_the_functions_are_those_of_the_theorems():
    for function, x, stated in (
        (numerics.T, w, (sympy.log(1 + w) - sympy.log(1 - w)) / (2 * w) - 1),
        (numerics.h, t, 1 - (1 - sympy.exp(-t)) / t),
    ):
        assert to_sympy(function.body).subs(to_sympy(function.parameters[0]), x) == stated


def test_coq_proves_the_distance_of_each_polynomial(tmp_path):
    assert complaint_about(source(**BOUNDS), tmp_path) is None
