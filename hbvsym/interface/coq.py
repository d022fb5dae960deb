"""Proofs as Coq files, and Coq's rulings on the built-in theorems."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from importlib.resources import files
from threading import Event

from hbvsym.arrays.threads import thread_count
from hbvsym.proof.derivation import Derivation, ancestry
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.render.coq.checking import Ruling, judge
from hbvsym.render.coq.file import coq_file
from hbvsym.theory import catalogue


def source(
    derivations: Sequence[Derivation],
    typed: str | None = None,
    symbols: Mapping[str, str] | None = None,
    *,
    assumptions: bool = True,
) -> str:
    """One self-contained file. ``typed`` is the user's own text, and ``symbols`` gives new names."""
    paper = [x for x in derivations if x.name == "closed_form" and x is catalogue.derivation(x.name)]
    corollary = files("hbvsym.theory").joinpath("closed_form.v").read_text("utf-8")
    return coq_file(
        derivations, typed, symbols or {}, dict.fromkeys(paper, corollary), assumptions=assumptions
    )


def _shares(derivations: Sequence[Derivation], most: int) -> list[list[Derivation]]:
    """Runs of about equal work. Neighbours share many lemmas, which are checked once in each run."""
    seen: set[Sequent] = set()
    starts = []
    for derivation in derivations:
        starts.append(len(seen))
        seen.update(ancestry(derivation.theorem))
    shares: dict[int, list[Derivation]] = {}
    for derivation, start in zip(derivations, starts, strict=True):
        shares.setdefault(start * most // (len(seen) + 1), []).append(derivation)
    return list(shares.values())


def recheck(derivations: Sequence[Derivation], advance: Callable[[float], object]) -> list[Ruling]:
    """Coq's rulings, from all cores. ``advance`` is told of progress, in fractions of a theorem."""

    def rule_on(share: Sequence[Derivation], advance: Callable[[float], object]) -> list[Ruling]:
        done = 0.0

        def progress(fraction: float) -> None:
            nonlocal done
            if ended.is_set():
                raise CancelledError
            advance((fraction - done) * len(share))
            done = fraction

        progress(0)
        rulings = judge(source(share, assumptions=False).encode(), progress)
        if rulings[0].name:
            return rulings
        if len(share) == 1:
            return [replace(rulings[0], name=share[0].name)]
        halves = share[: len(share) // 2], share[len(share) // 2 :]  # Coq stops at the first fault.
        return [ruling for half in halves for ruling in rule_on(half, lambda _: None)]

    shares, ended = _shares(derivations, thread_count()), Event()
    with ThreadPoolExecutor(len(shares)) as pool:
        try:
            return [ruling for found in pool.map(lambda x: rule_on(x, advance), shares) for ruling in found]
        finally:
            ended.set()  # Otherwise the threads would take an interrupted Coq for a rejection, and go on.
