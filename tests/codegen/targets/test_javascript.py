import json

import pytest

from tests.codegen.targets.runners import run_javascript

OUTCOMES = {
    "Object.keys(hbvsym)": "incidence,newInfections,prevalenceAfter",
    "hbvsym.prevalenceAfter(2, 0.5, 1)": "0.625",
    "hbvsym.prevalenceAfter(2, 0.5, 1, 0)": "0.5",
    "hbvsym.newInfections(0.5, 0.1, 0.1)": "RangeError: n = 0.5: it must be a finite number, at least 1",
    "hbvsym.incidence(Infinity, 0.1, 0.1)": "RangeError: n = Infinity",
    "hbvsym.incidence(8, 1.46, 0.1)": "RangeError: p = 1.46: it must be a fraction from 0 to 1",
    "hbvsym.incidence(NaN, 0.1, -0.1)": "RangeError: r = -0.1",
    "hbvsym.prevalenceAfter(8, 2, 0.1, 0)": "RangeError: p = 2",
    "hbvsym.prevalenceAfter(8, 0.1, 0.1, 2.5)": "RangeError: rounds = 2.5: it must be a whole number",
    "hbvsym.prevalenceAfter(8, 0.1, 0.1, -1)": "RangeError: rounds = -1",
    "hbvsym.prevalenceAfter(8, 0.1, 0.1, Infinity)": "RangeError: rounds = Infinity",
    "hbvsym.newInfections('8', 0.1, 0.1)": "TypeError: n must be a number, not string",
    "hbvsym.newInfections(8n, 0.1, 0.1)": "TypeError: n must be a number, not bigint",
    "hbvsym.newInfections(8, [0.1], 0.1)": "TypeError: p must be a number, not object",
    "hbvsym.newInfections(8, 0.1)": "TypeError: r must be a number, not undefined",
    "hbvsym.prevalenceAfter(8, 0.1, 0.1, null)": "TypeError: rounds must be a number, not null",
    "hbvsym.newInfections(NaN, 0, 0)": "NaN",
    "hbvsym.incidence(1, NaN, 0.1)": "NaN",
    "hbvsym.prevalenceAfter(8, 0.1, NaN, 0)": "NaN",
    "hbvsym.prevalenceAfter(8, 0.1, 0.1, NaN)": "NaN",
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    statements = (
        f"try {{ console.log(JSON.stringify(String({call}))); }} "
        "catch (error) { console.log(JSON.stringify(String(error))); }"
        for call in OUTCOMES
    )
    printed = run_javascript(tmp_path_factory.mktemp("js"), "\n".join(statements))
    return dict(zip(OUTCOMES, map(json.loads, printed.splitlines()), strict=True))


@pytest.mark.parametrize("call", OUTCOMES)
def test_a_call_returns_or_throws_what_javascript_users_expect(call, outcomes):
    expected = OUTCOMES[call]
    assert outcomes[call].startswith(expected) if "Error" in expected else outcomes[call] == expected
