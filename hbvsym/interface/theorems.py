"""Proved theorems as users meet them: by name or from their own weight, with SymPy sides and in print."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn, final

from hbvsym import _files
from hbvsym.proof.derivation import Derivation, say
from hbvsym.proof.kernel.terms import Term
from hbvsym.proof.tactics import calc
from hbvsym.render import document, formats, html, json, latex, markdown, text
from hbvsym.render.blocks import Document, Proposition
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory import catalogue, notation

_OUTLINE = document.Outline(
    title="Infection through a shared needle: the proofs",
    source="Formula (1), from E. Okamoto, Infectious Diseases of Poverty 2:28 (2013), "
    "doi:10.1186/2049-9957-2-28, gives the expected number of new infections in a group that shares a "
    "needle.",
    guide="Sections {body} derive it from the model, put it in closed form, and give its limits, its shape "
    "and a form that is safe to compute; read them in order. Appendices {appendices} are for reference: they "
    "prove what hbvsym uses for the peak, for other needles, for the count in one group and for uncertain "
    "inputs.",
    body=catalogue.BODY,
    appendices=catalogue.APPENDICES,
    tags={notation.K: "Formula (1)"},
    distributions=frozenset({notation.B.name}),
)


def paper(detail: bool = False) -> Document:
    """Every theorem of the catalogue, proved and in order."""
    return document.paper(_OUTLINE, detail)


def excerpt(
    derivations: Sequence[Derivation], detail: bool = False, at: Mapping[str, Fraction] | None = None
) -> Document:
    """Some theorems, with the lemmas and the notation that they need."""
    return document.excerpt(derivations, _OUTLINE, detail, at)


def titles() -> dict[str, dict[str, str]]:
    """The title of each theorem, by its chapter's title and its own name, without proving it."""

    def title(prove: Callable[[], Derivation]) -> str:
        return text.inline(say(prove.title) if isinstance(prove, calc.Result) else prove().title)

    return {
        chapter.title: {name: title(prove) for name, prove in chapter.proofs.items()}
        for chapter in catalogue.CHAPTERS
    }


