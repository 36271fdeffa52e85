"""From a file to a tidy table of demand."""

import os
import warnings
from collections.abc import Sequence
from typing import Any

import pandas as pd

from .options import Doubt, Options
from .stage1_table.sources import read_grid
from .stage1_table.table import find_table, frame_table
from .stage2_columns.choose import choose_columns
from .stage2_columns.choose_item import remarks_on_items
from .stage2_columns.layout import Layout, names
from .stage4_frame.tidy import tidy


def read_demand(
    path: Any,
    demand: str | list[str] | None = None,
    item: str | list[str] | None = None,
    period: str | list[str] | None = None,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    per: str | None = None,
    absent: str | None = None,
    count_rows: bool = False,
    censored: str | None = None,
    drivers: str | Sequence[str] = (),
    missing: str | Sequence[str] | None = None,
    date_format: str | None = None,
    year: int | None = None,
    timezone: str | None = None,
) -> pd.DataFrame:
    """Read a till's log or a table of sales into a frame with the columns item, period and demand.

    Rows come back sorted by item and period. ``frame.attrs["layout"]`` says which layout and
    columns were taken. Whatever was added up, filled in or left out is told in a warning, and kept
    in ``frame.attrs["notes"]``. Where the file leaves doubt, the error gives a call that would
    probably work. See :ref:`file-formats`.

    Parameters
    ----------
    path
        A path or an open file (CSV, TSV, xlsx, xls or ods), or a pandas frame.
    demand, item, period
        Column names, in any letter case. Each may be a list: the columns of a wide table, a store
        and a product, or a year and a month.
    sheet
        A workbook's sheet, by name or by number from 0.
    decimal
        The decimal mark, ``"."`` or ``","``.
    dayfirst
        Whether 01/02/2024 is the first of February.
    encoding
        The encoding of a text file that has no byte-order mark.
    per
        Add up by ``"day"``, ``"week"`` or ``"month"``. A log is added up by day without it.
    absent
        What an item sold in a period for which it has no row: ``"zero"`` or ``"unknown"``.
    count_rows
        Take each row as one unit sold.
    censored
        The column that says whether the item sold out. It is kept as ``censored``.
    drivers
        More columns to keep, such as a price or a promotion.
    missing
        More marks for a missing value, such as ``["(S)", "-999"]``.
    date_format
        The dates' pattern for ``strptime``, such as ``"%y-%m-%d"``.
    year
        The year of the first period, if the dates have none.
    timezone
        The shop's time zone, such as ``"Europe/Berlin"``, if the file's times are not in it. Times
        with no offset are then taken to be in UTC.

    Examples
    --------
    >>> import io
    >>> ovp.read_demand(io.StringIO("Week;Rye;Spelt\\n1;4,5;7\\n2;3;9\\n"))
        item  period  demand
    0    Rye       1     4.5
    1    Rye       2     3.0
    2  Spelt       1     7.0
    3  Spelt       2     9.0
    """
    options = Options(**{name: value for name, value in locals().items() if name != "path"})
    notes: list[str] = []
    layout, is_frame = Layout(), isinstance(path, pd.DataFrame | pd.Series)
    try:
        grid, delimiter = read_grid(path, options, notes)
        table = (
            frame_table(grid, options) if is_frame else find_table(grid, delimiter, options, notes)
        )
        columns = choose_columns(table, options, layout)
        frame = tidy(table, columns, layout, options, notes)
    except ValueError as error:
        source = repr(os.fspath(path)) if isinstance(path, str | os.PathLike) else "path"
        raise ValueError(_refusal(error, layout, options, source)) from None
    notes += remarks_on_items(table, layout, options)
    if unused := [column for column in layout.rest if column.name]:
        notes.append(f"Columns not used: {names(unused, 30)}.")
    frame.attrs = {"layout": f"Read as {layout}.", "notes": notes, "absent": absent}
    if layout.incomplete:
        frame.attrs["incomplete"] = layout.incomplete
    if notes:
        warnings.warn(" ".join([frame.attrs["layout"], *notes]), stacklevel=2)
    return frame


def _refusal(error: ValueError, layout: Layout, options: Options, source: str) -> str:
    lines = [str(error)]
    if layout != Layout():
        lines.append(f"So far it was read as {layout}.")
    if isinstance(error, Doubt) and error.advice:
        if "missing" in error.advice:
            error.advice["missing"] = [*options.names("missing"), *error.advice["missing"]]  # type: ignore[misc]
        lines.append(f"This will probably work: {options.call(source, error.advice)}")
    return "\n".join(lines)
