import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy

import hbvsym
from hbvsym import Cumulative, Flushing, InputError, UnprovedWarning, define, load_model, reference, symbols

pytestmark = pytest.mark.filterwarnings("error::hbvsym.UnprovedWarning")

INFECTIOUS, CLUSTERED = load_model("infectious"), load_model("clustered")
Flushed = define("r*q*sum(sum(p*(s*q)^k, k, 0, j-1), j, 0, n-1)", "0 <= s <= 1", name="Flushing")
LONE = define("r*(n-1)*p*q^(n-1)", name="Lone")()  # Infects only where nobody else is a carrier.
PAIRS = define("r*p*q*n*(n-1)/2", name="Pairs")()  # Counts a person once for each carrier ahead.
BY_SUM = define("r*q*sum(p*j/(1 + p*j), j, 0, n-1)", name="Saturating")()
PAPER = (0.0146, 0.0065, 0.1, 4)


def near(value, rel=1e-11):
    return pytest.approx(np.array(value, dtype=float), rel=rel, abs=0)


@pytest.mark.parametrize(
    ("model", "K"), [(INFECTIOUS, 0.0040565042104749717), (CLUSTERED, 0.013703422630430246)], ids=repr
)
def test_the_shipped_models_give_the_known_infections(model, K):
    assert hbvsym.new_infections(8, 0.0065, 0.1, model=model) == near(K)
    assert float(reference.new_infections(8, 0.0065, 0.1, model=model)) == near(K, 1e-15)


def test_the_clustered_file_is_formula_one_under_the_beta_binomial_law():
    n, p, rho = 6, Fraction(1, 4), Fraction(1, 8)
    a, b = p * (1 - rho) / rho, (1 - p) * (1 - rho) / rho
    chances = [math.comb(n, i) * sympy.rf(a, i) * sympy.rf(b, n - i) / sympy.rf(a + b, n) for i in range(n)]
    exact = sum(chance * i * (n - i) / (i + 1) for i, chance in enumerate(chances))
    assert hbvsym.new_infections(n, 0.25, 1, model=CLUSTERED.family(rho)) == near(float(exact))


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_growth_for_whole_groups_alone_licenses_no_real_root(module):
    assert float(module.group_size_for(*PAPER, model=INFECTIOUS)) == near(21.3776942629)
    assert module.min_group_size(*PAPER, model=CLUSTERED) == 7
    with pytest.warns(UnprovedWarning, match="may not be the least.*proved for whole n only") as caught:
        assert float(module.group_size_for(*PAPER, model=CLUSTERED)) == near(6.8114081001)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("s", [0, 0.5, 1])
def test_flushing_as_a_double_sum_gives_the_built_in_numbers(s):
    n, p = np.array([1, 1.5, 2, 8, 100.5])[:, None], np.array([0, 1e-12, 0.0065, 0.5, 1])
    ours, built_in = Flushed(s), Flushing(s)
    for function, arguments in [
        (hbvsym.new_infections, (n, p, 0.1)),
        (hbvsym.prevalence_after, (n, p, 0.1, 4)),
        (hbvsym.group_size_for, ([0.005, 0.008, 0.9], 0.0065, 0.1, 4)),
        (hbvsym.min_group_size, ([0.005, 0.008, 0.9], 0.0065, 0.1, 4)),
        (hbvsym.transmission_for, ([0.005, 0.008, 0.999], 5, 0.0065, 4)),
        (hbvsym.rounds_for, ([0.005, 0.0146], [[1], [5]], 0.0065, 0.1)),
        (hbvsym.ranges, ((2, 7.5), (0.1, 0.9), (0.1, 0.2), 2)),
        (hbvsym.campaign, (0.0065, [(8, 0.1), (hbvsym.Mix({5: 0.5, 9: 0.5}, of="people"), 0.2)])),
    ]:
        assert np.array(function(*arguments, model=ours)) == near(function(*arguments, model=built_in), 1e-10)


@pytest.mark.parametrize("model", [INFECTIOUS, CLUSTERED], ids=repr)
def test_the_inverses_agree_with_the_reference(model):
    for name in ("transmission_for", "rounds_for"):
        arguments = (0.0146, 8, 0.0065, 4 if name == "transmission_for" else 0.1)
        exact = getattr(reference, name)(*arguments, model=model, digits=15)
        assert getattr(hbvsym, name)(*arguments, model=model) == near(float(exact))


@pytest.mark.parametrize("model", [INFECTIOUS, CLUSTERED, Flushing(0.5), Cumulative()], ids=repr)
def test_elasticities_and_the_peak_agree_with_the_reference(model):
    for p, options in [(1e-9, {"rounds": 3}), (0.3, {"of": "new_infections"})]:
        exact = reference.elasticities(8, p, 0.1, model=model, digits=15, **options)
        assert np.array(hbvsym.elasticities(8, p, 0.1, model=model, **options)) == near(exact, 1e-10)
    peak = hbvsym.peak_prevalence(8, r=0.1, model=model)
    assert peak == near(float(reference.peak_prevalence(8, r=0.1, model=model, digits=15)))
    assert hbvsym.new_infections(8, peak * np.array([0.99, 1, 1.01]), 0.1, model=model).argmax() == 1


