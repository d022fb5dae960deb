"""C, R and JavaScript, run on the same points. Numbers travel as raw doubles, so no parser rounds them."""

import itertools
import sys
from functools import partial

import numpy as np
import pytest

import hbvsym
from hbvsym import reference
from hbvsym.study._accuracy.regions import REGIONS
from tests.codegen.targets.domain import PREVALENCES, QUANTITIES, RISKS, SIZES
from tests.codegen.targets.runners import run_c, run_javascript, run_r

C = """
FILE *in = fopen("points", "rb"), *out = fopen("results", "wb");
double x[4];
while (fread(x, sizeof x, 1, in) == 1) {
    double y[3] = {hbvsym_new_infections(x[0], x[1], x[2]), hbvsym_incidence(x[0], x[1], x[2]),
                   hbvsym_prevalence_after(x[0], x[1], x[2], x[3])};
    fwrite(y, sizeof y, 1, out);
}
"""
R = """
x <- matrix(readBin("points", "double", file.size("points") / 8), nrow = 4)
n <- x[1, ]; p <- x[2, ]; r <- x[3, ]
writeBin(c(rbind(new_infections(n, p, r), incidence(n, p, r), prevalence_after(n, p, r, x[4, ]))), "results")
"""
JAVASCRIPT = """
import fs from "node:fs";
const x = new Float64Array(new Uint8Array(fs.readFileSync("points")).buffer), y = [];
for (let at = 0; at < x.length; at += 4) {
  const [n, p, r, rounds] = x.subarray(at);
  y.push(hbvsym.newInfections(n, p, r), hbvsym.incidence(n, p, r), hbvsym.prevalenceAfter(n, p, r, rounds));
}
fs.writeFileSync("results", new Float64Array(y));
"""
PROGRAMS = {
    "c": partial(run_c, statements=C, flags=["-std=c99", "-O2", "-ffp-contract=off"]),
    "c, fused": partial(run_c, statements=C, flags=["-O3", "-march=native", "-ffp-contract=fast"]),
    "c++": partial(run_c, statements=C, flags=["-std=c++11", "-Wold-style-cast"], compiler="g++"),
    "r": partial(run_r, statements=R),
    "js": partial(run_javascript, statements=JAVASCRIPT),
}


def with_rounds(triples):
    rounds = np.random.default_rng(0).choice([0, 1, 2, 4, 10], len(triples))
    return np.column_stack([triples, rounds])


def sampled(size):
    return np.vstack([np.column_stack(region.sample(size, seed=1)) for region in REGIONS])


def results(name, points, folder, **options):
    points.tofile(folder / "points")
    PROGRAMS[name](folder, **options)
    return np.fromfile(folder / "results").reshape(len(points), len(QUANTITIES))


@pytest.fixture(scope="module")
def truth():
    ends = list(itertools.product([*SIZES, sys.float_info.max], PREVALENCES, RISKS))
    points = with_rounds(np.vstack([ends, sampled(50)]))
    return points, [
        (
            reference.new_infections(n, p, r, digits=20),
            reference.incidence(n, p, r, digits=20),
            reference.prevalence_after(n, p, r, rounds, digits=20),
        )
        for n, p, r, rounds in points.tolist()
    ]


@pytest.mark.parametrize("name", PROGRAMS)
def test_every_result_is_within_16_ulp_of_the_reference(name, truth, tmp_path):
    points, exact = truth
    errors = [
        (reference.error_in_ulp(value, right), quantity, point)
        for point, values, rights in zip(points.tolist(), results(name, points, tmp_path), exact, strict=True)
        for quantity, value, right in zip(QUANTITIES, values, rights, strict=True)
    ]
    assert max(errors)[0] <= 16, max(errors)


@pytest.mark.parametrize("name", ["c", "js"])
def test_results_have_the_same_bits_as_in_python(name, tmp_path):
    ends = list(itertools.product(SIZES, [5e-324, *PREVALENCES], RISKS))
    points = with_rounds(np.vstack([ends, sampled(2000)]))
    n, p, r, rounds = points.T
    python = [
        hbvsym.new_infections(n, p, r),
        hbvsym.incidence(n, p, r),
        hbvsym.prevalence_after(n, p, r, rounds),
    ]
    assert np.array_equal(results(name, points, tmp_path).T, python)
