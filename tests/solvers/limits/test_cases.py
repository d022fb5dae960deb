import pytest

import hbvsym


@pytest.mark.parametrize(
    ("text", "given", "reason"),
    [
        ("limit(x^n, n, oo)", ["x >= 1"], "where .*x (>|!=) 1.*it is infinite"),
        ("limit(n*(-1)^n, n, oo)", [], "has no finite limit"),
        ("limit((-2)^n, n, oo)", [], "has no finite limit"),
        ("limit(x^x, x, 0-)", [], "0 or negative"),
        ("limit(K(n,p,r), n, 2)", [], "n counts the terms"),
    ],
)
def test_a_refusal_says_only_what_holds(text, given, reason):
    with pytest.raises(hbvsym.NoClosedForm, match=reason):
        hbvsym.closed_form(text, given)


def test_a_claim_names_the_case_in_which_its_limit_is_infinite():
    assert "b = 0" in str(hbvsym.check("limit((a*x+1)/(b*x+1), x, oo) = a/b"))