def test_the_theorems_are_about_the_formula_for_every_value():
    theorems, (n, p, r), h = (
        INFECTIOUS.family.theorems(),
        (symbols.n, symbols.p, symbols.r),
        sympy.Symbol("h"),
    )
    assert INFECTIOUS.family.unproved() == {}
    assert (
        sympy.simplify(theorems["closed_form"].rhs - r * (1 - p) * (n - (1 - (1 - h * p) ** n) / (h * p)))
        == 0
    )
    assert sympy.simplify(theorems["rare_limit"].rhs - r * h * n * (n - 1) / 2) == 0
    assert sympy.simplify(theorems["large_group_limit"].rhs - r * (1 - p)) == 0
    whole = sympy.Contains(n, sympy.S.Integers)
    for name, theorem in theorems.items():
        assert (whole in theorem.hypotheses) != name.endswith(("_real", "large_group_limit")), name


def test_a_model_that_does_not_grow_is_refused_a_range_and_warned_of_in_an_inverse():
    assert "grows_with_group_incidence" not in LONE.theorems()
    with pytest.raises(InputError, match=r"growth of K/n with n is refuted \(it fails at n = \d+, p = "):
        hbvsym.ranges((2, 50), 0.1, 0.5, model=LONE)
    target = hbvsym.prevalence_after(2.5, 0.1, 0.5, model=LONE)
    with pytest.warns(UnprovedWarning, match="may not be the least.*refuted"):
        assert hbvsym.group_size_for(target, 0.1, 0.5, model=LONE) == near(2.5)
    assert hbvsym.ranges(3, 0.1, (0.25, 0.5), model=LONE).new_infections == near([0.0405, 0.081])


def test_a_property_that_fails_only_between_whole_sizes_is_not_taken_for_real_ones():
    dipping = define("r*p*q*(n-1)*(n-2)/n", name="Dipping")
    assert "bounds_nonnegative" in dipping.theorems()
    assert "bounds_nonnegative_real" not in dipping.theorems()


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_a_prevalence_outside_0_to_1_is_an_error_that_a_search_can_step_back_from(module):
    with pytest.raises(InputError, match=r"outside \[0, 1\], to 1\.625.*n = 10, p = 0\.5"):
        module.prevalence_after(10, 0.5, 1, model=PAIRS)
    with pytest.raises(InputError, match="outside"):
        module.prevalence_after(10, 0.01, 1, 5, model=PAIRS)
    assert float(module.group_size_for(0.99, 0.5, 1, model=PAIRS)) == near(1 + 0.49 * 8)


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_a_model_with_no_closed_form_works_for_whole_groups(module):
    assert float(module.new_infections(3, 0.5, 1, model=BY_SUM)) == near((1 / 3 + 1 / 2) / 2)
    assert module.min_group_size(0.5 + 5 / 36 - 1e-9, 0.5, 1, model=BY_SUM) == 3
    with pytest.raises(InputError, match=r"n = 2\.5: Saturating has no closed form"):
        module.new_infections(2.5, 0.5, 1, model=BY_SUM)
    with pytest.raises(InputError, match="ask min_group_size"):
        module.group_size_for(0.6, 0.5, 1, model=BY_SUM)


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_removable_singularities_give_the_limit(module):
    to_the_ends = define(repr(CLUSTERED.family).partition(" = ")[2].partition(", for")[0], "0 <= rho <= 1")
    for n in (8, 7.5):
        assert [module.new_infections(n, p, 0.1, model=CLUSTERED) for p in (0, 1)] == [0, 0]
        assert float(module.new_infections(n, 0.3, 0.1, model=to_the_ends(0))) == near(
            hbvsym.new_infections(n, 0.3, 0.1)
        )
        assert module.new_infections(n, 0.3, 0.1, model=to_the_ends(1)) == 0
        at, beside = (
            module.new_infections(n, p, 0.1, model=to_the_ends(1 / 2 - 1 / 4)) for p in (1 / 3, 0.33333)
        )
        assert float(at) == near(float(beside), 1e-4)


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_an_assumption_about_n_is_enforced_and_bounds_a_search(module):
    capped = define("r*p*q*n*(n-1)/N", ["n <= N", "N >= 2"], name="Capped")(N=50)
    with pytest.raises(InputError, match="Capped assumes n <= N, which fails at n = 51"):
        module.incidence(51, 0.5, 1, model=capped)
    assert [module.min_group_size(target, 0.5, 1, model=capped) for target in (0.699, 0.8)] == [41, math.inf]


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_no_group_reaches_the_ceiling(module):
    assert module.group_size_for(0.75, 0.5, 0.5, model=INFECTIOUS) == math.inf


