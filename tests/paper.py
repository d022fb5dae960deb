"""The parser and the solvers, with the paper's vocabulary already handed to them."""

from hbvsym import syntax
from hbvsym.theory.vocabulary import PAPER


def read_term(source):
    return syntax.read_term(source, PAPER)


def read_formulas(source):
    return syntax.read_formulas(source, PAPER)
