"""``report.html``: one page with no outside parts. The templates beside this file compute what they say."""

import math
from base64 import b64encode
from collections.abc import Mapping, Sequence
from itertools import groupby

import jinja2

import hbvsym
from hbvsym._campaigns import CARRIER_SOURCE
from hbvsym._numerals import counted, fixed_percent, number, percent
from hbvsym._quantities import PAPER_TRANSMISSION, read_probability
from hbvsym._summaries import POPULATION_CAVEAT
from hbvsym.codegen.targets import javascript
from hbvsym.render.html import STYLE
from hbvsym.study import _births, _cohorts, _derivations, _evidence, _findings, _gallery, _needles
from hbvsym.study._assumptions import SPREAD_AGES, variations
from hbvsym.study._audit import WORKED_EXAMPLES, tally
from hbvsym.study._report._formulas import ages_in_javascript, formula_one
from hbvsym.study._verdicts import RULE, PaperClaim

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__name__, "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {
    "percent": percent,
    "fixed_percent": fixed_percent,
    "number": number,
    "counted": counted,
    "words": _findings.in_words,
}


def page(claims: Sequence[PaperClaim], drawings: Mapping[str, bytes]) -> str:
    """The report on these claims. ``drawings`` holds each figure as SVG, under its name."""
    return _TEMPLATES.get_template("page.html").render(
        hbvsym=hbvsym,
        births=_births,
        cohorts=_cohorts,
        evidence=_evidence,
        findings=_findings,
        gallery=_gallery,
        needles=_needles,
        r=PAPER_TRANSMISSION,
        caveat=POPULATION_CAVEAT,
        infinity=math.inf,
        carrier_source=CARRIER_SOURCE,
        variations={name: list(cases) for name, cases in groupby(variations(), lambda case: case.assumption)},
        formula=formula_one(),
        ages_javascript=ages_in_javascript(),
        claims={claim.name: claim for claim in claims},
        tally=tally(claims),
        rule=RULE,
        drawings={name: b64encode(svg).decode() for name, svg in drawings.items()},
        presets=_presets(),
        javascript=javascript.source(),
        derivations=_derivations.html_fragment(level=3),
        derivations_css=STYLE,
    )


def _presets() -> dict[str, dict[str, str]]:
    """The paper's cases, as the calculator's boxes show them. The first is the one it starts with."""

    def boxes(p: float, n: float, r: float, rounds: int, target: float) -> dict[str, str]:
        shown = {"p": 100 * p, "n": n, "r": 100 * r, "rounds": rounds, "target": 100 * target}
        return {name: number(value, 12) for name, value in shown.items()} | {"age": ""}

    def oldest(
        n: float, rounds: int = _cohorts.PAPER_ROUNDS, target: float = _cohorts.OBSERVED
    ) -> dict[str, str]:
        return boxes(_cohorts.AT_BIRTH, n, PAPER_TRANSMISSION, rounds, target)

    five, six, youngest = _cohorts.CLAIMED_SIZE, _findings.needed().whole, _cohorts.YOUNGEST
    n, p, _, after = WORKED_EXAMPLES[1]
    return {
        f"Born {_cohorts.OLDEST.name}, {_findings.in_words(five)} share": oldest(five),
        f"The same, {_findings.in_words(six)} share": oldest(six),
        f"The same, at ages {', '.join(map(number, SPREAD_AGES))}": oldest(six)
        | {"age": ",".join(map(number, SPREAD_AGES))},
        f"Had it been {percent(_cohorts.HYPOTHETICAL)}": oldest(five, target=_cohorts.HYPOTHETICAL),
        f"Born {youngest.name}": boxes(
            youngest.at_birth, 1, PAPER_TRANSMISSION, 1, youngest.surveys[0].prevalence
        ),
        f"Figure 2, {n} share": boxes(p, n, 1, 1, read_probability(str(after), "prevalence")),
    }
