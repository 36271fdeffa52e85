"""How large a file may be."""

from ovp_tutorial._checks import within_limit

MOST_BYTES = 500_000_000
MOST_CELLS = 100_000_000
#: A workbook is held in memory whole, so it gets less room.
MOST_WORKBOOK_CELLS = 20_000_000


def limit_cells(count: int, most: int = MOST_CELLS) -> None:
    within_limit("the table's cells", count, most, "split it, or clear any stray cell")
