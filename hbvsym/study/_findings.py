"""The lead finding, in numbers and in words, for the report and the terminal alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from hbvsym._quantities import PAPER_TRANSMISSION, number, percent
from hbvsym.numeric.forward import prevalence_after
from hbvsym.numeric.inverses import group_size_for, min_group_size
from hbvsym.study._cohorts import AT_BIRTH, CLAIMED_SIZE, OBSERVED, PAPER_ROUNDS
from hbvsym.study._evidence import TESTIFIED_SIZES
from hbvsym.study._verdicts import PaperClaim, Ruling

TABLE_SIZES, TABLE_ROUNDS = (2, 5, 6, 7, 10, 15, 20, 30), (1, 2, 3, 4, 5)
"""The group sizes and rounds that the paper discusses with its Figure 5, and some beside them."""

_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def in_words(count: float) -> str:
    """A small whole number as a word, any other in digits."""
    return _WORDS[int(count)] if count in range(len(_WORDS)) else number(count)


def reached(n: float, rounds: int = PAPER_ROUNDS) -> float:
    """The prevalence of the 1951–55 cohort after sharing in groups of ``n``, at the paper's risk."""
    return prevalence_after(n, AT_BIRTH, PAPER_TRANSMISSION, rounds)


@dataclass(frozen=True)
class Needed:
    """The group size that explains the 1951–55 cohort: as an average, and in whole people."""

    average: float
    whole: float

    @property
    def against_testimony(self) -> str:
        """Whether the average is "below", "within" or "above" the sizes that were told in court."""
        smallest, largest = TESTIFIED_SIZES
        return "below" if self.average < smallest else "within" if self.average <= largest else "above"


def needed(r: float = PAPER_TRANSMISSION, rounds: int = PAPER_ROUNDS, target: float = OBSERVED) -> Needed:
    """The group size that takes the cohort from its prevalence at birth to ``target``."""
    question = (target, AT_BIRTH, r, rounds)
    return Needed(group_size_for(*question), min_group_size(*question))


def headline() -> str:
    """What the paper's five people reach, and how many it takes."""
    start = f"{in_words(CLAIMED_SIZE).capitalize()} people sharing {in_words(PAPER_ROUNDS)} times reach"
    prevalence, observed = percent(reached(CLAIMED_SIZE), 3), percent(OBSERVED)
    if reached(CLAIMED_SIZE) >= OBSERVED:
        return f"{start} {prevalence}, enough for the {observed} observed."
    return f"{start} {prevalence}, not {observed}; it takes {in_words(needed().whole)}."


def assessment(claims: Sequence[PaperClaim]) -> str:
    """What the headline means for the paper's two wordings, and for its conclusion."""
    verdicts = {claim.name: claim.verdict for claim in claims}
    size = needed()
    stands = verdicts["more_than_half"] != Ruling.FAILS and size.against_testimony != "above"
    return (
        f"The average group needed is {number(size.average, 3)}. The paper's Results say “more than five”, "
        f"which {verdicts[f'observed_size_rounds_{PAPER_ROUNDS}']}; its abstract says “five or more”, which, "
        f"taken to mean that five are enough, {verdicts['five_or_more']}. Its conclusion "
        f"{'stands' if stands else 'does not follow'}: groups of {in_words(size.whole)} are "
        f"{size.against_testimony} the {TESTIFIED_SIZES[0]} to {TESTIFIED_SIZES[1]} that witnesses described."
    )
