"""What a heading, a title or the cell of a column such as ``Indicator`` says of the unit.

>>> stated_in("Prevalence (per 100 000)"), stated_in("有病率（人口千対）"), stated_in("upper 95% CI")
(frozenset({<Unit.PER_100K: 5>}), frozenset({<Unit.PER_1000: 3>}), frozenset())
"""

import re
import unicodedata
from enum import IntEnum


class Unit(IntEnum):
    """A unit is the power of ten by which its numbers are divided. Those below 0 are no unit to go by."""

    UNSTATED = -1
    NO_BASE = -2  # A rate, per who knows how many.
    COUNT = -3
    CONFLICT = -4
    PROPORTION = -5  # A fraction, though percentages are often called so too.
    FRACTION = 0
    PERCENT = 2
    PER_1000 = 3
    PER_10K = 4
    PER_100K = 5
    PER_MILLION = 6

    @property
    def words(self) -> str:
        rate = f"per {10 ** max(self.value, 0):,}"
        return _WORDS.get(self, rate)

    @property
    def option(self) -> str:
        """As it is typed after ``--unit``."""
        return self.name.lower().replace("_", "-")


_WORDS = {
    Unit.NO_BASE: "a rate with no base",
    Unit.COUNT: "a count",
    Unit.CONFLICT: "several units",
    Unit.PROPORTION: "a proportion",
    Unit.FRACTION: "fractions",
    Unit.PERCENT: "percent",
}
_BASES = {
    Unit.PERCENT: ("100|hundred", "100|百"),
    Unit.PER_1000: (r"1_?000|1_?k|(?:one_)?thousand|mille?|tausend|10\^3|1e3", "1,?000|1?千|一千"),
    Unit.PER_10K: (r"10_?000|10_?k|(?:ten|10)_?thousand|10\^4|1e4", "10,?000|1?万|一万"),
    Unit.PER_100K: (
        r"100_?000|1,00,000|100_?k|(?:one_|a_)?(?:hundred|100)_?thousand|100_mil|100_тыс|lakh|10\^5|1e5",
        "100,?000|10[万만]|十万",
    ),
    Unit.PER_MILLION: (r"1_?000_?000|1_?m|(?:one_|1_?)?million|10\^6|1e6", "1,?000,?000|100万|百万"),
}
_PER = r"(?:(?<![a-z])(?:per|pro|pour|por|je|cada|на)|(?<=[a-z])per(?=\d)|/)[ _-]?"
_GAP = "[ _,.'’-]"


def _rate(western: str, eastern: str) -> re.Pattern[str]:
    number = f"(?:{western.replace('_', _GAP)})(?![a-z]|{_GAP}?(?:000|k\\b|mil|thousand|тыс|[万千])|\\d)"
    before = f"(?<![\\d十百,])(?:{eastern})(?:人?(?:対|[あ当]た?り)| ?명당)"
    after = f"[対每毎](?:人口)?(?:{eastern})(?![\\d万千]|,\\d)|/(?=[\\d十百一]*[万千])(?:{eastern})"
    return re.compile(f"{_PER}{number}|{before}|{after}")


_RATES = {unit: _rate(*spellings) for unit, spellings in _BASES.items()}
_SIGNS = {
    Unit.PERCENT: re.compile(
        r"%|(?<![a-z])(per ?cent(age)?s?|pct|pcnt|perc|prozent|pourcentage|porcentaje)(?![a-z])"
        "|パーセント|百分[率比]"
    ),
    Unit.PER_1000: re.compile(r"‰|(?<![a-z])(promille|permil)(?![a-z])|パーミル|千分[率比]|[a-z]_(1k|1000)$"),
    Unit.PER_10K: re.compile(r"‱|[a-z]_(10k|10000)$"),
    Unit.PER_100K: re.compile(
        r"((?<=[a-z_(\[])|^|(?<=prev )|(?<=rate )|(?<=prevalence ))100k(?![a-z])|[a-z]_100_?000$"
    ),
    Unit.PER_MILLION: re.compile(r"(?<![a-z])ppm(?![a-z])"),
    Unit.FRACTION: re.compile(r"(?<![a-z])(fractions?|frac)(?![a-z])|[(\[]0 ?(-|–|to) ?1[)\]]"),
    Unit.PROPORTION: re.compile(r"(?<![a-z])(proportions?|prop)(?![a-z])"),
}
_OTHER_BASE = re.compile(r"(?<![a-z])per[ _]?\d")