@final
class Theorem:
    """A statement that the proof kernel has checked, for all real values that meet its hypotheses.

    It comes from `theorem`, `derive` or `check`, and cannot be made or changed in any other way. In
    print it follows the lemmas that it cites; ``detail=True`` adds the side conditions of each step.

    >>> closed_form = theorem("closed_form")
    >>> closed_form.rhs
    r*(1 - p)*(n - (1 - (1 - p)**n)/p)
    >>> closed_form.hypotheses
    (Contains(n, Integers), n >= 1, Ne(p, 0))
    """

    __slots__ = ("_derivation", "_polynomial")
    _derivation: Derivation
    _polynomial: Term | None

    def __new__(cls, *_: object, **__: object) -> Theorem:
        raise TypeError("a Theorem comes only from hbvsym.theorem, hbvsym.derive or hbvsym.check")

    def _refuse(self, *_: object) -> NoReturn:
        raise AttributeError("a Theorem cannot be changed")

    __setattr__ = __delattr__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        if not _is_catalogued(self._derivation):
            raise TypeError("a proof is not stored: pickle the theorem's sides, or derive it again")
        return theorem, (self.name,)

    def __copy__(self) -> Theorem:
        return self

    def __deepcopy__(self, _: object) -> Theorem:
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Theorem) and other._derivation is self._derivation

    def __hash__(self) -> int:
        return hash(self._derivation)

    @property
    def name(self) -> str:
        return self._derivation.name

    @property
    def title(self) -> str:
        return text.inline(self._derivation.title)

    @property
    def lhs(self) -> Any:
        """The left side, as a SymPy expression in the symbols of `hbvsym.symbols`."""
        return to_sympy(self._derivation.statement.lhs)

    @property
    def rhs(self) -> Any:
        """The right side, as a SymPy expression in the symbols of `hbvsym.symbols`."""
        return to_sympy(self._derivation.statement.rhs)

    @property
    def relation(self) -> Any:
        """The statement as a SymPy equation or inequality."""
        return to_sympy(self._derivation.statement)

    @property
    def hypotheses(self) -> tuple[Any, ...]:
        """What the statement assumes, as SymPy conditions."""
        return tuple(map(to_sympy, self._derivation.hypotheses))

    @property
    def polynomial(self) -> Any:
        """The terms that `series` found, as a SymPy expression; None for any other theorem."""
        return None if self._polynomial is None else to_sympy(self._polynomial)

    def _document(self, detail: bool) -> Document:
        return excerpt([self._derivation], detail)

    def text(self, *, detail: bool = False) -> str:
        """The derivation as plain text."""
        return text.write(self._document(detail))

    def latex(self, *, fragment: bool = True, detail: bool = False) -> str:
        r"""The derivation as LaTeX to ``\input``, or with ``fragment=False`` as a whole document.

        For the formula alone, use ``sympy.latex(theorem)``.
        """
        return latex.write(self._document(detail), fragment)

    def markdown(self, *, fragment: bool = False, detail: bool = False) -> str:
        """The derivation as Markdown; a fragment has no title."""
        return markdown.write(self._document(detail), fragment)

    def html(self, *, fragment: bool = False, detail: bool = False) -> str:
        """The derivation as a self-contained page with MathML, or as a fragment with its style."""
        return html.write(self._document(detail), fragment)

    def json(self, *, detail: bool = False) -> str:
        """The derivation as JSON text."""
        return json.write(self._document(detail))

    def save(self, path: str | os.PathLike[str], *, detail: bool = False) -> None:
        """Write the derivation to a .txt, .tex, .md, .html, .json or (through your TeX) .pdf file."""
        _files.write(path, formats.written(self._document(detail), formats.format_of(path)))

    def _stated(self) -> Proposition:
        return document.alone(self._derivation, _OUTLINE)

    def __str__(self) -> str:
        return text.statement(self._stated())

    def __repr__(self) -> str:
        return f"<Theorem {self.name}: {text.inline(self._derivation.statement, _OUTLINE.distributions)}>"

    def _repr_latex_(self) -> str:
        return markdown.statement(self._stated())

    def _latex(self, _printer: object) -> str:
        return Tex().row(
            Layout(Style.DISPLAY, distributions=_OUTLINE.distributions).row(self._derivation.statement)
        )


def _is_catalogued(derivation: Derivation) -> bool:
    return derivation.name in catalogue.names() and catalogue.derivation(derivation.name) is derivation


def view_of(derivation: Derivation, polynomial: Term | None = None) -> Theorem:
    """The derivation as users get it. One about the remainder of a series carries its ``polynomial``."""
    if not isinstance(derivation, Derivation):
        raise TypeError(f"a Theorem shows a Derivation, not {type(derivation).__name__}")
    view = object.__new__(Theorem)
    object.__setattr__(view, "_derivation", derivation)
    object.__setattr__(view, "_polynomial", polynomial)
    return view


def derivation_of(view: Theorem) -> Derivation:
    return view._derivation


def theorem(name: str) -> Theorem:
    """The theorem of this name, proved now along with just the lemmas that it needs.

    >>> print(theorem("closed_form"))
    Formula (1) in closed form
      For whole n ≥ 1 and p ≠ 0,
          K(n, p, r) = r·q·(n − (1 − q^n)/p),
      where
          K(n, p, r) = r·∑[i=1..n−1] B(i; n, p)·i·(n − i)/(i + 1),
          B(i; n, p) = binomial(n, i)·p^i·q^(n − i),
          q = 1 − p.
    """
    return view_of(catalogue.derivation(name))


class _Theorems(Mapping[str, Theorem]):
    def __getitem__(self, name: str) -> Theorem:
        if name not in self:
            raise KeyError(name)
        return theorem(name)

    def __contains__(self, name: object) -> bool:
        return name in catalogue.names()

    def __iter__(self) -> Iterator[str]:
        return iter(catalogue.names())

    def __len__(self) -> int:
        return len(catalogue.names())

    def __repr__(self) -> str:
        return f"<theorems: {', '.join(self)}>"


def theorems() -> Mapping[str, Theorem]:
    """Every theorem and lemma by name, in the order of the paper. Each is proved when it is first looked up.

    >>> "closed_form" in theorems()
    True
    """
    return _Theorems()
