import datetime
import gzip
import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from reading_support import ods, read, workbook

import ovp_tutorial as ovp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DATES = ["2024-01-02", "2024-01-09", "2024-01-16"]
DEMAND = {"007": [1200.5, 0, 3], "Crème": [4, 7.25, 11]}
CLEAN = [
    [item, pd.Timestamp(d), v] for item in DEMAND for d, v in zip(DATES, DEMAND[item], strict=True)
]
ROWS = [f"{item},{date:%Y-%m-%d},{value}" for item, date, value in CLEAN]
LONG = "\n".join(["item,period,demand", *ROWS, ""])
BY_ITEM = "date,007,Crème\n2024-01-02,1200.5,4\n2024-01-09,0,7.25\n2024-01-16,3,11\n"
BY_PERIOD = f"product,{','.join(DATES)}\n007,1200.5,0,3\nCrème,4,7.25,11\n"


def european(text):
    return text.replace(",", ";").replace(".", ",").replace("1200", "1.200")


def dated(text, pattern):
    for date in DATES:
        text = text.replace(date, f"{pd.Timestamp(date):{pattern}}")
    return text


def upside_down(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


UNTIDY = {
    "clean": lambda text: text,
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "european": european,
    "declared separator": lambda text: "sep=;\n" + european(text),
    "thousands": lambda text: text.replace("1200.5", '"1,200.5"'),
    "spaced thousands": lambda text: text.replace("1200.5", "1\u00a0200.5"),
    "padded": lambda text: text.replace(",", " , ").replace("\n", ",,\n\n"),
    "titles": lambda text: f"Sales, by day\nExported:,2024-02-01\n\n{text}",
    "footer": lambda text: f"{text}\nSource: the till\n",
    "total": lambda text: f"{text}TOTAL,,1225.75\n",
    "upper case": lambda text: text[:4].upper() + text[4:].replace("demand", "DEMAND"),
    "day first": lambda text: dated(text, "%d/%m/%Y"),
    "month first": lambda text: dated(text, "%m/%d/%y"),
    "dotted": lambda text: dated(text, "%d.%m.%Y"),
    "worded": lambda text: dated(text, "%d-%b-%Y"),
    "unsorted": upside_down,
}


@pytest.mark.parametrize("layout", [LONG, BY_ITEM, BY_PERIOD], ids=["long", "by item", "by period"])
@pytest.mark.parametrize("change", UNTIDY)
def test_an_untidy_file_gives_the_clean_result(layout, change):
    frame = read(UNTIDY[change](layout))
    assert list(frame.columns) == ["item", "period", "demand"]
    assert frame.values.tolist() == CLEAN


TYPED = [[], [None, "Item", "Date", "Qty"], *([None, i, d.to_pydatetime(), v] for i, d, v in CLEAN)]


def test_workbooks():
    assert ovp.read_demand(Path(__file__).with_name("sales.xls")).values.tolist() == CLEAN
    assert read(workbook(About=[["Read me"]], Sales=TYPED)).values.tolist() == CLEAN
    assert read(workbook(Old=[[1]], New=TYPED), sheet="new").values.tolist() == CLEAN
    assert read(ods([["Item", "Date", "Qty"], *CLEAN])).values.tolist() == CLEAN
    numbered = [["sku", datetime.date(2024, 1, 1), datetime.date(2024, 2, 1)], [101, 5, 6]]
    assert read(workbook(Sales=numbered))["item"].tolist() == ["101", "101"]


@pytest.mark.parametrize(
    "text",
    [
        "3.5\n4\n12\n",
        "My shop\nSales\n3,5\n4\n12\nTotal: 19,5\n",
        "loaves\n3.5\nna\n4\n\n12\n",
        "Demand,Remarks\n3.5,rain\n4,\n12,\n",
        "week,sales\nWeek 10,12\nWeek 2,3.5\nWeek 9,4\n",
        "month,sales\nDec,3.5\nJan,4\nFeb,12\n",
        "month,sales\nFeb-24,12\nDec-23,3.5\nJan-24,4\n",
        "period,sales\n2024-W02,12\n2023-W52,3.5\n2024-W01,4\n",
        "date,weekday,temperature,sales\n2024-01-01,Mon,-3,3.5\n2024-01-02,Tue,1,4\n2024-01-03,Wed,0,12",
        "item,1,2,3,Total\nRye,3.5,4,12,19.5\n",
        ",demand\n0,3.5\n1,4\n2,12\n",
        "day,sales\n1,3.5\n2,4\n3,12\n,19.5\n",
        "week,sales\n51,3.5\n52,4\n1,12\n",
        "year,month,sales\n2024,1,12\n2023,11,3.5\n2023,12,4\n",
        "Year,Month,Sales\n2024,Jan,12\n2023,Nov,3.5\n2023,Dec,4\n",
        "year,week,sales\n2024,1,12\n2023,51,3.5\n2023,52,4\n",
        "date,Rye,Week\n2024-01-01,3.5,1\n2024-01-08,4,2\n2024-01-15,12,3\n",
        "item,1,2,3\nRye,3.5,4,12\nAll products,3.5,4,12\n",
    ],
)
def test_one_series_in_many_forms(text):
    assert read(text)["demand"].tolist() == [3.5, 4, 12]


def test_names_that_look_like_something_else_are_kept():
    names = ["=A1", "Dim Sum", "NA", "Total Care"]
    text = "item,w1,w2\n" + "".join(f"{name},1,2\n" for name in names)
    assert read(text)["item"].unique().tolist() == names


def test_a_store_joins_the_items_name():
    frame = read("store,product,day,units\nA,Rye,1,4\nB,Rye,1,5\n")
    assert frame["item"].tolist() == ["A / Rye", "B / Rye"]


def test_missing_values_are_left_out_and_told():
    with pytest.warns(UserWarning, match="missing, not counted as zero: 2 in rows 3, 4"):
        frame = read("day,sales\n1,0\n2,\n3,NA\n4,6\n")
    assert frame[["period", "demand"]].values.tolist() == [[1, 0], [4, 6]]
    assert len(frame.attrs["notes"]) == 1


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("day;sales\n1;1.234\n2;5\n", {"decimal": ","}, [1234, 5]),
        ('day,sales\n1,"1,234"\n2,5\n', {"decimal": "."}, [1234, 5]),
        ("3,1\n41,7\n", {"decimal": ","}, [3.1, 41.7]),
        ("date,sales\n01/02/2024,1\n02/01/2024,2\n", {"dayfirst": True}, [2, 1]),
        ("item,day,sales\nБатон,1,4\n".encode("cp1251"), {"encoding": "cp1251"}, [4]),
        ("item,day,made,wasted\nRye,1,9,2\n", {"demand": "MADE"}, [9]),
        ("item,product,day,sales\nRye,A,1,4\nRye,B,2,5\n", {"item": "product"}, [4, 5]),
        ("who,sales\nAnn,1\nBob,2\n", {"period": "who"}, [1, 2]),
        (workbook(A=[["sales"], [1]], B=[["sales"], [2]]), {"sheet": "B"}, [2]),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_doubt_names_the_argument_that_settles_it(content, options, expected):
    with pytest.raises(ValueError, match=f"{next(iter(options))}="):
        read(content)
    assert read(content, **options)["demand"].tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("day,sales\n1,4\n2,-3\n3,(2)\n", "negative in rows 3, 4"),
        ("day,sales\n1,4\n2,5\n1,6\n", "repeat in rows 2, 4"),
        ("day,sales\n1,4\n2,many\n3,5\n", r"'many' is not a number \(row 3\)"),
        ("sales\nabout 4\n5\n6\n", r"'about 4' is not a number \(row 2\)"),
        ("day;sales\n1;4,5\n2;5.5\n", "mixes decimal marks"),
        ("day,sales\n1,1,234\n2,5\n3,6\n4,7\n", "row 2 has 3 fields"),
        ("date,sales\n30/01/2024,1\n31/02/2024,2\n", r"'31/02/2024' \(row 3\) is not a date"),
        ("item,day,sales\nRye,1,4\n,2,5\nRye,3,6\n", "row 3 has a demand but no item"),
        ("Rye,2024-01-01,4\nRye,2024-01-02,5\n", "looks like data, not a header"),
        ('item,day,sales\n"Rye,1,4\nRye,2,5\n', "never closes"),
        (LONG.encode() + b"\xff,2024-01-02,1\n", "not valid utf-8 in row 8"),
        ("day,sales\n", "no row of demand"),
        ("day,sales\n1,na\n", "every demand in the file is missing"),
        ("", "empty"),
        (b"%PDF\x00\x01 and some more bytes", "neither text nor"),
        (workbook(Sales=TYPED)[:900], "damaged"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_faults_are_reported_with_their_rows(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_files_past_the_limits_are_refused(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="limit of 5 MB"):
        patch.setattr("ovp_tutorial.shop.reading.stage1_table.sources.MOST_BYTES", 5_000_000)
        read(gzip.compress(b"1\n" * 2_600_000, compresslevel=1))
    with pytest.raises(ValueError, match="limit of 100,000,000"):
        read("sep=,\n" + "," * 20_000 + "a\n" + "1\n" * 6_000)
    with pytest.raises(ValueError, match="limit of 20,000,000"):
        read(ods([[1], [None] * 30 + [2]], repeat_last=1_000_000))
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(file)
    with pytest.raises(ValueError, match="limit of 20,000,000"):
        read(file.getvalue())
