import pytest

import hbvsym
from hbvsym.codegen.targets import c, description, javascript, r


@pytest.mark.parametrize("language", [c, r, javascript])
def test_a_file_is_headed_by_the_formula_its_domain_and_the_version(language):
    heading = language.source().split("\n\n")[0]
    for fact in (
        f"hbvsym {hbvsym.__version__}",
        "r*sum(B(i, n, p)*(i*(n - i)/(i + 1)), i, 1, n - 1)",
        "r*q*(n - (1 - q^n)/p)",
        "people per needle: a finite number, at least 1",
        "prevalence at the start: a fraction from 0 to 1",
    ):
        assert fact in heading


@pytest.mark.parametrize("language", [c, r, javascript])
def test_a_file_is_ascii_in_short_lines_and_so_survives_pasting(language):
    text = language.source()
    assert text.isascii()
    assert all(len(line) <= 100 and line == line.rstrip() for line in text.splitlines())


def test_every_note_belongs_to_a_step():
    steps = {symbol.name for symbol, _ in description.formulas().exposed.steps}
    assert set(description.step_notes()) <= steps
