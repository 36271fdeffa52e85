"""Decode a text file, and cut it into fields."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..cells.headers import names_demand
from ..cells.words import mentions_total
from ..options import Doubt, Options

_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and not encoding and data[:400].count(0) > len(data[:400]) / 4:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is not an encoding that Python knows") from None
    except UnicodeDecodeError as error:
        # Western text has an accent here and there. Whole words of them are another alphabet,
        # and pairs of them are UTF-8 with a damaged byte somewhere.
        if marked or encoding or _NOT_WESTERN.search(data):
            row = data.count(b"\n", 0, error.start) + 1
            raise ValueError(
                f"the file is not valid {error.encoding} in row {row}; pass its encoding, such as "
                'encoding="cp1251", or save it as CSV UTF-8'
            ) from None
        text = data.decode("cp1252")
        notes.append(
            "The file is not UTF-8 and was read as cp1252. If names look wrong, pass encoding=."
        )
    if "\x00" in text:
        raise ValueError("the file is neither text nor an xlsx, xls or ods workbook")
    return text


def split_fields(text: str, options: Options) -> tuple[Iterator[list[str]], str]:
    """Return the rows, which are cut as they are asked for, and the delimiter."""
    declared = re.match(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text, options)
    return _rows(text, delimiter), delimiter


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader, count, row = _reader(text, delimiter), 0, []
    try:
        for row in reader:
            count += 1
            yield row
    except csv.Error as error:
        raise ValueError(f"row {reader.line_num} cannot be read: {error}") from None
    if row and "\n" in row[-1] and text.count('"') % 2:
        raise ValueError(f"a quotation mark opens in row {count} and never closes")


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(_lines(text), delimiter=delimiter or "\x1f", skipinitialspace=True)


def _lines(text: str) -> Iterator[str]:
    # A StringIO takes four bytes a character, so it gets a piece at a time.
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _delimiter(text: str, options: Options) -> str:
    """Return the character that cuts the most lines into the same number of fields."""
    head = re.split(r"\r\n|\r|\n", text[:1_000_000], maxsplit=200)[:200]
    lines = [line.strip() for line in head if line.strip()]
    numeric = [line for line in lines if re.fullmatch(r"-?\d[\d.]*(,\d[\d.]*)*", line)]
    # A total may end a single column, but a header that has one still heads several.
    others = [x for i, x in enumerate(lines) if x not in numeric and not (i and mentions_total(x))]
    if any("," in line for line in numeric) and not any(re.search(r"[,;\t|]", x) for x in others):
        # "3,1" is one number or two fields. A header of one word settles it.
        if not (options.names("demand") or options.decimal or any(map(names_demand, others))):
            raise Doubt(
                f"{next(x for x in numeric if ',' in x)!r} could be one number or several columns; "
                'pass decimal="," for one number, or add a header row that names each column',
                decimal=",",
            )
        return ""

    def agreement(delimiter: str) -> int:
        try:
            widths = [len(row) for row in _reader("\n".join(head), delimiter) if len(row) > 1]
        except csv.Error:
            return 0
        return max(Counter(widths).values(), default=0)

    best = max("\t;|,", key=agreement)
    return (
        best
        if agreement(best) > len(lines) / 10 and agreement(best) > min(1, len(lines) - 1)
        else ""
    )
