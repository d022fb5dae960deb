"""Labelled results in aligned columns."""

import textwrap
from collections.abc import Sequence

WIDTH = 100


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns. A long last cell runs on beneath itself."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = ("".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    indent = " " * sum(widths[:-1])
    return "\n".join(textwrap.fill(x, WIDTH, subsequent_indent=indent, break_on_hyphens=False) for x in lines)


def paragraph(text: str) -> str:
    return textwrap.fill(text, WIDTH, break_on_hyphens=False)
