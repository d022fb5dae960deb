"""Users' claims: proved, refuted or undecided, within a time limit."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any, Literal

from hbvsym import _files
from hbvsym._deadline import within
from hbvsym._errors import InputError
from hbvsym._numerals import Bounds, described
from hbvsym.evaluation.balls import Value, enclosing_decimals
from hbvsym.evaluation.evaluator import Evaluator, OutOfReach
from hbvsym.proof.spelling import spell
from hbvsym.render import formats, notebook, wording
from hbvsym.render.blocks import Document
from hbvsym.solvers.claims.claim import MOST_FORMULAS, Claim, as_written
from hbvsym.theory.defined.definition import ModelDefinition, assumptions_of, vocabulary_with
from hbvsym.theory.notation import B

SECONDS = 10.0
_SECONDS_FOR_COQ = 120
_REPORTED_DIGITS = 18


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true only if the claim is proved; ``print`` it for the whole answer.

    ``claim`` and ``hypotheses`` are the statement as it was read, and ``reason`` is the answer in a sentence.
    A refuted claim has a ``counterexample``, from names to exact values. There ``lhs`` and ``rhs`` are the
    two sides and ``difference`` is the left less the right: each a ``Fraction`` or, if irrational or too
    long, a pair of decimal numerals between which it lies. They are None where the claim is undefined.
    An undecided claim has a list of what was ``tried``.

    >>> verdict = check("K(n,p,r) = r*p*n*(n-1)/2")
    >>> verdict.counterexample
    {'n': Fraction(2, 1), 'p': Fraction(1, 2), 'r': Fraction(1, 1)}
    >>> verdict.lhs, verdict.rhs
    (Fraction(1, 4), Fraction(1, 2))
    """

    status: Literal["proved", "refuted", "undecided"]
    claim: str
    hypotheses: tuple[str, ...]
    reason: str
    counterexample: dict[str, Fraction] | None = field(default=None, hash=False)
    lhs: Fraction | Bounds | None = None
    rhs: Fraction | Bounds | None = None
    difference: Fraction | Bounds | None = None
    tried: tuple[str, ...] = ()
    _documents: tuple[Document, ...] = field(default=(), compare=False)
    """The proof, without and with the side conditions."""
    _claim: Claim | None = field(default=None, compare=False)
    _typed: str | None = field(default=None, compare=False)
    _seconds: float = field(default=SECONDS, compare=False)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __repr__(self) -> str:
        return f"<{self.status}: {self.claim}>"

    def __str__(self) -> str:
        summary = summary_of(self)
        return f"{summary}\n\n{self.derivation().rstrip()}" if self else summary

    def _repr_latex_(self) -> str:
        lines: list[Any] = [(f"{self.status.capitalize()}:",)]
        if self:
            results = self._documents[0].results[-len(self._claim.relations) :] if self._claim else ()
            lines += [block for result in results for block in result.statement]
        elif self._claim:
            given = wording.domain(self._claim.hypotheses)
            lines += [*((x,) for x in self._claim.relations), *([(*given, ".")] if given else [])]
        lines += [] if self else [(line,) for line in _findings_of(self)]
        return notebook.display(*lines, distributions=frozenset([B.name]))

    def derivation(
        self,
        format: str = "text",
        *,
        fragment: bool = False,
        detail: bool = False,
        proof: bool = True,
        symbols: formats.Symbols = None,
    ) -> str:
        """The proof, after the lemmas that it cites, as "text", "latex", "markdown", "html", "json" or "coq".

        A ``fragment`` has no preamble or title; ``detail``, ``proof`` and ``symbols`` are as for a `Theorem`.
        """
        if format not in (texts := [x for x in formats.FORMATS if x not in formats.BINARY]):
            raise InputError(f"format = {format!r}: give {', '.join(texts)}, or save a PDF or a Word file")
        document = document_of(self, detail)
        return formats.written(
            document, format, fragment, proof=proof, symbols=symbols, coq=coq_for(self)
        ).decode()

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        detail: bool = False,
        proof: bool = True,
        symbols: formats.Symbols = None,
    ) -> None:
        """Write a .txt, .tex, .md, .html, .json or .v file; or through your TeX or pandoc, .pdf or .docx."""
        document, name = document_of(self, detail), formats.format_of(path)
        _files.write(path, formats.written(document, name, proof=proof, symbols=symbols, coq=coq_for(self)))


def coq_for(verdict: Verdict) -> Callable[[Mapping[str, str]], str]:
    """What `formats.written` needs. The kernel's steps never leave a process, so they are taken again."""

    def source(names: Mapping[str, str]) -> str:
        with suppress(TimeoutError, ChildProcessError):
            *_, found = within(
                _SECONDS_FOR_COQ + 2 * verdict._seconds,
                _coq_source,
                verdict._claim,
                verdict._typed,
                dict(names),
            )
            if found:
                return found
        raise InputError(
            "the proof was not found again in time, so it is not written for Coq; raise the timeout"
        )

    return source


def _coq_source(claim: Claim, typed: str | None, names: Mapping[str, str]) -> Iterator[str]:
    from hbvsym.interface.theorems import coq_of
    from hbvsym.solvers.claims.deciding import findings

    yield ""
    yield from (
        coq_of(finding.derivations, typed)(names) for finding in findings(claim) if finding.derivations
    )


def document_of(verdict: Verdict, detail: bool) -> Document:
    if not verdict._documents:
        raise InputError(f"the claim is {verdict.status}, so it has no derivation")
    return verdict._documents[bool(detail)]


