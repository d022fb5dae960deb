import pytest

from tests.codegen.targets.runners import run_r

# At n = 2, K = r*p*q exactly.
VALUES = {
    "ls(globalenv())": 'c("incidence", "new_infections", "prevalence_after")',
    "new_infections(2L, c(0.5, 0.25, 1, 0), c(1, 0.5))": "c(0.25, 0.09375, 0, 0)",
    "prevalence_after(2, 0.5, 1)": "0.625",
    "prevalence_after(2, 0.5, 1, c(2, 0, NA, 1))": "c(0.7421875, 0.5, NA, 0.625)",
    "new_infections(.Machine$integer.max, 0L, 1L)": "0",
    "incidence(c(2, NA, 2, 2), c(0.5, 0, NaN, 0.5), c(1, 1, 1, NA))": "c(0.125, NA, NA, NA)",
    "prevalence_after(NA, 0.5, 1, 0)": "NA_real_",
    "prevalence_after(2, numeric(0), c(a = 1))": "numeric(0)",
    "incidence(c(size = 2), c(a = 0.5, b = NA), 1)": "c(a = 0.125, b = NA)",
    "prevalence_after(2, 0.5, 1, c(before = 0, after = 1))": "c(before = 0.5, after = 0.625)",
    "incidence(2, matrix(0.5, 2, 1, dimnames = list(c('a', 'b'), 'x')), 1)": (
        "matrix(0.125, 2, 1, dimnames = list(c('a', 'b'), 'x'))"
    ),
    "names(incidence(2, tapply(c(0.1, 0.2), c('a', 'b'), mean), 1))": "c('a', 'b')",
    "outer(c(1, 2), c(0.5, 1), new_infections, r = 1)": "matrix(c(0, 0.25, 0, 0), 2)",
}
COMPLAINTS = {
    "new_infections(0.5, 0.1, 0.1)": "n = 0.5: it must be a finite number, at least 1",
    "new_infections(Inf, 0.1, 0.1)": "n = Inf",
    "incidence(8, c(0.1, NA, 1.46), 0.1)": "p[3] = 1.46: it must be a fraction from 0 to 1",
    "incidence(8, 1 + 2^-52, 0.1)": "p = 1.0000000000000002",
    "incidence(NA, 0.1, -1L)": "r = -1",
    "prevalence_after(8, 0.1, 0.1, 2.5)": "rounds = 2.5: it must be a whole number from 0 to 10000",
    "prevalence_after(8, 0.1, 0.1, Inf)": "rounds = Inf",
    "incidence('8', 0.1, 0.1)": "n must be numeric, not character",
    "incidence(factor(8), 0.1, 0.1)": "n must be numeric, not factor",
    "incidence(8, NULL, 0.1)": "p must be numeric, not NULL",
    "incidence(8, TRUE, 0.1)": "p must be numeric, not logical",
    "incidence(8, data.frame(p = 0.1), 0.1)": "p must be numeric, not data.frame",
    "incidence(8, mean, 0.1)": "p must be numeric, not function",
    "incidence(1:2, c(0.1, 0.2, 0.3), 0.1)": "(converted from warning) longer argument length",
    "incidence(matrix(2, 2, 3), matrix(0.1, 3, 2), 0.1)": "non-conformable arrays",
}


def lines(folder, calls, statement):
    return dict(zip(calls, run_r(folder, "\n".join(map(statement, calls))).splitlines(), strict=True))


@pytest.fixture(scope="module")
def comparisons(tmp_path_factory):
    def compared(call):
        return f"writeLines(toString(all.equal({VALUES[call]}, {call}, tolerance = 1e-15)))"

    return lines(tmp_path_factory.mktemp("r"), VALUES, compared)


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    def caught(call):
        return f"writeLines(tryCatch(toString({call}), error = conditionMessage))"

    return lines(tmp_path_factory.mktemp("r"), COMPLAINTS, caught)


@pytest.mark.parametrize("call", VALUES)
def test_arguments_recycle_and_na_and_labels_pass_through(call, comparisons):
    assert comparisons[call] == "TRUE"


@pytest.mark.parametrize("call", COMPLAINTS)
def test_bad_input_stops_with_its_name_and_place(call, complaints):
    assert complaints[call].startswith(COMPLAINTS[call])
