import dataclasses
import pickle
from fractions import Fraction

import pytest
import sympy

from hbvsym import Cumulative, Flushing, InputError, Persistent, new_infections
from hbvsym.models.expressions import Operations, value
from hbvsym.models.families import Property
from hbvsym.models.records import MODELS, model_text, parse_model, require_model
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory import catalogue


@pytest.mark.parametrize(
    "text",
    [
        "flushing:0.5",
        "flushing=0.5",
        "Flushing(0.5)",
        " FLUSHING( s = 50% ) ",
        "flushing .5",
        "flushing:5e-1",
    ],
)
def test_every_spelling_of_a_model_is_read(text):
    assert parse_model(text) == Flushing(0.5)


@pytest.mark.parametrize("model", [Persistent(), Cumulative(), Flushing(0), Flushing(1e-7), Flushing(1 / 3)])
def test_a_model_survives_text_and_pickle(model):
    assert (
        parse_model(model_text(model))
        == parse_model(repr(model))
        == pickle.loads(pickle.dumps(model))
        == model
    )


@pytest.mark.parametrize(
    "text", ["", "sticky", "flushing", "flushing:", "flushing:nan", "flushing:0,5", "cumulative:1"]
)
def test_a_misspelt_model_is_told_the_choices(text):
    with pytest.raises(InputError, match="persistent, flushing:S or cumulative"):
        parse_model(text)


@pytest.mark.parametrize("s", [-0.1, 1.5, float("nan"), float("inf"), "0.5", None, [0.5], 1j, 10**400])
def test_survival_must_be_one_probability(s):
    with pytest.raises(InputError, match="from 0 to 1"):
        Flushing(s)


def test_models_are_values():
    assert len({Persistent(), Persistent(), Cumulative(), Flushing(0.5), Flushing(Fraction(1, 2))}) == 3


@pytest.mark.parametrize("model", ["cumulative", Cumulative, None, []])
def test_what_is_not_a_model_is_refused(model):
    with pytest.raises(InputError, match=r"give hbvsym\.Persistent\(\), hbvsym\.Flushing\(s\)"):
        new_infections(8, 0.1, 0.1, model=model)


def test_an_unsupported_model_is_named_with_the_function():
    with pytest.raises(InputError, match=r"variance does not support the model Flushing\(s=0.5\)"):
        require_model("variance", Flushing(0.5), Persistent)


BUILT_IN = pytest.mark.parametrize("kind", MODELS.values())
n, p, r, s = VARIABLES = sympy.symbols("n p r s", positive=True)
POINT = {"n": Fraction(5), "p": Fraction(2, 7), "r": Fraction(3, 11), "s": Fraction(4, 13)}


def unfolded(term):
    return unfolded(term.unfolded) if isinstance(term, t.Call) else term.map(unfolded)


def as_sympy(term):
    expression = to_sympy(unfolded(term)).doit()
    return expression.subs({x: sympy.Symbol(x.name, positive=True) for x in expression.free_symbols})


def in_sympy(text):
    return sympy.sympify(text, {"q": 1 - p, **{x.name: x for x in VARIABLES}})


@BUILT_IN
def test_a_records_formulas_are_those_of_its_theorem(kind):
    family = kind.family
    statement = catalogue.derivation(family.form).statement
    at = {x: POINT[x.name] for x in statement.free}
    defined = as_sympy(t.substitute(statement.lhs, at))
    assert value(family.formula, POINT, Operations()) == defined
    assert (
        value(family.closed_form, POINT, Operations()) == as_sympy(t.substitute(statement.rhs, at)) == defined
    )
    far = value(family.closed_form, POINT | {"n": Fraction(10**4)}, Operations()) / 10**4
    assert float(far) == pytest.approx(float(value(family.large_group_limit, POINT, Operations())), rel=2e-3)


@BUILT_IN
@pytest.mark.parametrize("claimed", Property)
def test_each_property_in_a_record_is_what_the_named_theorem_states(kind, claimed):
    """The theorem gives the sign of the property's own quantity, apart from a factor that is free of n."""
    family = kind.family
    K = in_sympy(family.closed)
    quantity = {
        Property.NONNEGATIVE: K,
        Property.GROUP: (K / n).diff(n),
        Property.PREVALENCE: (p + K / n).diff(p),
        Property.RISK: K.diff(r),
        Property.CONCAVE: -K.diff(p, 2),
    }[claimed]
    known = catalogue.derivation(family.proved[claimed])
    assert not any(isinstance(x, t.Whole) for x in known.hypotheses)
    positive = as_sympy(known.statement.gap) * {">": 1, "<": -1}[known.statement.op]
    if not family.proved[claimed].startswith(family.name.lower()):  # A theorem about G, at this model's rate.
        (rate,) = (x.arguments[1] for x in catalogue.derivation(family.form).statement.rhs.factors[-1:])
        positive = positive.subs(sympy.Symbol("x", positive=True), p).subs(p, as_sympy(rate))
    for values in ([0.3, 0.6, 0.8], [0.9, 0.2, 0.1]):
        ratio = (quantity / positive).subs(dict(zip((p, r, s), values, strict=True)))
        first, second = (float(ratio.subs(n, size)) for size in (1.5, 7.25))
        assert first > 0 and first == pytest.approx(second, rel=1e-9)


def test_a_record_claims_no_property_that_it_names_no_theorem_for():
    bare = dataclasses.replace(Persistent.family, proved={})
    assert not any(bare.standing(each, whole=True) for each in Property)


def test_a_built_in_model_typesets_its_formula_and_its_values():
    assert "$" in Flushing(0.25)._repr_latex_() and "0.25" in Flushing(0.25)._repr_latex_()
