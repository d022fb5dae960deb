import pytest

from hbvsym.solvers.scope import speaking
from hbvsym.theory.vocabulary import PAPER


@pytest.fixture(autouse=True, scope="module")
def _in_the_words_of_the_paper():
    with speaking(PAPER):
        yield
