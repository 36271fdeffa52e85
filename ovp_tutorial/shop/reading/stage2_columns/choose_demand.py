"""Choose the columns that say how much was sold."""

from ..cells.words import listing, mentions_total
from ..options import Doubt
from ..stage1_table.table import Table
from .layout import Columns, Layout, argument, ask, names, places, plainest
from .roles import counts_up, has_cents


def named_demand(table: Table, layout: Layout) -> Columns:
    """Return the column whose header says that it is the demand, if one does."""
    quantities, sales = (plainest(layout.having(role)) for role in ("quantity", "sales"))
    if not layout.item and len(layout.having("numbers")) > 1:
        # Beside a column per product, "Total units" is their sum.
        quantities, sales = (
            [c for c in x if not mentions_total(c.name)] for x in (quantities, sales)
        )
    # Sales with cents beside a quantity are money. Whole ones could be units as well.
    rivals = [c for c in sales if not has_cents(table, c)]
    if quantities and quantities[0].plain:
        rivals = [column for column in rivals if column.plain]
    found = quantities + rivals if quantities else sales
    found = [column for column in found if column.kind != "empty"] or found
    if len({table.body.codes[:, column.index].tobytes() for column in found}) > 1:
        raise ask("demand", found)
    if layout.from_till and found and not quantities and not rivals:
        raise Doubt(
            f"{names(found)} looks like money; pass count_rows=True to take each row as one unit, "
            "or name the quantity with demand=",
            count_rows=True,
        )
    return found[:1]


def other_demand(table: Table, layout: Layout) -> Columns:
    """Return the columns of numbers that no header explains: the demand, or a column per item."""
    numeric = layout.having("count") + layout.having("numbers")
    serial = [c for c in numeric if (layout.item or layout.from_till) and counts_up(table, c)]
    if layout.from_till:
        numeric = [column for column in numeric if column not in serial]
    elif serial and len(numeric) == 1:
        raise Doubt(
            f"{names(serial)} counts up like a receipt number; pass count_rows=True to take each "
            "row as one unit, or name the demand with demand=",
            count_rows=True,
        )
    if not layout.item and (
        products := [c for c in layout.rest if c in numeric or c.role == "mixed"]
    ):
        layout.by_elimination = len(products) == 1 and products[0].role != "count"
        return products
    if len(numeric) > 1 and not layout.period:
        raise Doubt(
            f"the columns {names(numeric)} are not periods that can be recognized; name the demand "
            "with demand=, or give demand= a list of columns, one for each period, oldest first",
            demand=argument(layout.having("count") or numeric),
        )
    if len(numeric) > 1 and all(column.role == "place" for column in layout.item):
        raise Doubt(
            f"the demand could be in {names(numeric)}; name one with demand=, or list several if "
            "each is a product",
            demand=argument(numeric),
        )
    if len(numeric) > 1:
        raise ask("demand", [column for column in numeric if column not in serial] + serial)
    totals = [] if layout.from_till else layout.having("total")[:1]
    if found := numeric or totals:
        layout.by_elimination = found[0].role != "count"
        return found
    keys = places(layout.item + layout.period)
    figures = [column for column in layout.rest if column.kind in ("numbers", "money")]
    listed = layout.item and (not figures or table.body.count(keys) < len(table.body))
    if layout.from_till or (listed and layout.period and layout.period[0].kind == "date"):
        return []
    countable = layout.period and layout.period[0].kind == "date" and not figures
    raise Doubt(
        f"no column holds demand, among {listing(table.header, 20)}; money, stock and other "
        "figures are never taken for it unless you name one with demand=",
        **({"count_rows": True} if countable else {}),
    )


def confirm_quantity(table: Table, layout: Layout) -> None:
    """Refuse to add up a column that only happened to hold numbers."""
    if layout.by_elimination:
        column = layout.demand[0]
        raise Doubt(
            f"several rows fall on one day, and nothing says that {column.name!r} is the quantity "
            "to add up; name it with demand=, or pass count_rows=True to count the rows",
            **({"count_rows": True} if has_cents(table, column) else {"demand": column.name}),
        )
