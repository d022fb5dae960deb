import csv
import io

import openpyxl
import pytest


class Table:
    """Runs ``hbvsym table`` on a file with the given content, with ``-p p -n 8`` unless told otherwise."""

    def __init__(self, cli, folder):
        self.cli, self.path = cli, folder / "input"

    def run(self, content, *options):
        if isinstance(content, openpyxl.Workbook):
            content.save(self.path)
        else:
            self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self.cli("table", self.path, "-p", "p", "-n", "8", *options)

    def rows(self, content, *options):
        """The output as lists of cells, the header first. The notices are then in ``notices``."""
        outcome = self.run(content, *options)
        assert outcome.status == 0, outcome.err
        self.notices = outcome.err
        return list(csv.reader(io.StringIO(outcome.out, newline="")))

    def column(self, name, content, *options):
        header, *rows = self.rows(content, *options)
        return [float(cell) if (cell := row[header.index(name)]) else None for row in rows]

    def prevalences(self, content, *options):
        """The prevalences as they were read: after no rounds, they are unchanged."""
        return self.column("prevalence_after", content, "--rounds", "0", *options)

    def refusal(self, content, *options):
        outcome = self.run(content, *options)
        assert (outcome.status, outcome.out) == (2, "")
        return outcome.err


@pytest.fixture
def table(cli, tmp_path):
    return Table(cli, tmp_path)
