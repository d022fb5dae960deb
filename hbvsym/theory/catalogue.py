"""Every chapter of the theory, in the order of the paper. Nothing is proved until it is asked for."""

from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches

from hbvsym._errors import InputError
from hbvsym.proof.derivation import Chapter, Derivation, say
from hbvsym.proof.tactics.calc import Result
from hbvsym.theory import (
    binomial_sums,
    bounds,
    closed_forms,
    count,
    count_chances,
    evidence,
    limits,
    model,
    needle_growth,
    needles,
    numerics,
    peak,
    ranges,
    real_sizes,
    remainders,
    rounds,
    sensitivity,
    shape,
)

_MAIN = (
    binomial_sums.CHAPTER,
    model.CHAPTER,
    closed_forms.CHAPTER,
    limits.CHAPTER,
    bounds.CHAPTER,
    shape.CHAPTER,
    rounds.CHAPTER,
)
_LEMMAS: dict[str, Callable[[], Derivation]] = {
    name: prove
    for chapter in _MAIN
    for name, prove in chapter.proofs.items()
    if isinstance(prove, Result) and prove.kind == "Lemma"
}

BODY = tuple(
    replace(chapter, proofs={name: prove for name, prove in chapter.proofs.items() if name not in _LEMMAS})
    for chapter in _MAIN
)
APPENDICES = (
    Chapter(
        "lemmas",
        "Routine lemmas",
        say("These are the lemmas of the numbered sections, in their order."),
        (),
        _LEMMAS,
    ),
    numerics.CHAPTER,
    peak.CHAPTER,
    needles.CHAPTER,
    needle_growth.CHAPTER,
    remainders.CHAPTER,
    count.CHAPTER,
    count_chances.CHAPTER,
    evidence.CHAPTER,
    sensitivity.CHAPTER,
    ranges.CHAPTER,
    real_sizes.CHAPTER,
)
CHAPTERS = (*BODY, *APPENDICES)
_PROOFS = {name: prove for chapter in CHAPTERS for name, prove in chapter.proofs.items()}


def names() -> list[str]:
    return list(_PROOFS)


def derivation(name: str) -> Derivation:
    if name not in _PROOFS:
        nearest = get_close_matches(str(name).lower(), _PROOFS, n=1, cutoff=0.0)[0]
        raise InputError(
            f"no theorem {name!r}: did you mean {nearest}? 'hbvsym derive --list' names them all"
        )
    return _PROOFS[name]()