def summary_of(verdict: Verdict) -> str:
    """All of the answer but the proof."""
    lines = [
        f"{verdict.status}: {verdict.claim}",
        *([f"given: {', '.join(verdict.hypotheses)}"] if verdict.hypotheses else []),
        *_findings_of(verdict),
    ]
    return "\n  ".join(lines)


def _findings_of(verdict: Verdict) -> list[str]:
    values = {"left side": verdict.lhs, "right side": verdict.rhs, "difference": verdict.difference}
    return [
        verdict.reason,
        *(f"{name + ':':<11} {described(value)}" for name, value in values.items() if value is not None),
        *(f"tried: {attempt}" for attempt in verdict.tried),
    ]


def check(claim: Any, assume: Any = (), timeout: float = SECONDS, *, models: Any = ()) -> Verdict:
    """Prove or refute a claim about every whole n ≥ 1, 0 < p < 1 and 0 < r ≤ 1 that meets the assumptions.

    The claim and each assumption are text or SymPy relations. ``q`` is 1 - p, ``i`` and ``j`` are whole, and
    any other letter is a real parameter. "proved" means that the kernel checked a derivation, and "refuted"
    that the claim is false, or divides by zero, at an exact point. It stops after ``timeout`` seconds.

    The claim may call the built-in models, as in ``Flushing(n,p,r,s)``, and ``models`` from `define` or
    `load_model` by their names. What a model assumes of its parameters is then assumed too.

    Raises `InputError` for text that cannot be read and for contradictory assumptions.

    >>> check("K(n+1,p,r) > K(n,p,r)").status
    'proved'
    >>> check("K(n,p,r) > 0").status, check("K(n,p,r) > 0", assume=["n >= 2"]).status
    ('refuted', 'proved')
    """
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise InputError(f"timeout = {timeout!r}: give a positive number of seconds, such as {SECONDS:g}")
    several = isinstance(assume, Iterable) and not isinstance(assume, str | bytes)
    assumptions = list(islice(assume, MOST_FORMULAS + 1)) if several else [] if assume is None else [assume]
    parsed = _read(claim, assumptions, _definitions(models))
    typed = f"{claim}, assuming {', '.join(map(str, assumptions))}" if assumptions else str(claim)
    verdict, interruption = _undecided(parsed), ""
    try:
        for latest in within(float(timeout), _verdicts, parsed):
            verdict = latest
    except TimeoutError:
        interruption = f"The time limit of {float(timeout):g} s ran out. "
    except ChildProcessError:
        interruption = "The search was ended from outside, perhaps for want of memory. "
    reason = interruption + verdict.reason if verdict.status == "undecided" else verdict.reason
    return replace(verdict, reason=reason, _typed=typed, _seconds=float(timeout))


def _definitions(models: Any) -> list[ModelDefinition]:
    several = isinstance(models, Iterable) and not isinstance(models, str | bytes)
    if not (given := list(models) if several else [] if models is None else [models]):
        return []
    from hbvsym.interface.defining import family_of

    return [family_of(model).definition for model in given]


def _read(source: Any, assumptions: Iterable[Any], models: Sequence[ModelDefinition]) -> Claim:
    claim = as_written(source, vocabulary_with(models), assumptions)
    ranges = assumptions_of(models, [*claim.relations, *claim.assumptions])
    for formula in (x for x in ranges if not x.free):
        with suppress(OutOfReach):
            if not Evaluator().holds(formula, {}):
                raise InputError(f"a model is called outside its range: it needs {spell(formula)}")
    added = (x for x in ranges if x.free)
    return replace(claim, assumptions=tuple(dict.fromkeys([*added, *claim.assumptions])))


def _undecided(claim: Claim) -> Verdict:
    stated = " and ".join(map(spell, claim.relations))
    reason = "Neither a proof nor a counterexample was found."
    return Verdict("undecided", stated, tuple(map(spell, claim.hypotheses)), reason, _claim=claim)


def _reported(value: Value) -> Fraction | Bounds:
    return value if isinstance(value, Fraction) else enclosing_decimals(value, _REPORTED_DIGITS)


def _verdicts(claim: Claim) -> Iterator[Verdict]:
    """The verdict as it stands at each stage. This runs in the other process, which alone needs SymPy."""
    from hbvsym.interface.theorems import excerpt
    from hbvsym.solvers.claims.deciding import findings

    yield _undecided(claim)
    yield (blank := _undecided(claim := claim.directed()))
    for finding in findings(claim):
        if finding.derivations:
            documents = tuple(excerpt(finding.derivations, detail) for detail in (False, True))
            yield replace(
                blank, status="proved", reason="The kernel checked every step.", _documents=documents
            )
        elif failure := finding.failure:
            subject = "The claim" if len(claim.relations) == 1 else f"The part {spell(failure.relation)}"
            fault = (
                f"undefined{failure.where}: {failure.undefined}"
                if failure.undefined
                else f"false{failure.where}"
            )
            lhs, rhs, difference = map(_reported, failure.values) if failure.values else (None,) * 3
            point = {x.name: value for x, value in failure.point.items()}
            reason = f"{subject} is {fault}."
            for letter in sorted(point.keys() & {"e", "E"}):
                reason += f" Here {letter} is a parameter; for Euler's number, write exp(1)."
            yield replace(
                blank,
                status="refuted",
                reason=reason,
                counterexample=point,
                lhs=lhs,
                rhs=rhs,
                difference=difference,
            )
        else:
            reason = (
                f"{finding.obstacle[:1].upper()}{finding.obstacle[1:]}." if finding.obstacle else blank.reason
            )
            yield replace(blank, reason=reason, tried=finding.tried)
