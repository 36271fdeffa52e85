"""Find the rows of a log that were voided or refunded."""

import re

import numpy as np

from ovp_tutorial._arrays import Array, Mask

from ..cells.grid import Cell, Grid, text_of
from ..cells.headers import words_in
from ..cells.numbers import as_value, without_currency
from ..cells.words import MISSING, NO, YES, rows_named
from ..stage2_columns.layout import Layout, places

_UNDONE = re.compile(
    r"(void(ed)?|cancell?ed|refunded|failed|waste|storniert|an+ul(ad[oa]|ee?|lato)|cancelad[oa])"
    r"( by .*)?"
)
_REFUND = re.compile(
    r"refunds?|return(ed|s)?|retoure?|storno|(ruck)?erstattung|ruckgabe|remboursement|devolucion"
    r"|devolucao|reembolso|reso|rimborso|zwrot"
)
_TAKINGS = re.compile(r"^(?!.*(discount|refund|tax|tip|fee)).*(price|total|amount|sales)")


def signed_sales(body: Grid, values: Array, layout: Layout, notes: list[str]) -> Array:
    """Return a log's quantities, with refunds below zero and voided sales as zero."""
    undone, refunds = np.zeros((2, len(body)), dtype=bool)
    for column in layout.having("void", "status", "words"):
        if column.role == "void":
            found = body.map(lambda x: text_of(x).casefold() not in MISSING | NO, column.index)
        else:
            found = _saying(_UNDONE, body, column.index)
            refunds |= _saying(_REFUND, body, column.index)
        if column.kind == "date" or column.role == "status":
            found = _with_rest_of_order(body, found, column.index, layout)
        undone |= found
    for column in layout.having("refund"):
        refunds |= body.map(lambda x: text_of(x).casefold() in YES, column.index)
    for column in layout.having("money", "total"):
        if _TAKINGS.search(words_in(column.name)):
            refunds |= body.map(_is_negative, column.index)
    # A row that is already below zero is the refund itself.
    undone &= ~(values < 0).any(axis=1)
    if undone.any():
        notes.append(
            f"Left out as voided or cancelled: {rows_named(body.numbers[undone].tolist())}."
        )
    values[refunds] = -np.abs(values[refunds])
    values[undone] = 0
    return values


def _saying(words: re.Pattern[str], body: Grid, column: int) -> Mask:
    return body.map(lambda cell: bool(words.fullmatch(words_in(text_of(cell)[:40]))), column)


def _is_negative(cell: Cell) -> bool:
    return any((as_value(without_currency(cell), mark) or 0) < 0 for mark in ".,")


def _with_rest_of_order(body: Grid, found: Mask, column: int, layout: Layout) -> Mask:
    """A web shop writes an order's status on its first line, and leaves the others empty."""
    if not layout.order_number:
        return found
    orders = body.groups(places(layout.order_number))
    on_first_line = found[np.unique(orders, return_index=True)[1]]
    return found | (on_first_line[orders] & (body.codes[:, column] == 0))
