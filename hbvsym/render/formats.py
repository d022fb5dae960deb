"""The formats by name and by file suffix."""

import os
from pathlib import Path

from hbvsym._errors import InputError
from hbvsym.render import html, json, latex, markdown, pdf, text
from hbvsym.render.blocks import Document

_SUFFIXES = {
    ".txt": "text",
    ".tex": "latex",
    ".md": "markdown",
    ".html": "html",
    ".pdf": "pdf",
    ".json": "json",
}
_WITH_FRAGMENTS = {"latex": latex.write, "markdown": markdown.write, "html": html.write}

FORMATS = tuple(_SUFFIXES.values())


def format_of(path: str | os.PathLike[str], default: str | None = None) -> str:
    """The format that the suffix of a file name stands for."""
    found = _SUFFIXES.get(Path(path).suffix.lower(), default)
    if found is None:
        raise InputError(f"cannot tell the format of {os.fspath(path)}; end it in {', '.join(_SUFFIXES)}")
    return found


def require(name: str, fragment: bool = False) -> None:
    """Refuse what `written` could not do, before any time goes into proofs."""
    if fragment and name not in _WITH_FRAGMENTS:
        raise InputError(f"--fragment does not apply to {name}; give --format {', '.join(_WITH_FRAGMENTS)}")
    if name == "pdf":
        pdf.engine()


def written(document: Document, name: str, fragment: bool = False, width: int = text.WIDTH) -> bytes:
    """The content of a file in the named format. ``width`` is that of a line of text."""
    if name == "pdf":
        return pdf.typeset(latex.write(document))
    if name in _WITH_FRAGMENTS:
        return _WITH_FRAGMENTS[name](document, fragment).encode()
    return (json.write(document) if name == "json" else text.write(document, width)).encode()
