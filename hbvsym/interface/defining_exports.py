"""A user's model as an export: the compiler's forms of K, each of which checks the bound on its own error."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy

from hbvsym._errors import InputError
from hbvsym.arrays.arguments import Argument, Domain
from hbvsym.codegen.compiler.kernels import BoundedKernel
from hbvsym.codegen.routines import Routine, routine
from hbvsym.codegen.targets import description
from hbvsym.codegen.targets.description import Attempts, Export, Formulas, Summation
from hbvsym.interface.defining import family_of
from hbvsym.interface.defining_kernels import kernel_in
from hbvsym.models.families import MOST_PEOPLE_BY_SUM, Model
from hbvsym.models.records import BuiltIn, parameters_of
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import gathered
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory.defined.definition import ModelDefinition, written_out
from hbvsym.theory.notation import n, p, r

_METHOD = (
    "K is tried in several equal forms. Each carries a bound on its own rounding error, and is used only "
    "where that is below 1e-12; a sum of terms is used only where they hardly cancel. Where none serves, no "
    "number is given. The order of the operations matters, so do not simplify them."
)
_N, _P, _R = _INPUTS = sympy.symbols("n p r")


def export_of(model: Model) -> Export:
    """What ``hbvsym export`` writes for a model, at its values."""
    if isinstance(model.family, BuiltIn):
        return description.built_in(model)
    family = family_of(model)
    definition, values = family.definition, parameters_of(model)
    closed = family.closed_term
    forms = _forms(family.compiled("new_infections"), "form", values) if closed else ()
    summation = _summation(definition, values)
    if not forms and not summation:
        raise InputError(f"{family.name} cannot be exported: it has no closed form, and is not one plain sum")
    conditions = [x for x in definition.assumptions if x.free & {n, p, r}]
    conditions += [] if forms else [t.Whole(n), n <= MOST_PEOPLE_BY_SUM]
    K = sympy.Function("infections")(*_INPUTS)
    share = sympy.Mul(K, sympy.Pow(_N, -1, evaluate=False), evaluate=False)
    after = sympy.Function("prevalence")(sympy.Add(_P, share, evaluate=False))
    given = ", ".join(f"{x.name} = {value!r}" for x, value in zip(definition.parameters, values, strict=True))
    return Export(
        source=f"The model {description.quoted(family.name)}",
        statement=(
            f"K = {spell(definition.function.body)}",
            *([f"  = {spell(closed)}"] if closed else []),
            f"where q = 1 - p{given and f', {given}'}.",
            *(f"It needs that {spell(x)}." for x in conditions),
        ),
        method=_METHOD,
        formulas=Formulas(None, *(Routine("", _INPUTS, result, "") for result in (K, share, after))),
        attempts=Attempts(_admitted(definition, conditions, values), forms, summation),
    )


def _bound(form: Routine, values: Sequence[float], names: Sequence[str] = ("n", "p", "r")) -> Routine:
    """The routine with its last arguments as constants. Users' letters may be another language's keywords."""
    constants = [sympy.Symbol(f"parameter_{place}") for place in range(1, len(values) + 1)]
    inputs = tuple(map(sympy.Symbol, names))
    renamed = dict(zip(form.arguments, (*inputs, *constants), strict=True))
    renamed |= {symbol: sympy.Symbol(f"t{place}") for place, (symbol, _) in enumerate(form.steps)}
    with sympy.evaluate(False):
        steps = [(renamed[symbol], value.xreplace(renamed)) for symbol, value in form.steps]
        result = form.result.xreplace(renamed)
    used = result.free_symbols.union(*(value.free_symbols for _, value in steps))
    given = [(x, sympy.Float(value, 17)) for x, value in zip(constants, values, strict=True) if x in used]
    return replace(form, arguments=inputs, result=result, steps=(*given, *steps))


def _forms(
    kernel: BoundedKernel, name: str, values: Sequence[float], *names: Sequence[str]
) -> tuple[Routine, ...]:
    with suppress(InputError):
        return tuple(_bound(form, values, *names) for form in kernel.routines(name))
    return ()


def _summation(definition: ModelDefinition, values: Sequence[float]) -> Summation | None:
    """K as one sum, if its definition is a multiple of one, or of several over the same range."""
    try:
        _, total, rest = gathered(assuming(*definition.hypotheses), written_out(definition.function.body))
    except (ProofError, Rejected):
        return None
    if not is_zero(rest) or any(isinstance(x, t.Binder) for x in t.walk(total.body)):
        return None
    least = float(total.lower.value) if isinstance(total.lower, t.Num) else -MOST_PEOPLE_BY_SUM
    index = Argument(total.variable.name, Domain(least, MOST_PEOPLE_BY_SUM, "the index of a sum"))
    terms = _forms(kernel_in(definition, total.body, index=index), "term", values, ("j", "n", "p", "r"))
    lower, upper = (
        _bound(routine(name, definition.function.parameters, x, ""), values)
        for name, x in (("lower", total.lower), ("upper", total.upper))
    )
    return Summation(lower, upper, terms, MOST_PEOPLE_BY_SUM) if terms else None


def _admitted(
    definition: ModelDefinition, conditions: Sequence[t.Formula], values: Sequence[float]
) -> Routine:
    """1 where the conditions hold, and 0 elsewhere."""
    tests: list[Any] = []
    steps: list[tuple[Any, Any]] = []
    for each in conditions:
        sides = []
        for side in each.children:
            assert isinstance(side, t.Term)
            written = routine("", definition.function.parameters, side, "")
            steps += [step for step in written.steps if step not in steps]
            sides.append(written.result)
        left, right = sides if isinstance(each, t.Rel) else (sides[0], sympy.floor(sides[0], evaluate=False))
        op = each.op if isinstance(each, t.Rel) else "<="
        signs = {"=": ("<=", ">="), "!=": ("<", ">")}.get(op, (op,))
        compared = [sympy.Rel(left, right, sign, evaluate=False) for sign in signs]
        tests += [sympy.Or(*compared, evaluate=False)] if op == "!=" else compared
    met = sympy.And(*tests, evaluate=False) if tests[1:] else tests[0] if tests else None
    result = sympy.Integer(1) if met is None else sympy.Piecewise((1, met), (0, True), evaluate=False)
    arguments = tuple(map(to_sympy, definition.function.parameters))
    return _bound(Routine("admitted", arguments, result, "", tuple(steps)), values)
