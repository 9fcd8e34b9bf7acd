"""Spellings, cells and records that few files have. Each is read as its owner meant it."""

import datetime as dt
import io

import openpyxl
import pytest

import meridiana
from meridiana import InputError
from meridiana.fieldbook.files import limits, ods
from meridiana.fieldbook.files.number_formats import shown
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.values.times import parse_time, time_text

KEYS = "latitude,40 00 00 N\nlongitude,105 00 00 W\ndate,2025-06-10\n"
TABLE = "target,time,horizontal\nVega,22:00:05,10 20 30\n"
AT_TEN, READING = 22 * 3600 + 5, pytest.approx(10 + 20 / 60 + 30 / 3600)


def book_of(text, keys=KEYS):
    return parse_book((keys + text).encode())


@pytest.mark.parametrize(
    ("text", "attribute", "value"),
    [
        ('target,time,horizontal\nVega,22:00:05,"=""10 20 30"""\n', "horizontal", READING),
        ("columns,Lectura,horizontal\ntarget,Lectura\nVega,10 20 30\n", "horizontal", READING),
        ("columns,horizontal=Lectura\ntarget,Lectura\nVega,10 20 30\n", "horizontal", READING),
        ("target,horizontal,note\nVega,10 20 30,hazy, low\n", "note", "hazy, low"),
        ("target,horizontal\nSun left,10 20 30\n", "limb", ("left",)),
        ("target,horizontal\nSun D left,10 20 30\n", "limb", ("left",)),
        ("target,horizontal\nSun left D,10 20 30\n", "face", "L"),
        ("target,horizontal,ra,dec\nStar 1,10 20 30,18 30 00,38 00 00\n", "ra", 277.5),
        ("target,time,horizontal,horizontal R\nVega,,10 20 30,190 20 30\n", "face", "L"),
    ],
)
def test_a_cell(text, attribute, value):
    assert getattr(book_of(text).rows[0], attribute) == value


@pytest.mark.parametrize(
    "text",
    [
        "start,22,00,00\ntarget,time (s),horizontal\nVega,5,10 20 30\n",
        "start,21:00:05\ntarget,time (decimal hours),horizontal\nVega,1.000,10 20 30\n",
        "start,21:58:00\ntarget,min,sec,horizontal\nVega,2,5,10 20 30\n",
        "target,time,horizontal\nstart,22:00:00\nVega,0:05,10 20 30\n",
    ],
)
def test_a_stopwatch(text):
    assert book_of(text).rows[0].time.seconds == AT_TEN


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("zone,MT\n" + TABLE, "America/Denver"),
        ("zone,0\n" + TABLE, "+00:00"),
        (TABLE.replace("time", "time (UTC-6)"), "-06:00"),
        ("observer: Ana,zone: -06:00\n" + TABLE, "-06:00"),
    ],
)
def test_a_zone(text, zone):
    book = book_of(text)
    assert (book.zone, book.warnings) == (zone, ())


def test_a_zone_beside_the_date():
    assert book_of(TABLE, KEYS.replace("date", "date (UTC-6)")).zone == "-06:00"


def test_a_coordinate_in_three_cells():
    assert book_of(TABLE, KEYS.replace("40 00 00 N", "40,30,00,S")).latitude == -40.5


def test_tenths_of_a_minute_are_rough_and_are_written_back():
    reading = parse_time("21h05.5m")
    assert (reading.seconds, reading.rough, time_text(reading)) == (75930, True, "21h05.5m")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("easting,500000\nnorthing,4427757\n" + TABLE, "need the key `crs`"),
        ("height,1600\ntarget,horizontal,pressure\nVega,10 20 30,1013 hPa\n", "sea-level"),
    ],
)
def test_a_warning(text, warning):
    assert warning in " ".join(book_of(text).warnings)


