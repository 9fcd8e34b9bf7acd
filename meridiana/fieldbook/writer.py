"""A field book as CSV or a workbook, in the current language, which reads back unchanged."""

from dataclasses import fields, replace
from typing import Any

from meridiana.catalogs.zones import offset_text
from meridiana.fieldbook.blanks import EXPLANATIONS
from meridiana.fieldbook.book import FORMAT, Book, Row
from meridiana.fieldbook.fields import COLUMNS, KEYS, MARK_KEYS, number_text
from meridiana.fieldbook.files.delimited import csv_text
from meridiana.fieldbook.keys import check_cells
from meridiana.fieldbook.values.accuracies import rough_text
from meridiana.fieldbook.values.words import BODY, COLUMN_NAMES, KEY_NAMES, MARK
from meridiana.messages import _
from meridiana.sphere.survey import Mark

BOOK_SUFFIXES = (".csv", ".xlsx")

_DEFAULTS = {field.name: field.default for field in fields(Book)}
_ALWAYS_COLUMNS = ("target", "time", "horizontal", "vertical", "note")
# Written even when empty, to be filled in at the station.
_ALWAYS_KEYS = ("station", "observer", "clock correction", "pressure", "temperature", "angles")
# And in a book that is yet to be observed, for the page to sign.
_TO_SIGN = ("licence", "job", "instrument", "compensator", "mark name", "position", "clock source")


def key_lines(book: Book) -> list[list[str]]:
    """The cells of each `key,value` line above the table."""
    lines = [["format", str(FORMAT)]]
    planned = any(row.planned_time for row in book.rows[:1])
    asked = _ALWAYS_KEYS + _TO_SIGN if planned else _ALWAYS_KEYS
    for name, field in KEYS.items():
        if name in book.to_fill:
            values = [[""]]
        elif name in book.rough:
            values = [[rough_text(getattr(book, name), "NS" if name == "latitude" else "EW")]]
        elif name == "clock correction":
            values = [check_cells(check) for check in book.clock_checks]
            values = values or [[""]] * (2 if planned else 1)  # a program checks it at both ends
        elif name == "wire":
            values = [[wire, number_text('"', 3600)(offset)] for wire, offset in book.wires]
        elif name == "zone" and book.stated_offset is not None:
            values = [[f"{book.zone} ({offset_text(book.stated_offset)})"]]
        elif name in dict(book.coordinates):
            values = [[number_text("")(dict(book.coordinates)[name])]]
        elif field.attribute and _is_stated(book, name, field.attribute):
            values = [[field.write(getattr(book, field.attribute), book.angles)]]
        else:
            values = []
        if book.explained and name in EXPLANATIONS:
            values = [[*(values or [[""]])[0], f"# {_(EXPLANATIONS[name])}"]]
        lines += [[name, *cells] for cells in values or ([[""]] if name in asked else [])]
    lines += [line for mark in book.marks for line in _mark_lines(mark, book)]
    return [[KEY_NAMES.written(name), *cells] for name, *cells in lines]


def table_lines(book: Book) -> list[list[str]]:
    """The header, then the rows, in the columns that the book uses."""
    names = [
        name
        for name in COLUMNS
        if name in _ALWAYS_COLUMNS or any(_value(row, name) is not None for row in book.rows)
    ]
    return [
        list(map(COLUMN_NAMES.written, names)),
        *([_cell(row, name, book) for name in names] for row in book.rows),
    ]


def spellings() -> dict[str, dict[str, str]]:
    """Our words as the current language writes them: keys, columns, and the values of each."""
    vocabularies = {"keys": [KEY_NAMES], "columns": [COLUMN_NAMES], "target": [MARK, BODY]} | {
        name: [field.choices] for name, field in (COLUMNS | KEYS).items() if field.choices
    }
    return {
        name: {word: own for v in each for word in v.words if (own := v.written(word)) != word}
        for name, each in vocabularies.items()
    }


def book_text(book: Book) -> str:
    """The whole book as CSV."""
    return csv_text([*key_lines(book), [], *table_lines(book)])


def book_content(book: Book, suffix: str) -> str | bytes:
    """The book as a workbook's bytes if `suffix` is .xlsx, and otherwise as CSV."""
    if suffix == ".xlsx":
        from meridiana.fieldbook.files.xlsx import workbook_bytes

        return workbook_bytes(key_lines(book), table_lines(book))
    return book_text(book)


def _mark_lines(mark: Mark, book: Book) -> list[list[str]]:
    lines = [[f"mark {axis}", number_text("")(value)] for axis, value in mark.coordinates]
    stated = replace(mark, latitude=None, longitude=None) if mark.coordinates else mark
    for name, field in MARK_KEYS.items():
        if (value := getattr(stated, field.attribute, None)) is not None:
            lines.append([name, field.write(value, book.angles)])
    return [line + ([mark.name] if mark.name != "mark" else []) for line in lines]


def _is_stated(book: Book, name: str, attribute: str) -> bool:
    value = getattr(book, attribute)
    always = name in _ALWAYS_KEYS or (book.explained and name == "vertical")
    always = always or (book.surely_astronomic and name == "position")
    return value != _DEFAULTS[attribute] or (always and value is not None)


def _value(row: Row, name: str) -> Any:
    value = getattr(row, COLUMNS[name].attribute, None)
    return None if isinstance(value, str | tuple) and not value else value


def _cell(row: Row, name: str, book: Book) -> str:
    value = _value(row, name)
    return "" if value is None else COLUMNS[name].write(value, book.angles)
