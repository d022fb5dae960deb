"""The lead finding, in numbers and in words, for the report and the terminal alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from hbvsym._numerals import number, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.numeric.forward import prevalence_after
from hbvsym.numeric.inverses import group_size_for, min_group_size
from hbvsym.study._assumptions import PAPERS_CASE, TOGETHER, variations
from hbvsym.study._cohorts import AT_BIRTH, CLAIMED_SIZE, OBSERVED, PAPER_ROUNDS
from hbvsym.study._evidence import TESTIFIED_SIZES
from hbvsym.study._verdicts import AuditVerdict, PaperClaim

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
    """What the headline means for each of the paper's three wordings."""
    verdicts = {claim.name: claim.verdict for claim in claims}
    return (
        f"The average group needed is {number(needed().average, 3)}. So the paper's “more than five” "
        f"{verdicts[f'observed_size_rounds_{PAPER_ROUNDS}']}. Its “as few as five”, also in the Results, "
        f"{verdicts['as_few_as_five']}; and the abstract's “five or more”, taken to mean that five are "
        f"enough, {verdicts['five_or_more']}."
    )


def conclusion(claims: Sequence[PaperClaim]) -> str:
    """How far the paper's conclusion stands: as far as the groups of the testimony are enough."""
    verdicts = {claim.name: claim.verdict for claim in claims}
    stands = verdicts["more_than_half"] != AuditVerdict.FAILS and PAPERS_CASE.bears_out
    changes = [case for case in variations() if case is not PAPERS_CASE]
    alone = [case for case in changes if not case.bears_out and case.assumption != TOGETHER]
    failing = "; ".join(
        f"{assumption.lower()} ({', or '.join(case.label for case in cases)})"
        for assumption, cases in groupby(alone, lambda case: case.assumption)
    )
    smallest, largest = TESTIFIED_SIZES
    return (
        f"Its conclusion, that sharing might account for more than half of these carriers, "
        f"{'stands' if stands else 'does not follow'} on its own assumptions: groups of "
        f"{in_words(needed().whole)} are {PAPERS_CASE.against_testimony} the {smallest} to {largest} that "
        f"witnesses described. Groups of at most {largest} are still enough under "
        f"{sum(case.bears_out for case in changes)} of the {len(changes)} changes of assumption tried."
    ) + f" They are too small after any one of these changes: {failing}." * bool(alone)
