"""Reading what ``hbvsym risk`` is asked about: lists of rounds, mixes of sizes, and ranges."""

import argparse
import re
from dataclasses import dataclass

from hbvsym._campaigns import Mix
from hbvsym._errors import InputError
from hbvsym._quantities import quoted, read_group_size, read_probability, read_range
from hbvsym.arrays.arguments import Argument
from hbvsym.cli._options import transmission
from hbvsym.models.records import Model
from hbvsym.numeric.domains import ROUNDS

Span = tuple[float, float]  # A single value is both ends.
Size = Span | Mix

_PLUS = re.compile(r"(?<![eE])\+")
_DECIMAL_COMMA = re.compile(r"\s*(0,\d+\s*%?|\d+,\d+\s*%)\s*")
_THOUSANDS = re.compile(r"1,\d{3}|\d+,0\d\d")  # Not 8,100, which is two rounds.


@dataclass(frozen=True)
class Scenario:
    """The inputs. ``sizes`` and ``risks`` each hold one entry for all the rounds, or one for each."""

    sizes: list[Size]
    p: Span
    risks: list[Span]
    rounds: int
    model: Model
    r_source: str | None

    @property
    def uncertain(self) -> bool:
        spans = (self.p, *self.sizes, *self.risks)
        return any(not isinstance(span, Mix) and span[0] != span[1] for span in spans)

    @property
    def mixed(self) -> bool:
        return any(isinstance(size, Mix) for size in self.sizes)

    @property
    def varied(self) -> bool:
        return len(self.sizes) > 1 or len(self.risks) > 1

    @property
    def steps(self) -> list[tuple[Size, Span]]:
        """The n and r of each round."""
        sizes, risks = self.sizes, self.risks
        return [(sizes[k % len(sizes)], risks[k % len(risks)]) for k in range(self.rounds)]

    def corner(self, end: int) -> tuple[float, list[tuple[float | Mix, float]]]:
        """The arguments of `campaign` with every input at its lower end (0) or its upper end (1)."""
        return self.p[end], [(n if isinstance(n, Mix) else n[end], r[end]) for n, r in self.steps]


def _size(text: str, shares_of: str | None) -> Size:
    if ":" not in text:
        return read_range(text, "n", read_group_size)
    shares: dict[float, float] = {}
    for part in _PLUS.split(text):
        size_text, colon, share_text = part.partition(":")
        if not colon or ".." in part:
            raise InputError(f"n = {quoted(text)} is not a mix; write it like 5:30%+10:70%, without ranges")
        size = read_group_size(size_text)
        if size in shares:
            raise InputError(f"the mix {quoted(text)} names the size {size:g} twice")
        shares[size] = read_probability(share_text, f"the share of size {size:g}")
    if shares_of is None:
        raise InputError("say what the mix gives shares of: --shares needles, or --shares people")
    try:
        return Mix(shares, of="needles" if shares_of == "needles" else "people")
    except InputError as error:
        raise InputError(f"n = {text.strip():.60}: {error} (+ joins sizes; a comma starts a round)") from None


def _sizes(text: str, shares_of: str | None) -> list[Size]:
    if _THOUSANDS.fullmatch(text):
        raise InputError(f"n = {text}: a comma starts a round; write {text.replace(',', '')}")
    return [_size(part, shares_of) for part in text.split(",")]


def _risks(text: str) -> list[Span]:
    if _DECIMAL_COMMA.fullmatch(text):
        raise InputError(f"r = {text}: a comma starts a round; write {text.replace(',', '.')}, or % on each")
    return [read_range(part, "r", read_probability) for part in text.split(",")]


def _number_of_rounds(asked: int | None, sizes: int, risks: int) -> int:
    listed = max(sizes, risks)
    if min(sizes, risks) not in (1, listed):
        raise InputError(
            f"-n lists {sizes} rounds but -r lists {risks}; give one value, or one for each round"
        )
    if listed > 1 and asked not in (None, listed):
        raise InputError(f"--rounds is {asked}, but the commas list {listed} rounds; leave --rounds out")
    return int(Argument("rounds", ROUNDS).checked(listed if asked is None else asked))


def read_scenario(arguments: argparse.Namespace) -> Scenario:
    """The scenario that -n, -p, -r, --virus, --rounds, --shares and --model describe."""
    sizes = _sizes(arguments.n, arguments.shares)
    p = read_range(arguments.p, "p", read_probability)
    r, source = transmission(arguments)
    risks = [(r, r)] if source else _risks(r)
    rounds = _number_of_rounds(arguments.rounds, len(sizes), len(risks))
    scenario = Scenario(sizes, p, risks, rounds, arguments.model, source)
    if arguments.shares and not scenario.mixed:
        raise InputError("--shares describes a mix of sizes, such as -n 5:30%+10:70%, and -n holds none")
    return scenario
