"""Reading and writing users' spreadsheets.

Internal: nothing here is part of the public interface. A file passes through these modules in turn:

    sources ─ encoding, delimited | workbook ─ headers, layout    the header and the rows below it, as text
    scenarios ─ columns ─ numerals, cells, estimates              the named columns as numbers, all checked
              ─ units ─ statements, unit_columns, tally, denominators    their units
    results ─ csv_output | xlsx_output | terminal                 the same rows, with new columns

Rows move in blocks and wait in a temporary file, so memory does not grow with their number.
"""
