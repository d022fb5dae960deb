import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import hbvsym
from hbvsym.study import _style, figures


def texts(figure):
    return [text.get_text().strip() for text in figure.axes[0].texts]


@pytest.mark.parametrize("name", figures.__all__)
def test_a_figure_draws_on_the_given_axes_and_changes_no_global_state(name):
    settings = matplotlib.rcParams.copy()
    figure = Figure()
    untouched, ax = figure.subplots(2)
    assert getattr(figures, name)(ax=ax) is figure
    assert ax.texts
    assert not untouched.texts
    assert dict.items(matplotlib.rcParams) == dict.items(settings)
    assert not pyplot.get_fignums()


def test_figure_5_marks_the_crossings_and_the_shortfall():
    assert {"27.5", "11.3", "7.34", "5.57", "5 people in 4 rounds\nreach 1.33%"} <= set(
        texts(figures.growth())
    )


def test_figure_5_draws_the_users_case():
    model = hbvsym.Cumulative()
    ax = figures.growth(0.02, 0.3, 3, target=0.1, model=model).axes[0]
    sizes, values = max(ax.lines, key=lambda line: len(line.get_xdata())).get_data()
    expected = hbvsym.reference.prevalence_after(sizes[200], 0.02, 0.3, 3, model=model)
    assert values[200] == pytest.approx(float(expected), rel=1e-13)
    assert ax.yaxis.get_major_formatter()(0.1) == "10%"


def test_a_curve_that_never_reaches_the_target_has_no_crossing():
    assert texts(figures.needle_sensitivity(models=hbvsym.Flushing(0))) == ["Flushing(0)", "Target 1.46%"]


def test_figure_2_marks_the_papers_examples():
    examples = ["● n = 5, p = 1%: 1.96%", "● n = 20, p = 1%: 8.86%", "● n = 80, p = 10%: 78.8%"]
    assert texts(figures.incidence())[-3:] == examples


def test_figure_1_counts_the_orders():
    found = texts(figures.queue(6, [2, 5]))
    assert (found.count("escapes"), found.count("exposed")) == (1, 2)
    assert "2.67·r" in found[-1]


def test_the_bars_of_figure_6_add_up_to_what_was_observed():
    bars = figures.attribution(observed=[0.005, 0.0146, 0.05], sizes=20).axes[0].patches
    widths = np.reshape([bar.get_width() for bar in bars], (3, 3))
    assert (widths >= 0).all()
    assert widths.sum(axis=0) == pytest.approx([0.005, 0.0146, 0.05])


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("queue", {"n": 7.5}, "whole number"),
        ("queue", {"n": 4}, "from 1 to 4"),
        ("queue", {"n": 2, "carriers": [1, 2]}, "at most 1"),
        ("incidence", {"sizes": []}, "empty"),
        ("incidence", {"sizes": [1, 2]}, "above 1"),
        ("incidence", {"lowest": 0}, "lowest"),
        ("regression", {"last_year": 1990}, "1951 to 1985"),
        ("regression", {"first_year": 1985}, "before"),
        ("growth", {"p": 0.65}, "not above"),
        ("growth", {"target": 1.46}, "1.46%"),
        ("growth", {"r": [0.1, 0.2]}, "one number"),
        ("growth", {"p": float("nan")}, "one number"),
        ("attribution", {"observed": 5}, "observed"),
        ("attribution", {"sizes": [5, float("nan")]}, "one number"),
        ("risk_sensitivity", {"p": 0.02}, "not above"),
        ("risk_sensitivity", {"risks": [0.1]}, "at least two"),
        ("risk_sensitivity", {"model": hbvsym.Flushing(0), "target": 0.5}, "no group size"),
        ("needle_sensitivity", {"models": ["flushing"]}, "model"),
    ],
)
def test_bad_parameters_are_refused_before_anything_is_drawn(name, parameters, message):
    ax = Figure().add_subplot()
    with pytest.raises(hbvsym.InputError, match=message):
        getattr(figures, name)(**parameters, ax=ax)
    assert not ax.has_data()


def test_several_axes_are_refused():
    with pytest.raises(hbvsym.InputError, match="one Matplotlib Axes"):
        figures.growth(ax=Figure().subplots(1, 2))


@pytest.mark.parametrize("draw", [figures.growth, figures.risk_sensitivity])
def test_rounds_that_are_given_twice_are_drawn_once(draw):
    assert [text.get_text() for text in draw(rounds=[2, 2]).axes[0].texts].count("2 rounds") == 1


def test_names_of_curves_that_end_together_are_moved_apart():
    ax = _style.chart()
    _style.label_ends(ax, [(0.5, "a", "k"), (0.5, "b", "k"), (0.9, "c", "k")], gap=0.1)
    assert [text.xy[1] for text in ax.texts] == pytest.approx([0.45, 0.55, 0.9])


def test_an_unknown_picture_format_is_refused(tmp_path):
    with pytest.raises(hbvsym.InputError, match=r"\.png, \.pdf or \.svg"):
        _style.save(Figure(), tmp_path / "figure.bmp")
