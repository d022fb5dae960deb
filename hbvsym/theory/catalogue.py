"""Every chapter of the theory, in the order of the paper. Nothing is proved until it is asked for."""

from difflib import get_close_matches

from hbvsym._errors import InputError
from hbvsym.proof.derivation import Derivation
from hbvsym.theory import (
    binomial_sums,
    bounds,
    closed_forms,
    count,
    count_chances,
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

BODY = (
    binomial_sums.CHAPTER,
    model.CHAPTER,
    closed_forms.CHAPTER,
    limits.CHAPTER,
    bounds.CHAPTER,
    shape.CHAPTER,
    rounds.CHAPTER,
    numerics.CHAPTER,
)
APPENDICES = (
    peak.CHAPTER,
    needles.CHAPTER,
    needle_growth.CHAPTER,
    remainders.CHAPTER,
    count.CHAPTER,
    count_chances.CHAPTER,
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