def test_two_dates_in_one_row_must_agree():
    with pytest.raises(InputError, match="line 5, time: the date here is not"):
        book_of("target,date,time,horizontal\nVega,2025-06-10,2025-06-11 22:00:05,10 20 30\n")


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (12, 'General" C"', "12 C"),
        (-4.5, "0.0;[Red](0.0)", "-4.5"),
        (1.85, "0.000", "1.8500"),
        (0.5, "# ?/?", "0.5"),
    ],
)
def test_a_number_as_its_format_shows_it(value, number_format, text):
    assert shown(value, number_format) == text


def test_a_workbook_with_a_comment_a_stamp_and_an_angle_taken_for_a_time():
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for line in ("# night one\n" + KEYS + "target,time,horizontal").splitlines():
        sheet.append(line.split(","))
    sheet.append(["Vega", dt.datetime(2025, 6, 11, 1, 2, 3), 195.25 / 24])
    sheet["C6"].number_format = "h:mm:ss"
    workbook.save(file := io.BytesIO())
    [row] = parse_book(file.getvalue()).rows
    assert (row.date.day, row.time.seconds, row.horizontal) == (11, 3723, 195.25)


def test_each_sheet_of_an_ods_has_the_limit_to_itself(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 3)
    cell = (
        '<t:table-cell value-type="date" date-value="2025-06-10"><t:p>10/06/25</t:p></t:table-cell>'
    )
    rows = f"<t:table-row>{cell}</t:table-row>" * 3
    sheets = "".join(f'<t:table name="{name}">{rows}</t:table>' for name in "ab")
    assert ods.sheets(f"<x>{sheets}</x>".encode())["b"][3] == ["2025-06-10"]


def imported(text, **options):
    return meridiana.import_book(io.StringIO(text), **options)


def test_gts7_has_its_instrument_and_its_weather():
    book = imported(
        "UNITS M,D\nINST GTS-235\nTEMP 12,940\nSTN A,1.5\nSS SUN,0,LEFT\nHV 10.2030,50\n"
    )
    [row] = book.rows
    assert (book.instrument, row.temperature_c, row.pressure_hpa) == ("GTS-235", 12, 940)
    assert (row.target, row.limb, row.horizontal) == ("Sun", ("left",), READING)


def test_m5_has_an_altitude_its_weather_and_a_new_zero():
    lines = [
        "TI INPUT|T_ 12 C|P  940 hPa|",
        "PI1 VEGA||Hz 10.2030 DMS|V2 40.0000 DMS",
        "TI HOLD|||",
        "PI1 VEGA||Hz 20.0000 DMS|V1 50.0000 DMS",
    ]
    first, second = imported("".join(f"For M5|Adr 1|{line}|\n" for line in lines)).rows
    assert (first.vertical, first.temperature_c, first.pressure_hpa) == (50, 12, 940)
    assert (first.setup, second.setup) == ("1", "2")


def test_nikon_has_a_new_zero_and_refuses_an_unknown_one():
    shot = "SS,VEGA,0,0,10.2030,50.0000,22:00:05,\n"
    rows = imported(f"CO,Angle Units: DDDMMSS\n{shot}CO,HA set in Quick Station\n{shot}").rows
    assert [row.setup for row in rows] == ["1", "2"]
    with pytest.raises(InputError, match="the vertical zero 'Slope' is not known"):
        imported(f"CO,Angle Units: DDDMMSS\nCO,Zero VA: Slope\n{shot}")


def test_idex_has_its_instrument_and_knows_when_it_is_cut_short():
    text = (
        "HEADER\nANGULAR DMS\nINSTRUMENTS (Name, V_TYPE)\nTC307, NADIR;\nEND INSTRUMENTS\n"
        "SLOPE (TgtID, Hz, Vz)\nVEGA, 10.2030, 130.0000;\n"
    )
    book = imported(text + "END SLOPE\n")
    assert (book.instrument, book.vertical) == ("TC307", "nadir")
    with pytest.raises(InputError, match="ends inside a table"):
        imported(text)


def test_a_target_that_names_no_star_is_refused():
    with pytest.raises(InputError, match="target: there is no star or planet called 'Vgea'"):
        imported("UNITS M,D\nSS 1\nHV 10.2030,50\n", targets={"1": "Vgea"})