def test_the_reference_takes_a_harmonic_number_between_whole_sizes():
    model = define("r*q*p*sum(j/(j+1), j, 0, n-1)")()
    exact = 1.5 - (8 / 3 - 2 * math.log(2))
    assert float(reference.new_infections(1.5, 0.5, 1, model=model)) == near(exact / 4)


def test_a_model_reaches_another_process_by_pickle():
    assert pickle.loads(pickle.dumps(INFECTIOUS)) == INFECTIOUS != INFECTIOUS.family(0.5)
    script = (
        "import hbvsym, pickle, sys; print(hbvsym.incidence(8, 0.1, 1, model=pickle.load(sys.stdin.buffer)))"
    )
    done = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(INFECTIOUS), capture_output=True)
    assert float(done.stdout) == hbvsym.incidence(8, 0.1, 1, model=INFECTIOUS), done.stderr


def test_a_sympy_formula_and_a_built_in_name_define_models():
    n, p, r, h, j = sympy.symbols("n p r h j", positive=True)
    family = define(r * (1 - p) * sympy.Sum(1 - (1 - h * p) ** j, (j, 0, n - 1)), ["0 < h", h <= 1])
    assert hbvsym.incidence(8, 0.1, 1, model=family(h=1)) == near(hbvsym.incidence(8, 0.1, 1))
    halved = define("Cumulative(n,p,r)/2", name="Cumulative")()
    assert reference.incidence(8, 0.1, 1, model=halved) * 2 == reference.incidence(
        8, 0.1, 1, model=Cumulative()
    )


def test_a_value_is_read_with_its_unit_and_may_lie_at_the_end_of_its_range():
    units = pytest.importorskip("pint").UnitRegistry()
    assert INFECTIOUS.family(h=25 * units.percent) == INFECTIOUS.family("25%") == INFECTIOUS.family(0.25)
    assert Flushing(25 * units.percent) == Flushing(0.25)
    assert reference.incidence(8, 25 * units.percent, 0.1) == reference.incidence(8, 0.25, 0.1)
    for refuses in (INFECTIOUS.family, Flushing, lambda p: reference.incidence(8, p, 0.1)):
        with pytest.raises(InputError, match="has the unit meter"):
            refuses(0.5 * units.meter)
    assert define("h*p*(n-1)", "1/3 <= h <= 0.4")(1 / 3).h == 1 / 3


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: define("r*q*(1-q^j)"), "j stands outside its sum"),
        (lambda: define("h*p", "0 < g"), "about g, which K does not use"),
        (lambda: define("p", name=""), "one line of text"),
        (lambda: define("h*p", ["h > 1", "h < 0"]), "contradictory"),
        (lambda: INFECTIOUS.family(0.1, 0.2), "too many values: Infectious takes h"),
        (lambda: INFECTIOUS.family([0.1]), "one finite number"),
        (lambda: hbvsym.incidence(8, 0.1, 1, model=INFECTIOUS.family), r"call it, as in Infectious\(h=...\)"),
        (lambda: hbvsym.variance(8, 0.1, 1, model=INFECTIOUS), "does not support the model Infectious"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_a_model_typesets_itself_and_its_name_stays_text():
    shown = define("h*p*(n-1)", "0 < h", name=r"50% \input{x} $_")(0.25)._repr_latex_()
    assert shown.startswith("$$") and "0.25" in shown and r"\input" not in shown and r"\%" in shown


def test_the_reference_is_right_at_a_point_that_is_singular_but_for_its_rounding():
    model = CLUSTERED.family(0.25)  # With p = 1/3 the closed form divides by a - 1 = 0.
    at, beside = (reference.new_infections(7.5, p, 1, model=model) for p in ("1/3", "0." + "3" * 30))
    assert abs(at / beside - 1) < 1e-29


def test_growth_is_proved_of_a_form_that_hides_its_places_or_its_signs():
    hidden = define("r*q*(n - (rf(q + 1, n)/rf(1, n) - 1)/q)")  # Place j adds 1 - rf(q + 1, j)/rf(2, j).
    assert "grows_with_group_incidence" in hidden.theorems()
    assert "grows_with_prevalence_real" in define("n*q*(1 - (1 - r*p)^(n - 1))").theorems()


@pytest.mark.parametrize("module", [hbvsym, reference])
def test_a_definition_may_hold_an_infinite_sum(module):
    model = define("r*q*(n-1)*sum(p^k/2^k, k, 1, oo)")()
    assert float(module.new_infections(4, 0.5, 1, model=model)) == near(0.5)


@pytest.mark.parametrize("claim", ["limit(M(n,p,r)/n, n, oo) = r*p", "sum(M(k,p,r), k, 1, 20) >= 0"])
def test_no_claim_takes_a_model_outside_its_range(claim):
    with pytest.raises(InputError, match=r"a model assumes . <= 10"):
        hbvsym.check(claim, models=[define("r*p*(n-1)", "n <= 10", name="M")])


def test_a_model_named_like_a_variable_is_called_model_in_claims():
    assert hbvsym.check("Model(n,p,r,h) >= 0", models=[define("h*p*n", "h > 0", name="h")])
