"""``--age``, for ``risk`` and ``solve``."""

import argparse

from hbvsym._campaigns import CARRIER_SOURCE, OLDEST_AGE
from hbvsym._errors import InputError
from hbvsym._numerals import number, percent
from hbvsym._quantities import read_exact
from hbvsym.cli._options import reading
from hbvsym.numeric.ages import carrier_risk


def _read_age(text: str) -> float:
    age = read_exact(text, "age", "3, 0.5 or 0,1,3,5")
    if "%" in text or not 0 <= age <= OLDEST_AGE:
        raise InputError(f"age = {text.strip()}: give the age in years, from 0 to {OLDEST_AGE}")
    return float(age)


def add_age(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--age",
        type=reading(lambda text: [_read_age(part) for part in text.split(",")]),
        help="age in years, or one for each round, 0,1,3,5: only some of the infected then stay carriers, "
        "and the rest are immune (hepatitis B only)",
    )


def given_ages(arguments: argparse.Namespace, rounds: int | None) -> list[float]:
    """The ages as they were typed, or none. ``rounds`` is their number, if something else has settled it."""
    ages: list[float] = arguments.age or []
    if ages and arguments.virus not in (None, "hbv"):
        raise InputError(
            f"--age is for hepatitis B only, so it cannot be used with --virus {arguments.virus}"
        )
    if len(ages) > 1 and rounds not in (None, len(ages)):
        raise InputError(f"--age lists {len(ages)} rounds, not {rounds}; give one age, or one for each round")
    return ages


def age_rows(ages: list[float]) -> list[tuple[str, str]]:
    """The ages, and the chances that follow from them with their source."""
    chances = ", then ".join(percent(chance, 3) for chance in carrier_risk(ages))
    return [
        ("Age in years:", ", then ".join(number(age, 12) for age in ages)),
        ("Infections that last:", f"{chances} (hepatitis B; {CARRIER_SOURCE})"),
    ]


def age_keys(ages: list[float]) -> dict[str, object]:
    """The same, for JSON."""
    return (
        {"ages": ages, "carrier_risk": carrier_risk(ages).tolist(), "age_source": CARRIER_SOURCE}
        if ages
        else {}
    )
