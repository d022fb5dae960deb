"""Rows of boxes as MathML Core, which browsers typeset without a script."""

from html import escape

from hbvsym.render import boxes as b
from hbvsym.render.boxes import Role, Row

# Chromium leaves wide gaps around a bracket that it stretches just a little, so those keep their size.
_HEIGHTS = ("", "", "1.8em", "2.4em", "3em")
_INVISIBLE_TIMES = "<mo>&#x2062;</mo>"
_THIN_SPACE = '<mspace width="0.17em"></mspace>'
_TIGHT = ' lspace="0" rspace="0"'
_SIGNS = {Role.ADDITIVE: ' form="infix"', Role.SLASH: _TIGHT, Role.TIGHT: _TIGHT}


def _name(letters: b.Letters) -> str:
    text = escape(letters.text).replace(" ", "\N{NO-BREAK SPACE}")
    if letters.upright:
        return f'<mi mathvariant="normal">{text}</mi>'
    if len(letters.text) == 1:
        return f"<mi>{text}</mi>"
    return f'<mi class="word">{text}</mi>'


def _bracket(text: str, size: int) -> str:
    height = _HEIGHTS[size]
    growth = f'stretchy="true" symmetric="true" minsize="{height}" maxsize="{height}"'
    sizing = growth if height else 'stretchy="false"'
    return f"<mo {sizing}{_TIGHT}>{text}</mo>"


def _scripts(base: str, below: Row, above: Row, tags: tuple[str, str, str]) -> str:
    tag = tags[2] if below and above else tags[0] if below else tags[1]
    return f"<{tag}>{base}{''.join(_row(b.tight(row)) for row in (below, above) if row)}</{tag}>"


def _box(box: b.Box) -> str:
    match box:
        case b.Letters():
            return _name(box)
        case b.Digits(text):
            return f"<mn>{text}</mn>"
        case b.Sign("∂" | "∞" as text):
            return f"<mi>{text}</mi>"
        case b.Sign(text, role):
            return f"<mo{_SIGNS.get(role, '')}>{escape(text)}</mo>"
        case b.Gap(thin, times):
            return _INVISIBLE_TIMES * times + _THIN_SPACE * thin
        case b.Bracket(text, size):
            return _bracket(text, size)
        case b.Group(row, size):
            return f"<mrow>{_bracket('(', size)}{_row(row)}{_bracket(')', size)}</mrow>"
        case b.Stack(top, bottom, binomial=True):
            return (
                f'<mrow><mo>(</mo><mfrac linethickness="0">{_row(top)}{_row(bottom)}</mfrac><mo>)</mo></mrow>'
            )
        case b.Stack(top, bottom):
            return f"<mfrac>{_row(top)}{_row(bottom)}</mfrac>"
        case b.Scripts(base, below, above):
            # Chromium stretches a bracket only as the child of a row that has something else in it.
            nucleus = f"<mrow><mspace></mspace>{_box(base)}<mrow></mrow></mrow>"
            return _scripts(
                nucleus if isinstance(base, b.Bracket) else _box(base),
                below,
                above,
                ("msub", "msup", "msubsup"),
            )
        case b.BigOperator(text, below, above, large):
            tags = ("munder", "mover", "munderover") if large else ("msub", "msup", "msubsup")
            return _scripts(f"<mo{_TIGHT}>{text}</mo>", below, above, tags).join((_THIN_SPACE, _THIN_SPACE))


def _row(row: Row) -> str:
    inner = "".join(map(_box, row))
    return (
        inner if len(row) == 1 and not isinstance(row[0], b.BigOperator | b.Gap) else f"<mrow>{inner}</mrow>"
    )


def math(row: Row, display: bool = False) -> str:
    style = ' displaystyle="true"' if display else ""
    return f"<math{style}>{''.join(map(_box, row))}</math>"
