"""Derivations as JSON. Each formula comes as ``text``, in the notation that users type, and as ``latex``."""

import json
from functools import partial
from typing import Any

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.render.blocks import Calculation, Document, Example, Proposition, Section, restyled
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.render.text import plain
from hbvsym.render.wording import Citation, Math, worded


def _formula(distributions: frozenset[str], node: t.Node) -> dict[str, str]:
    pieces = (
        Tex().row(part.row(Layout(Style.DISPLAY))) if isinstance(part, Math) else rf"\text{{{part}}}"
        for part in restyled(worded([node]), distributions)
    )
    return {"text": spell(node), "latex": "".join(pieces)}


def _chain(calculation: Calculation) -> dict[str, Any]:
    formula = partial(_formula, calculation.distributions)
    starts = [calculation.start, *(move.term for move in calculation.moves)]
    steps = [
        {
            "lhs": formula(start),
            "relation": move.relation,
            "rhs": formula(move.term),
            "reason": plain(move.reason),
            "cites": [part.name for part in move.reason if isinstance(part, Citation)],
        }
        | ({"conditions": plain(move.conditions)} if move.conditions else {})
        for start, move in zip(starts, calculation.moves, strict=False)
    ]
    return {"lead": plain(calculation.lead), "steps": steps}


def _example(example: Example) -> dict[str, Any]:
    return {"at": example.point, "lhs": example.lhs, "rhs": example.rhs}


def _result(result: Proposition, section: Section, document: Document) -> dict[str, Any]:
    formula = partial(_formula, document.distributions)
    return {
        "name": result.label.name,
        "kind": result.label.kind.lower(),
        "number": result.label.number,
        "chapter": section.name or None,
        "title": plain(result.title),
        "meaning": plain(result.meaning),
        "hypotheses": list(map(formula, result.hypotheses)),
        "lhs": formula(result.relation.lhs),
        "relation": result.relation.op,
        "rhs": formula(result.relation.rhs),
        "definitions": list(map(formula, result.definitions)),
        "proof": [
            _chain(block) if isinstance(block, Calculation) else {"lead": plain(block), "steps": []}
            for block in result.proof
        ],
    } | ({"example": _example(result.example)} if result.example else {})


def write(document: Document) -> str:
    closing = [section for section in document.sections if section.title and not section.number]
    content = {
        "title": plain(document.title),
        "notation": [
            _formula(document.distributions, formula)
            | {"meaning": plain(entry.meaning), "chapter": section.name or None}
            for section in document.sections
            for entry in section.notation
            for formula in entry.formulas
        ],
        "theorems": [
            _result(result, section, document) for section in document.sections for result in section.results
        ],
    } | {x.name: [plain(words) for words in x.remarks if isinstance(words, tuple)] for x in closing}
    return json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
