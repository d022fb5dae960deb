"""The formats by name and by file suffix, and an author's choices of what to print."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

from hbvsym import _files
from hbvsym._errors import InputError
from hbvsym.render import abridging, html, json, latex, markdown, pdf, renaming, text, word
from hbvsym.render.blocks import Document

_SUFFIXES = {
    ".txt": "text",
    ".tex": "latex",
    ".md": "markdown",
    ".html": "html",
    ".pdf": "pdf",
    ".json": "json",
    ".docx": "docx",
    ".v": "coq",
}
_ALSO = {".htm": "html", ".markdown": "markdown"}
_WITH_FRAGMENTS = {"latex": latex.write, "markdown": markdown.write, "html": html.write}

FORMATS = tuple(_SUFFIXES.values())
BINARY = ("pdf", "docx")

Symbols = Mapping[str, str] | None


def format_of(path: str | os.PathLike[str], default: str | None = None) -> str:
    """The format that a file name's suffix stands for. One that we do not write is refused in any case."""
    found = (_SUFFIXES | _ALSO).get(Path(path).suffix.lower())
    if found is None and default is not None:
        _files.require_suffix(path, "a derivation", *_SUFFIXES)
        return default
    if found is None:
        raise InputError(f"cannot tell the format of {os.fspath(path)}; end it in {', '.join(_SUFFIXES)}")
    return found


def require_suffix(path: str | os.PathLike[str] | None, name: str) -> None:
    """Refuse a file name that promises another format than the named one."""
    _files.require_suffix(path, name, *(x for x, other in (_SUFFIXES | _ALSO).items() if other == name))


def require(name: str, fragment: bool = False, proof: bool = True, symbols: Symbols = None) -> None:
    """Refuse what `written` could not do, before any time goes into proofs."""
    if fragment and name not in _WITH_FRAGMENTS:
        raise InputError(f"--fragment does not apply to {name}; give --format {', '.join(_WITH_FRAGMENTS)}")
    if name == "coq" and not proof:
        raise InputError("Coq would not accept a statement without its proof; choose another format")
    if symbols is not None:
        renaming.require(symbols)
    if name == "pdf":
        pdf.engine()
    if name == "docx":
        word.converter()


def written(
    document: Document,
    name: str,
    fragment: bool = False,
    width: int = text.WIDTH,
    *,
    proof: bool = True,
    symbols: Symbols = None,
    coq: Callable[[Mapping[str, str]], str] | None = None,
) -> bytes:
    """The content of a file in the named format. ``width`` is that of a line of text.

    Standard lemmas lose their proofs, except in JSON, which is for programs. A document does not hold the
    kernel's steps, so ``coq`` gives that format, for the checked new names of the symbols.
    """
    require(name, proof=proof, symbols=symbols)
    shown = document
    if not proof:
        shown = abridging.statements(document)
    elif name not in ("json", "coq"):
        shown = abridging.short(document)
    names = renaming.checked(shown, symbols, document) if symbols else {}
    if name == "coq":
        if coq is None:
            raise InputError("this proof cannot be written for Coq")
        return coq(names).encode()
    shown = renaming.renamed(shown, names) if names else shown
    if name in BINARY:
        return pdf.typeset(latex.write(shown)) if name == "pdf" else word.write(shown)
    if name in _WITH_FRAGMENTS:
        return _WITH_FRAGMENTS[name](shown, fragment).encode()
    return (json.write(shown) if name == "json" else text.write(shown, width)).encode()
