"""A book as cells: it must mean what its file means, before and after it is mended."""

from dataclasses import replace
from pathlib import Path

import pytest

from meridiana.fieldbook.problems import placed
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.sheet import Sheet, read_cells
from meridiana.messages import InputError, language

HERE = Path(__file__).parent
KEYS = "latitude,10 N\nlongitude,20 E\ndate,2025-03-14\nzone,UTC\n"


def sheet_of(text):
    return read_cells(text.encode())[0]


def book_of(sheet):
    return parse_book(sheet.text.encode())


def cells_of_faults(sheet):
    with pytest.raises(InputError) as error:
        parse_book(sheet.text.encode(), "a, b: c.csv")
    return [sheet.cells_of(placed(fault, "a, b: c.csv")) for fault in error.value.faults]


def test_every_sample_means_the_same_as_cells_and_takes_the_column_use():
    count = 0
    for path in sorted([*HERE.glob("cases/*"), *HERE.glob("sheets/*")]):
        try:
            book = parse_book(path.read_bytes())
        except InputError:
            continue
        sheet, line = read_cells(path.read_bytes())[0], book.rows[len(book.rows) // 2].line
        rows = tuple(replace(row, use="no") if row.line == line else row for row in book.rows)
        mended = book_of(sheet.with_use(line, True).with_use(line, False))
        assert replace(mended, warnings=()) == replace(book, rows=rows, warnings=()), path
        count += 1
    assert count >= 30


def test_comments_stay_comments_and_formulas_stay_text():
    table = "set;target;time;note\n'#1;Vega;21:00:00;=1+1\n#2;Vega;21:01:00\n2;Vega;21:02:00;a;b\n"
    sheet = sheet_of(KEYS.replace(",", ";") + "# cloudy\n" + table).with_use(9, False)
    assert sheet.text.endswith(
        "# cloudy\nset,target,time,note,use\n'#1,Vega,21:00:00,'=1+1\n#2,Vega,21:01:00\n"
        '2,Vega,21:02:00,"a, b",no\n'
    )
    assert [row.set for row in book_of(sheet).rows] == ["#1", "2"]


def test_a_heading_that_is_named_keeps_its_unit():
    sheet = sheet_of(KEYS + 'Dingus,time,"Zir, kel (gon)",Whim\nVega,21:00:00,100,7\n')
    assert list(sheet.layout.unknown.values()) == ["Dingus", "Zir, kel (gon)", "Whim"]
    sheet = sheet.with_heading("Dingus", "target").with_heading("Whim", "-")
    assert sheet.layout.unknown == {(7, 2): "Zir, kel (gon)"}
    book = book_of(sheet.with_heading("Zir, kel (gon)", "horizontal"))
    assert (book.rows[0].horizontal, book.warnings) == (90, ())


@pytest.mark.parametrize("code", ["en", "es"])
def test_each_fault_finds_its_cell(code):
    rows = [
        ["station", "A", "latitude", "100 N"],
        ["longitude", ""],
        ["date", "2025-03-14"],
        ["target", "time L", "horizontal L", "time R", "horizontal R"],
        ["Vega", "21:00:00", "10 00 00", "21:01:00", "190 70 00"],
        ["Vegga", "21:02:00", "10 00 00", "21:03:00", "190 00 00"],
    ]
    with language(code):
        assert cells_of_faults(Sheet(rows)) == [[(2, 1)], [(1, 3)], [(5, 4)], [(6, 0)]]
