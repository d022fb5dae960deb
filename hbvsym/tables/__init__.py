"""Reading and writing users' spreadsheets.

Internal: nothing here is part of the public interface. A file passes through these modules in turn:

    sources ─ encoding, delimited | workbook               the file's rows, as text
            ─ header_search, headers, layout               which of them are header, data and notes
    scenarios ─ columns ─ numerals, cells, estimates       the named columns as numbers
              ─ units ─ statements, surroundings,          their units: what the file states,
                        unit_columns, tally, denominators  or what the sizes suggest
              ─ row_checks, findings                       what is wrong in them
    results ─ csv_output | xlsx_output | terminal          the same rows, with new columns

Rows move in blocks and wait in a temporary file, so memory does not grow with their number.
"""
