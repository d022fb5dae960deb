"""The sizes past which a file is refused."""

ROW_CHARACTERS = 1_000_000
COLUMNS = 10_000
HEADER_ROWS = 100  # The header is sought in this many rows that are not empty.
NOTE_ROWS = 200

UNPACKED_BYTES = 256 * 10**6
UNPACKED_PART_BYTES = 64 * 10**6  # Of a part other than a sheet, since those are held in memory.

# Excel's own.
SHEET_ROWS = 1_048_576
SHEET_CELL_CHARACTERS = 32_767
