"""What a file says of a column's unit outside that column: in titles, notes, other headings and rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from hbvsym.tables.headers import Header
from hbvsym.tables.rows import whole
from hbvsym.tables.statements import Unit, is_note_on_units, plain, stated_in, stated_of_table
from hbvsym.tables.tally import Tally

Said = dict[Unit, str]
"""Units that a file states, each with the words that tell the user where."""

_OTHER_RATE = re.compile("rate|incidence|notification|death|mortality|cases|罹患|死亡")


@dataclass(frozen=True)
class Surroundings:
    header: Header
    places: Mapping[str, int]  # Of the columns in use, by role.
    titles: Sequence[str]
    notes: Sequence[str]
    sheet: str
    rows: Said  # By columns such as ``Indicator``.

    def said_of_table(self, tally: Tally) -> Said:
        """By titles, notes and the sheet's name. "Proportion" counts only if nothing speaks against it."""
        texts = [("the title", text) for text in self.titles]
        texts += [("a note", text) for text in self.notes if is_note_on_units(text)]
        texts.append(("the sheet's name", self.sheet))
        said = {
            unit: f"{where} says {whole(text)}" for where, text in texts for unit in stated_of_table(text)
        }
        if len(said) > 1 or tally.most > 1:
            said.pop(Unit.PROPORTION, None)
        return said

    def said_of_column(self, tally: Tally, nearer: Collection[Unit]) -> Said:
        """The part of `said_of_table` that can be meant for a column whose heading or rows say ``nearer``.

        A title such as "Carriers (%) and deaths per 100,000" has a unit for each of several columns.
        """
        said = self.said_of_table(tally)
        if agreeing := {unit: words for unit, words in said.items() if unit in nearer}:
            return agreeing
        if nearer:
            others = [heading for heading in self.header.headings if heading != tally.heading]
            return {unit: x for unit, x in said.items() if unit >= 0 and not _may_be_for(unit, others)}
        taken = {unit for heading in self.header.headings for unit in stated_in(heading)}
        return {unit: words for unit, words in said.items() if unit not in taken} or said


def _may_be_for(unit: Unit, headings: Sequence[str]) -> bool:
    return any(
        unit in stated_in(x) or (unit > Unit.PERCENT and _OTHER_RATE.search(plain(x))) for x in headings
    )
