"""Wherever a unit stands, it gives the same book; and one that means nothing is refused."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meridiana import InputError
from meridiana.fieldbook.fields import ALL_KEYS, COLUMNS
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_text

# For each kind: a usual value, and each unit with how to get its number.
ARCSEC = {'"': 1, "'": 1 / 60, "′": 1 / 60, "deg": 1 / 3600, "mgon": 1 / 3.24, "cc": 1 / 0.324}
SECONDS = {"s": 1, "min": 1 / 60, "ms": 1000, "h": 1 / 3600}
METRES = {"m": 1, "km": 0.001, "cm": 100, "mm": 1000, "ft": 1 / 0.3048}
DEGREES = {"°": 1, "deg": 1, "gon": 400 / 360, "mil": 6400 / 360}
KINDS = {
    "small angle": (9, ARCSEC),
    "level": (9, ARCSEC),
    "interval": (0.3, SECONDS),
    "correction": (12, SECONDS | {"s slow": 1, "min slow": 1 / 60}),
    "length": (30, METRES),
    "length or angle": (30, METRES),
    "pressure": (800, {"hPa": 1, "kPa": 0.1, "mmHg": 1 / 1.333224, "inHg": 1 / 33.86389}),
    "temperature": (15, {"C": 1, "°F": lambda c: c * 1.8 + 32, "K": lambda c: c + 273.15}),
    "humidity": (50, {"%": 1, "per cent": 1}),
    "circle": (50, DEGREES),
    "vertical": (50, DEGREES),
    "angle": (50, DEGREES),
    "latitude": (30, {"S": 1, "south": 1, "° S": 1}),
    "longitude": (60, {"W": 1, "west": 1, "° W": 1}),
    "ra": (90, {"deg": 1, "h": 1 / 15}),
}
PLACE = {"latitude": "30 S", "longitude": "60 W", "date": "2025-09-10", "zone": "UTC"}
ON_THE_GRID = {"crs": "EPSG:32721", "easting": "210000", "northing": "6678000"}
ON_KROVAK = {"crs": "EPSG:5513", "westing": "560821", "southing": "1055224"}
KEYS = [name for name, field in ALL_KEYS.items() if field.kind in KINDS]
HEADINGS = [name for name, field in COLUMNS.items() if field.kind in KINDS]


def as_text(lines):
    csv.writer(text := io.StringIO()).writerows(lines)
    return text.getvalue().encode()


def keys_beside(name):
    """The other keys that this one needs."""
    axis = name.removeprefix("mark ")
    grid = next((keys for keys in (ON_THE_GRID, ON_KROVAK) if axis in keys), None)
    keys = {"date": "2025-09-10", "zone": "UTC"} | grid if grid else dict(PLACE)
    if grid and name != axis:
        keys |= {f"mark {key}": str(int(at) + 900) for key, at in grid.items() if key != "crs"}
    elif name in ("mark latitude", "mark longitude"):
        keys |= {"mark latitude": "30.01 S", "mark longitude": "60.01 W"}
    return keys


def with_key(name, forms):
    others = [[key, value] for key, value in keys_beside(name).items() if key != name]
    first = ["1"] * (name == "wire")
    table = [[], ["target", "horizontal", "level"], ["mark", "10", "2"]]
    return [as_text([*others, [label, *first, *cells], *table]) for label, *cells in forms]


def key_forms(name, number, unit):
    return with_key(
        name,
        [
            (name, f"{number} {unit}"),
            (f"{name} ({unit})", number),
            (f"{name} [{unit}]:", number),
            (name, number, unit),
        ],
    )


def column_forms(name, number, unit):
    def book(heading, cell, *units_row):
        table = [["target", "time", heading], *units_row, ["Sirius", "20:00:01", cell]]
        return as_text([*PLACE.items(), [], *table])

    return [
        book(name, f"{number} {unit}"),
        book(f"{name} ({unit})", number),
        book(name, number, ["", "hh:mm:ss", unit]),
        book(name, number, ["", "", f"({unit})"]),
    ]


def numbers(data):
    """The book as it is written again, in its numbers and its words."""
    words = book_text(parse_book(data)).replace(",", " ").replace('"', " ").split()
    return [float(w) if w.lstrip("+-").replace(".", "", 1).isdigit() else w for w in words]


def agree(forms, name, kind, share):
    usual, units = KINDS[kind]
    axis = name.removeprefix("mark ")
    if axis in ON_THE_GRID | ON_KROVAK:
        units = {"m": 1}  # a grid's foot is the grid's own, which tests/reduction tries
    value = float((ON_THE_GRID | ON_KROVAK).get(axis, 0)) + usual * share
    written = []
    for unit, scale in units.items():
        number = f"{scale(value) if callable(scale) else scale * value:.12f}"
        written += [(unit, numbers(book)) for book in forms(name, number, unit)]
    for unit, each in written:
        assert each == pytest.approx(written[0][1], abs=2e-3), unit
    other = forms(name, f"{value + usual / 20:.9f}", next(iter(units)))[0]
    assert written[0][1] != pytest.approx(numbers(other), abs=2e-3)  # so the value does count


shares = st.integers(900, 1100).map(lambda thousandths: thousandths / 1000 + 1e-4)


@pytest.mark.sweep
@pytest.mark.parametrize("name", KEYS)
@settings(max_examples=2)
@given(shares)
def test_a_keys_unit_may_stand_anywhere(name, share):
    agree(key_forms, name, ALL_KEYS[name].kind, share)


@pytest.mark.parametrize("name", HEADINGS)
@settings(max_examples=2)
@given(shares)
def test_a_columns_unit_may_stand_anywhere(name, share):
    agree(column_forms, name, COLUMNS[name].kind, share)


@pytest.mark.parametrize(
    ("forms", "name"), [*((key_forms, n) for n in KEYS), *((column_forms, n) for n in HEADINGS)]
)
def test_a_nonsense_unit_is_refused_by_name(forms, name):
    for book in forms(name, "1.5", "furlongs"):
        with pytest.raises(InputError, match="furlongs"):
            parse_book(book)


@pytest.mark.parametrize(
    "line",
    ["clock correction (fast),12", "clock correction,0.2,min,fast", "watch fast,12 s"],
)
def test_a_fast_clock_needs_a_negative_correction(line):
    [text] = with_key("clock correction", [line.split(",")])
    assert parse_book(text).clock_checks[0].correction_s == pytest.approx(-12)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("time (hh.mmss)", "20.3015"), ("time (UTC-1)", "19:30:15"), ("time (pm)", "8:30:15")],
)
def test_a_times_form_and_zone(heading, cell):
    [row] = parse_book(as_text([*PLACE.items(), ["target", heading], ["Sirius", cell]])).rows
    assert row.time.seconds - (row.time.utc_offset_s or 0) == pytest.approx(73815)
