"""Each numeric claim of the paper, recomputed. Only the paper's figures are typed here, never a verdict."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from hbvsym import __version__
from hbvsym._numerals import counted, number, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.numeric.attribution import attribute
from hbvsym.numeric.forward import incidence, prevalence_after
from hbvsym.numeric.inverses import peak_prevalence, transmission_for
from hbvsym.study._births import MOTHERS_SURVEYS, SHIRAKI, mothers_prevalence, newborn_prevalence
from hbvsym.study._cohorts import (
    AT_BIRTH,
    CLAIMED_SIZE,
    HYPOTHETICAL,
    OBSERVED,
    OLDEST,
    PAPER_ROUNDS,
    YOUNGEST,
)
from hbvsym.study._evidence import PAPER
from hbvsym.study._findings import needed, reached
from hbvsym.study._verdicts import RULE, AuditVerdict, PaperClaim, Quantity, Relation

WORKED_EXAMPLES = ((5, 0.01, "2%", "3%"), (20, 0.01, "9%", "10%"), (80, 0.1, "80%", None))
"""What the paper reads off its Figure 2, where r = 1: n, p, the newly infected and the prevalence after."""

_R = PAPER_TRANSMISSION


def audit() -> tuple[PaperClaim, ...]:
    """Every numeric claim of the paper, with its section, its recomputed value and a verdict.

    >>> [claim.name for claim in audit() if claim.verdict == "does not hold"]
    ['five_or_more', 'as_few_as_five']
    """
    return (
        *_five_are_enough(),
        *_group_sizes(),
        *_routes(),
        *_worked_examples(),
        *_peaks(),
        *_prevalence_at_birth(),
        *_background(),
        *_missing_data(),
    )


def tally(claims: Sequence[PaperClaim]) -> dict[AuditVerdict, int]:
    """How many claims have each verdict."""
    counts = Counter(claim.verdict for claim in claims)
    return {verdict: counts[verdict] for verdict in AuditVerdict}


def as_json(claims: Sequence[PaperClaim]) -> str:
    """The text of ``audit.json``."""
    records = [
        {
            "name": claim.name,
            "section": claim.section,
            "statement": claim.statement,
            "relation": claim.relation,
            "printed": claim.printed,
            "paper_value": claim.paper_value,
            "recomputed": claim.recomputed and claim.recomputed.value,
            "quantity": claim.recomputed and claim.recomputed.name,
            "unit": claim.recomputed and claim.recomputed.unit,
            "verdict": claim.verdict,
            "related": [asdict(quantity) for quantity in claim.related],
        }
        for claim in claims
    ]
    document = {"paper": PAPER, "version": __version__, "rule": RULE, "claims": records}
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _equality(name: str, section: str, statement: str, printed: str, *values: Quantity) -> PaperClaim:
    return PaperClaim(name, section, statement, Relation.EQUALS, printed, values[0], values[1:])


def _needed(target: float, rounds: int) -> tuple[Quantity, Quantity]:
    size = needed(rounds=rounds, target=target)
    return (
        Quantity("average group size needed", size.average, "people"),
        Quantity("smallest whole group", size.whole, "people"),
    )


def _five_are_enough() -> Iterator[PaperClaim]:
    def prevalence(n: float) -> Quantity:
        return Quantity(f"prevalence with groups of {number(n)}", reached(n))

    average, whole = _needed(OBSERVED, PAPER_ROUNDS)
    risk = transmission_for(OBSERVED, CLAIMED_SIZE, AT_BIRTH, PAPER_ROUNDS)
    yield PaperClaim(
        "five_or_more",
        "Abstract; Discussion",
        f"“Five or more” people sharing four times take {percent(AT_BIRTH)} to {percent(OBSERVED)}",
        Relation.AT_LEAST,
        percent(OBSERVED),
        prevalence(CLAIMED_SIZE),
        (prevalence(whole.value), Quantity(f"r at which {CLAIMED_SIZE} are enough", risk)),
    )
    statement = "Four rounds in groups of “as few as five” are enough"
    yield _equality("as_few_as_five", "Results", statement, str(CLAIMED_SIZE), whole, average)


def _group_sizes() -> Iterator[PaperClaim]:
    bounds = [
        ("observed", "Results", OBSERVED, {1: 20, 2: 10, 3: 7, 4: 5}),
        ("hypothetical", "Practical implications", HYPOTHETICAL, {4: 15, 5: 10}),
    ]
    for case, section, target, by_rounds in bounds:
        for rounds, bound in by_rounds.items():
            average, whole = _needed(target, rounds)
            statement = f"{percent(target)} in {counted(rounds, 'round')} takes more than {bound} per needle"
            name = f"{case}_size_rounds_{rounds}"
            yield PaperClaim(name, section, statement, Relation.MORE_THAN, str(bound), average, (whole,))


def _routes() -> Iterator[PaperClaim]:
    n = needed().average
    found, supposed = (attribute(AT_BIRTH, later, n, _R, PAPER_ROUNDS) for later in (OBSERVED, HYPOTHETICAL))
    horizontal = Quantity("not explained by birth", found.sharing + found.other)
    born = f"Born {OLDEST.name}:"
    yield PaperClaim(
        "more_than_doubled",
        "Abstract; Discussion",
        f"{born} prevalence more than doubled from birth to 1995",
        Relation.MORE_THAN,
        "2",
        Quantity("ratio of the prevalences", OBSERVED / AT_BIRTH, "ratio"),
    )
    yield _equality(
        "horizontal", "Practical implications", f"{born} infected after birth", "0.81%", horizontal
    )
    yield PaperClaim(
        "more_than_half",
        "Abstract; Conclusions",
        f"{born} more than half of the carriers might have been infected by vaccination",
        Relation.MORE_THAN,
        "50%",
        Quantity("share of carriers that sharing can explain", found.sharing / OBSERVED),
    )
    statement = f"Had {percent(HYPOTHETICAL)} been observed, the part left to other routes"
    rest = Quantity("other routes", supposed.other)
    yield _equality("other_routes", "Practical implications", statement, "3.54%", rest)
    for survey in YOUNGEST.surveys:
        yield PaperClaim(
            f"youngest_in_{survey.first_year}",
            "Results",
            f"Born {YOUNGEST.name}: no sharing is needed to explain the prevalence of {survey.first_year}",
            Relation.AT_LEAST,
            percent(survey.prevalence),
            Quantity("prevalence at birth", newborn_prevalence(YOUNGEST.middle_year)),
        )


def _worked_examples() -> Iterator[PaperClaim]:
    section = "Graphical presentation"
    for n, p, infected, after in WORKED_EXAMPLES:
        case = f"With r = 1, n = {n} and p = {percent(p)}:"
        share, prevalence = Quantity("K/n", incidence(n, p, 1)), prevalence_after(n, p, 1)
        yield _equality(f"incidence_{n}", section, f"{case} newly infected", infected, share)
        if after:
            value = Quantity("p + K/n", prevalence)
            yield _equality(f"prevalence_{n}", section, f"{case} prevalence afterwards", after, value)
        else:
            value = Quantity("1 − p − K/n", 1 - prevalence)
            yield _equality(f"uninfected_{n}", section, f"{case} left uninfected", "10%", value)


def _peaks() -> Iterator[PaperClaim]:
    for n in (2, 5, 20, 80):
        statement = f"With n = {n}, new infections fall once prevalence passes some level"
        peak = Quantity("prevalence at the peak", peak_prevalence(n))
        yield PaperClaim(f"peak_{n}", "Graphical presentation", statement, Relation.INSIDE, None, peak)


def _prevalence_at_birth() -> Iterator[PaperClaim]:
    def by_regression(value: float, unit: str = "fraction") -> Quantity:
        return Quantity("by the regression", value, unit)

    section = "Prevalence among mothers"
    yokohama, national = MOTHERS_SURVEYS
    mothers, newborns = mothers_prevalence(1951), newborn_prevalence(1951)
    for name, statement, printed, value in [
        ("mothers_1951", "Carriers among mothers in 1951", "3.51%", by_regression(mothers)),
        ("yearly_fall", "Their fall each year", "0.06%", by_regression(mothers - mothers_prevalence(1952))),
        ("newborns_1951", "Carriers among newborns in 1951", "0.67%", by_regression(newborns)),
        ("one_in_150", "Newborns per carrier in 1951", "150", by_regression(1 / newborns, "people")),
        (
            "yokohama",
            "Carriers among mothers in Yokohama",
            "2.0%",
            Quantity("358/18,152", yokohama.prevalence),
        ),
        ("generation", "Carrier babies per carrier mother", "20%", Quantity("0.225 × 0.85", SHIRAKI.factor)),
    ]:
        yield _equality(name, section, statement, printed, value)
    yield _equality(
        "newborns_1985",
        section,
        f"Carriers among newborns in 1985, from {percent(national.prevalence)} of mothers",
        "0.26%",
        Quantity("by Shiraki's conversion", national.prevalence * SHIRAKI.factor),
        Quantity("mothers in 1985 by the regression", mothers_prevalence(national.first_year)),
    )
    for cohort in (OLDEST, YOUNGEST):
        statement = f"Born {cohort.name}: median prevalence at birth"
        median = by_regression(newborn_prevalence(cohort.middle_year))
        yield _equality(
            f"at_birth_{cohort.first_year}", "Results", statement, percent(cohort.at_birth), median
        )


def _background() -> Iterator[PaperClaim]:
    for who, replied, asked, printed in [
        ("municipalities", 1149, 1701, "67.5%"),
        ("directors", 37, 61, "60.7%"),
    ]:
        share = Quantity(f"{number(replied)}/{number(asked)}", replied / asked)
        statement = f"Share of the {who} who answered the inquiry"
        yield _equality(f"replies_of_{who}", "Background", statement, printed, share)


def _missing_data() -> Iterator[PaperClaim]:
    statement = f"R² of the mothers' regression (the text gives {len(MOTHERS_SURVEYS)} of its points)"
    yield PaperClaim("r_squared", "Prevalence among mothers", statement, Relation.EQUALS, "0.962", None)
    statement = f"Born {OLDEST.name}: tuberculin tests and BCG doses per child (the text has no counts)"
    yield PaperClaim("injections", "Results", statement, Relation.EQUALS, "2", None)
