"""The identities of ``identities.txt``: ``sum = value``, and after a bar what is given.

``m: 0`` says that m is whole and at least 0. A star marks those whose left side has no closed form.
"""

from pathlib import Path

_TABLE = Path(__file__).with_name("identities.txt").read_text()


def given(text):
    for part in filter(None, map(str.strip, text.split(","))):
        name, _, least = part.partition(":")
        yield from (f"{name} is whole", f"{name} >={least}") if least else (part,)


def identities():
    """Each as ``(claim, assumptions, whether the left side has a closed form)``."""
    lines = (line.partition("|") for line in _TABLE.strip().splitlines() if not line.startswith("#"))
    return [(claim.strip("* "), list(given(text)), claim[0] != "*") for claim, _, text in lines]
