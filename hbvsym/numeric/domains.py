"""The ranges of the model's arguments."""

from hbvsym._quantities import MAX_ROUNDS
from hbvsym.arrays.arguments import FINITE, Domain

GROUP_SIZE = Domain(1.0, FINITE.high, "the number of people per needle must be finite and at least 1")
ROUNDS = Domain(0.0, MAX_ROUNDS, f"rounds must be a whole number from 0 to {MAX_ROUNDS:,}", whole=True)
