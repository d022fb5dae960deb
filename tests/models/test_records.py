import pickle
from fractions import Fraction

import pytest

from hbvsym import Cumulative, Flushing, InputError, Persistent, new_infections
from hbvsym.models.records import model_text, parse_model, require_model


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
