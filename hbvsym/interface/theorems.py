"""Proved theorems as users meet them: by name or from their own weight, with SymPy sides and in print."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NoReturn, final

from hbvsym import _files
from hbvsym._errors import InputError
from hbvsym.interface.outline import OUTLINE
from hbvsym.proof.derivation import Derivation, Prose, say
from hbvsym.proof.kernel.terms import Term
from hbvsym.proof.tactics import calc
from hbvsym.render import document, formats, notebook, text
from hbvsym.render.blocks import Document, Proposition, restyled
from hbvsym.render.formats import Symbols
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.render.wording import worded
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory import catalogue


def paper(detail: bool = False) -> Document:
    """Every theorem of the catalogue, proved and in order."""
    return document.paper(OUTLINE, detail)


def excerpt(
    derivations: Sequence[Derivation],
    detail: bool = False,
    at: Mapping[str, Fraction] | None = None,
    scope: str = "",
) -> Document:
    """Some theorems, with the lemmas and the notation that they need."""
    return document.excerpt(derivations, OUTLINE, detail, at, scope)


def report(
    title: Prose,
    derivations: Sequence[Derivation],
    unproved: Sequence[Prose] = (),
    detail: bool = False,
    scope: str = "",
) -> Document:
    """A short paper: the theorems, and then a paragraph on each thing that was refuted or left undecided."""
    proved = excerpt(derivations, detail, scope=scope)
    closing = [document.remarks("not_proved", "Not proved", unproved)] if unproved else []
    whole = replace(proved, title=worded(title), sections=(*proved.sections, *closing))
    return restyled(whole, OUTLINE.distributions)


def coq_of(derivations: Sequence[Derivation], typed: str | None = None) -> Callable[[Mapping[str, str]], str]:
    """What `formats.written` needs for Coq. ``typed`` is the user's own text, for a comment."""

    def source(names: Mapping[str, str]) -> str:
        from hbvsym.interface import coq

        return coq.source(derivations, typed, names)

    return source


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

    It comes from `theorem` or a solver such as `derive`, and cannot be made or changed in any other way. In
    print it follows the lemmas that it cites. ``detail=True`` adds the proofs of standard lemmas and the side
    conditions of each step, ``proof=False`` leaves the statement alone, and ``symbols={"n": "m"}`` renames
    variables and functions.

    >>> closed_form = theorem("closed_form")
    >>> closed_form.rhs
    r*(1 - p)*(n - (1 - (1 - p)**n)/p)
    >>> closed_form.hypotheses
    (Contains(n, Integers), n >= 1, Ne(p, 0))
    """

    __slots__ = ("_derivation", "_polynomial", "_scope", "_typed")
    _derivation: Derivation
    _polynomial: Term | None
    _scope: str
    _typed: str | None

    def __new__(cls, *_: object, **__: object) -> Theorem:
        raise TypeError("a Theorem comes only from hbvsym.theorem or a solver such as hbvsym.derive")

    def _refuse(self, *_: object) -> NoReturn:
        raise AttributeError("a Theorem cannot be changed")

    __setattr__ = __delattr__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        if not OUTLINE.lists(self._derivation):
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

    def named(self, name: str) -> Theorem:
        r"""The same theorem with labels of its own, so that several fragments can stand in one paper.

        Its label is ``hbvsym:NAME``, and that of a lemma which it cites is ``hbvsym:NAME:LEMMA``.

        >>> r"\label{hbvsym:pairs}" in theorem("edge_cases_pair").named("pairs").latex()
        True
        """
        require_label(name)
        return view_of(replace(self._derivation, name=name), self._polynomial, self._typed, name)

    def _written(self, format: str, fragment: bool, detail: bool, proof: bool, symbols: Symbols) -> bytes:
        whole = excerpt([self._derivation], detail, scope=self._scope)
        coq = coq_of([self._derivation], self._typed)
        return formats.written(whole, format, fragment, proof=proof, symbols=symbols, coq=coq)

    def text(self, *, detail: bool = False, proof: bool = True, symbols: Symbols = None) -> str:
        """The derivation as plain text."""
        return self._written("text", False, detail, proof, symbols).decode()

    def latex(
        self, *, fragment: bool = True, detail: bool = False, proof: bool = True, symbols: Symbols = None
    ) -> str:
        r"""The derivation as LaTeX to ``\input``, or with ``fragment=False`` as a whole document.

        For the formula alone, use ``sympy.latex(theorem)``.
        """
        return self._written("latex", fragment, detail, proof, symbols).decode()

    def markdown(
        self, *, fragment: bool = False, detail: bool = False, proof: bool = True, symbols: Symbols = None
    ) -> str:
        """The derivation as Markdown; a fragment has no title."""
        return self._written("markdown", fragment, detail, proof, symbols).decode()

    def html(
        self, *, fragment: bool = False, detail: bool = False, proof: bool = True, symbols: Symbols = None
    ) -> str:
        """The derivation as a self-contained page with MathML, or as a fragment with its style."""
        return self._written("html", fragment, detail, proof, symbols).decode()

    def json(self, *, detail: bool = False, proof: bool = True, symbols: Symbols = None) -> str:
        """The derivation as JSON text, with the proof of every lemma."""
        return self._written("json", False, detail, proof, symbols).decode()

    def coq(self, *, symbols: Symbols = None) -> str:
        """The theorem and its proof as one self-contained file for Coq, which ``hbvsym verify`` checks."""
        return self._written("coq", False, False, True, symbols).decode()

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        detail: bool = False,
        proof: bool = True,
        symbols: Symbols = None,
    ) -> None:
        """Write a .txt, .tex, .md, .html, .json or .v file; or through your TeX or pandoc, .pdf or .docx."""
        _files.write(path, self._written(formats.format_of(path), False, detail, proof, symbols))

    def _stated(self) -> Proposition:
        return document.alone(self._derivation, OUTLINE)

    def __str__(self) -> str:
        return text.statement(self._stated())

    def __repr__(self) -> str:
        return f"<Theorem {self.name}: {text.inline(self._derivation.statement, OUTLINE.distributions)}>"

    def _repr_latex_(self) -> str:
        stated = self._stated()
        expansion = () if self._polynomial is None else (stated.meaning,)
        return notebook.display(*stated.statement, *expansion, distributions=OUTLINE.distributions)

    def _latex(self, _printer: object) -> str:
        return Tex().row(
            Layout(Style.DISPLAY, distributions=OUTLINE.distributions).row(self._derivation.statement)
        )


def require_label(name: object) -> None:
    """Refuse a name that could not be a label, or that would repeat one of the paper's."""
    if not (isinstance(name, str) and re.fullmatch("[A-Za-z][A-Za-z0-9_-]{0,59}", name)):
        raise InputError(
            f"name = {name!r}: give a letter and then up to 59 letters, digits, _ or -, as in pairs_2"
        )
    if name in (*catalogue.names(), "chapter"):
        raise InputError(f"name = {name!r} is taken by the paper's own labels; choose another")


def view_of(
    derivation: Derivation, polynomial: Term | None = None, typed: str | None = None, scope: str = ""
) -> Theorem:
    """The derivation as users get it. One about the remainder of a series carries its ``polynomial``.

    ``typed`` is the text that it was derived from, and ``scope`` is where its lemmas' labels lie.
    """
    if not isinstance(derivation, Derivation):
        raise TypeError(f"a Theorem shows a Derivation, not {type(derivation).__name__}")
    view = object.__new__(Theorem)
    slots = {"_derivation": derivation, "_polynomial": polynomial, "_typed": typed, "_scope": scope}
    for slot, value in slots.items():
        object.__setattr__(view, slot, value)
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
