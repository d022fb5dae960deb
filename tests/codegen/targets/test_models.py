"""Other models in C, R and JavaScript, against the reference."""

import itertools

import numpy as np
import pytest

from hbvsym import Cumulative, Flushing, InputError, define, load_model, reference
from hbvsym.interface.defining_exports import export_of
from tests.codegen.targets.runners import run_c, run_javascript, run_r
from tests.codegen.targets.test_accuracy import results

AWKWARD = 'Ends */ </script> ??/ "größer" \\'
BY_SUM = define("r*q*sum(p*j/(lambda + p*j), j, 0, n-1)", "lambda > 0", name=AWKWARD)(2)
MODELS = [Flushing(0.5), Cumulative(), load_model("infectious"), load_model("clustered"), BY_SUM]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.family.name[:4])
def test_every_result_is_within_the_bound_of_the_reference(model, tmp_path):
    sizes = [1, 2, 8, 40] if model is BY_SUM else [1, 2, 7.5, 100.5]
    points = np.array(list(itertools.product(sizes, [0, 1e-12, 0.0065, 1 / 9, 0.9, 1], [0, 0.1], [2])))
    exact = [
        [f(*point[:3], model=model, digits=15) for f in (reference.new_infections, reference.incidence)]
        + [reference.prevalence_after(*point, model=model, digits=15)]
        for point in points.tolist()
    ]
    for name in ("c", "r", "js"):
        computed = results(name, points, tmp_path, model=model)
        assert computed == pytest.approx(np.array(exact, dtype=float), rel=4e-12, abs=0), name


def test_a_point_where_the_model_does_not_apply_gives_no_number(tmp_path):
    pairs = define("r*p*q*n*(n-1)/2", "n <= 50")()
    in_c = 'printf("%d", isnan(hbvsym_incidence(51, .5, 1)) && isnan(hbvsym_prevalence_after(9, .5, 1, 2)));'
    assert run_c(tmp_path, f'{in_c} printf("%d", errno == EDOM);', model=pairs) == "11"
    for run, attempt in [
        (run_r, "cat(tryCatch({}, error = conditionMessage))"),
        (run_javascript, "try {{ hbvsym.{} }} catch (error) {{ console.log(error.message) }}"),
    ]:
        after = "prevalence_after" if run is run_r else "prevalenceAfter"
        calls = "\n".join(attempt.format(call) for call in ("incidence(51, .5, 1)", f"{after}(9, .5, 1)"))
        printed = run(tmp_path, calls, model=pairs)
        assert "does not apply" in printed and "outside [0, 1], to 1.5" in printed


def test_a_name_stays_text(cli, tmp_path):
    (tmp_path / "m.toml").write_text(f"format = 1\nname = '{AWKWARD}'\nK = 'r*p*q*(n-1)'", "utf-8")
    source = cli("export", "js", "--model", tmp_path / "m.toml").out
    (line,) = (line for line in source.splitlines() if "Ends" in line)
    assert source.isascii() and line.startswith("//") and not set(line) & set("*<?\\")


def test_nested_sums_with_no_closed_form_are_refused():
    with pytest.raises(InputError, match="cannot be exported"):
        export_of(define("r*q*sum(sum(p/(1 + p*k*j), k, 1, j), j, 0, n-1)/n")())
