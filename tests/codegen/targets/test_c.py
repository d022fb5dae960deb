import pytest

from tests.codegen.targets.runners import run_c

BAD = {
    "n": ["0.999", "0", "-3", "HUGE_VAL"],
    "p": ["-1e-300", "1.46", "HUGE_VAL"],
    "r": ["-0.1", "1.0000000000000002"],
    "rounds": ["-1", "2.5", "10001", "HUGE_VAL"],
}


def calls(name, value):
    given = {"n": "8", "p": "0.0065", "r": "0.1", "rounds": "0"} | {name: value}
    yield "hbvsym_prevalence_after({n}, {p}, {r}, {rounds})".format(**given)
    if name != "rounds":
        yield "hbvsym_new_infections({n}, {p}, {r})".format(**given)
        yield "hbvsym_incidence({n}, {p}, {r})".format(**given)


def outcomes(folder, expressions):
    """For each expression, whether it is NaN and what it leaves in errno."""
    report = 'puts(errno == EDOM ? "EDOM" : errno ? "other" : "clear");'
    statements = (f'errno = 0; printf(isnan({call}) ? "NaN," : "number,"); {report}' for call in expressions)
    return dict(zip(expressions, run_c(folder, "\n".join(statements)).split(), strict=True))


def test_a_value_out_of_range_gives_nan_and_sets_errno(tmp_path):
    bad = [call for name, values in BAD.items() for value in values for call in calls(name, value)]
    bad.append('hbvsym_incidence(nan(""), 2, 0.1)')
    assert outcomes(tmp_path, bad) == dict.fromkeys(bad, "NaN,EDOM")


def test_nan_passes_through_and_leaves_errno_alone(tmp_path):
    missing = [call for name in BAD for call in calls(name, 'nan("")')]
    assert outcomes(tmp_path, missing) == dict.fromkeys(missing, "NaN,clear")


def test_the_ends_of_the_domain_leave_errno_alone(tmp_path):
    ends = [
        f"hbvsym_prevalence_after({n}, {p}, 1, 10000)" for n in ("1", "DBL_MAX") for p in ("0", "1e-300", "1")
    ]
    assert outcomes(tmp_path, ends) == dict.fromkeys(ends, "number,clear")


def test_fast_math_is_refused_since_it_would_drop_the_checks(tmp_path):
    with pytest.raises(AssertionError, match="without -ffast-math"):
        run_c(tmp_path, "", flags=["-Ofast"])
