"""Choose the columns that say what was sold, and where."""

import re
from itertools import combinations

from ..cells.headers import words_in
from ..cells.words import mentions_total
from ..options import Doubt, Options
from ..stage1_table.table import Table
from .layout import Columns, Layout, argument, ask, names, places, plainest
from .roles import Column


def named_item(table: Table, layout: Layout) -> Columns:
    """Return the columns whose headers say that they are the store and the product."""

    def best(columns: Columns, by_name: bool) -> Columns:
        fullest = max((column.filled for column in columns), default=0)
        columns = [c for c in columns if c.filled >= max(fullest - 2, 0.9 * fullest)]
        worded = [c for c in columns if c.role != "code" and c.kind != "numbers"]
        columns = plainest(worded or columns) if by_name else plainest(columns)
        columns = [c for c in columns if c in worded] or columns
        # Two columns that part the rows alike are two names for the same things.
        parts = {
            table.body.count(each) for each in [places(columns), *([c.index] for c in columns)]
        }
        if len(columns) > 1 and len(parts) > 1:
            raise ask("item", columns)
        return columns[:1]

    thing = best(layout.having("item", "code"), by_name=layout.from_till)
    stores = [c for c in layout.having("place") if c.filled >= 0.9 * len(table.body) - 3]
    store = best([c for c in stores if c.kind != "empty"], by_name=layout.from_till)
    if store and table.body.count(places(store)) == 1:
        is_aside = layout.from_till or (not store[0].plain and all(c.plain for c in thing))
        return thing if is_aside else store + thing
    return store + thing


def other_item(table: Table, layout: Layout) -> Columns:
    """Return a column of labels that must be the items, since nothing else tells the rows apart."""
    labels = [c for c in layout.having("label", "variant") if c.kind != "empty"]
    worded = layout.having("words", "mixed") + [c for c in labels if c.kind != "numbers"]
    numeric = layout.having("numbers", "count")
    keys = places(layout.item + layout.period)
    repeats = table.body.count(keys) < 0.75 * len(table.body)
    if layout.across == "period":
        codes = layout.having("id", "label", "numbers", "other", "status", "month")
        candidates = [] if layout.item and not repeats else worded or codes
    elif not keys:
        if worded and not (len(layout.demand) > 1 and len(worded) == 1 and not worded[0].name):
            raise _items_or_periods(table, worded, layout.demand or numeric)
        candidates = worded
    elif layout.period and (repeats or layout.from_till) and (layout.demand or len(numeric) <= 1):
        candidates = worded + [column for column in labels if column not in worded]
        if not (candidates or layout.item or layout.from_till):
            # Demand may also be listed by customer, or by some code in letters.
            candidates = [c for c in layout.having("other", "id") if c.kind == "words"]
    else:
        return []
    # A column that never changes, such as the shop's own name, tells no items apart.
    candidates = [c for c in candidates if table.body.count([c.index]) > 1] or candidates
    for column in candidates:
        _refuse_baskets(table, column)
    if len(candidates) <= 1:
        return candidates
    called = [c for c in candidates if c.role == "label" and "name" in words_in(c.name)]
    apart = [c for c in candidates if table.body.count([*keys, c.index]) == len(table.body)]
    likely = called or ([] if layout.from_till else apart)
    if len(likely) == 1:
        return likely
    ranked = list(dict.fromkeys([*likely, *labels, *candidates]))
    raise Doubt(
        f"the item could be in {names(ranked)}; name one or several with item=",
        item=argument([*layout.item, ranked[0]]),
    )


def _refuse_baskets(table: Table, column: Column) -> None:
    texts = table.body[:200].texts(column.index)
    if all(re.match(r"\d+ ?[x×] \D", text) for text in texts):
        raise ValueError(
            f"{column.name!r} lists whole baskets, such as {texts[0][:40]!r}; export the sales "
            "with a row for each item"
        )


def _items_or_periods(table: Table, worded: Columns, numeric: Columns) -> Doubt:
    message = f"{names(worded)} could hold items or periods; name it with item= or period="
    if len(numeric) > len(table.body):
        return Doubt(message, item=worded[0].name, demand=argument(numeric))
    distinct = table.body.count([worded[0].index]) == len(table.body)
    return Doubt(message, **{"period" if distinct else "item": worded[0].name})


def refuse_hidden_items(table: Table, layout: Layout, options: Options) -> None:
    """Ask before adding up rows that another column parts into whole series, such as regions."""
    keys = places(layout.item + layout.period + layout.having("time", "hour"))
    body = table.body
    if options.per or not layout.period or layout.having("receipt"):
        return
    if body.count(keys) > 0.75 * len(body):
        return
    candidates = [c for c in layout.rest if c.kind != "empty"] + (
        layout.demand if len(layout.demand) > 1 and not options.names("demand") else []
    )
    candidates = [c for c in candidates if body.count([c.index]) <= len(body) / 2][:12]
    periods = body.count(places(layout.period))
    for more in (*combinations(candidates, 1), *combinations(candidates, 2)):
        series = body.count(places([*more, *layout.item]))
        if body.count(keys + places(list(more))) == len(body) >= periods * series / 2:
            demand = [column for column in layout.demand if column not in more]
            demand = [c for c in demand if not mentions_total(words_in(c.name))] or demand
            raise Doubt(
                f"periods repeat, and {names(list(more))} tells the rows apart; name it with "
                "item=, or add the rows up with per=",
                item=argument([*more, *layout.item]),
                **({"demand": argument(demand)} if demand and layout.across == "item" else {}),
            )


def remarks_on_items(table: Table, layout: Layout, options: Options) -> list[str]:
    """Point to an unused column that may name the items, or part them further."""
    if options.names("item") or len(layout.demand) > 1:
        return []
    count, items = table.body.count, places(layout.item)
    roles = ("variant",) if layout.item else ("variant", "words", "label")
    for column in layout.having(*roles):
        if count([*items, column.index]) > count(items):
            both = argument([*layout.item, column])
            return [f"To keep apart what {column.name!r} tells apart, pass item={both!r}."]
    return []