# What looks like a unit and is none, wherever it stands.
_NO_UNIT = re.compile(
    r"(?<![\d.])(80|9\d|2[.,]5|97[.,]5) ?%|%ile|^50%$"  # 95% CI; a quantile.
    r"|(?<= )\d\d?% (?=[a-z]{3})(?!pos|prev)"  # at 75% coverage
    r"|\b(not|rather than|instead of) (in |as )?(an? )?(%|per ?cent\w*|fractions?|proportions?)"
    r"|multipl\w+ by 100 [^).;]*|attributable fractions?"
)
_AMOUNT = re.compile(  # In prose: an 80% sample; 12/1000; a fraction of the donors; plasma fraction.
    r"\d[ -]?(%|per ?cent)(?!\s*$)|\d%|(?<= )\d\d %|(?<![\d.])(?!1/)\d+/\d+|(?<!as )\ba (\w+ )?fraction of"
    r"|\b(?!(as|a|are|in|is|the|units?|decimal|prev\w*|carriers?|\w*positive|infected|hb\w+) )"
    r"[a-z]+ fractions?(?! (of|pos|inf|with))"
)
_OF_ANOTHER_MEASURE = re.compile(
    r"(coverage|uptake|response|participation|efficacy|change|[接回受][種答収診]率)( rates?)?[ ,(\[]*(in )?"
    r"(%|per ?cent(age)?)"
)
_PREVALENCE = re.compile("prev|carrier|positiv|有病|陽性")
_UNIT_LABEL = re.compile(r"(?<![a-z])units? ?:|単位")
_NOTE_ON_UNITS = re.compile(
    r"(?<![a-z])((values|figures|numbers|estimates|data|rates|prevalences?) (are|in|is)"
    r"|(expressed|shown|given|presented) (as|in|per))\b"
)
_BARE_RATE = re.compile(
    r"\W*((crude|annual|age[ -]\w+|incidence|notification|death|mortality)[ _])*rates?\W*|.*\(rate\)"
)
_COUNT = re.compile(r"\W*(numbers?|counts?|cases|persons?|people|人|人数|件)\W*|(estimated )?number of .*")


def plain(text: str) -> str:
    """Lower case and ASCII where that keeps the meaning, with the words of camelCase apart."""
    raised = re.sub("10([³⁴⁵⁶])", r"10^\1", re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", "_", text[:1000]))
    return " ".join(unicodedata.normalize("NFKC", raised).casefold().replace("萬", "万").split())


def stated_in(text: str, *, prose: bool = False) -> frozenset[Unit]:
    """The units that the text names. In ``prose``, a number with a % is an amount and not a unit."""
    words = _NO_UNIT.sub("", plain(text))
    if prose:
        words = _AMOUNT.sub("", words)
    if _PREVALENCE.search(words):
        words = _OF_ANOTHER_MEASURE.sub("", words)
    found = {unit for patterns in (_RATES, _SIGNS) for unit in patterns if patterns[unit].search(words)}
    if not found and _OTHER_BASE.search(words):
        found = {Unit.NO_BASE}
    return frozenset(found - {Unit.PROPORTION} or found)


def stated_of_table(text: str) -> frozenset[Unit]:
    """The units that a title or a remark names, but for those of another measure, as in ``coverage (%)``."""
    return stated_in(_OF_ANOTHER_MEASURE.sub("", plain(text)), prose=True)


def is_unit_label(text: str) -> bool:
    """Whether a cell gives the unit of a whole table: ``Unit: %``, or in Japanese tables just ``（％）``."""
    is_bracketed = re.fullmatch("（[^（）]*）", text.strip()) and stated_in(text)
    return bool(_UNIT_LABEL.search(plain(text)) or is_bracketed)


def is_note_on_units(text: str) -> bool:
    return is_unit_label(text) or bool(_NOTE_ON_UNITS.search(plain(text)))


def rate_in(text: str) -> Unit | None:
    """The unit, if the text is just a rate such as ``per 1,000``."""
    return next((unit for unit, pattern in _RATES.items() if pattern.fullmatch(plain(text))), None)


def is_bare_rate(text: str) -> bool:
    return bool(_BARE_RATE.fullmatch(plain(text)))


def unit_of_row(cell: str) -> Unit:
    """What a cell of a column of units says of its row."""
    found = stated_in(cell, prose=True)
    if found:
        return Unit.CONFLICT if len(found) > 1 else next(iter(found))
    if is_bare_rate(cell):
        return Unit.NO_BASE
    return Unit.COUNT if _COUNT.fullmatch(plain(cell)) else Unit.UNSTATED
