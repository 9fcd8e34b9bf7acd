"""A book gives the same rows however it was saved, or a message that says why not."""

import datetime as dt
import io
import re
import unicodedata
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meridiana
from meridiana import InputError, field_book
from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.book import Book, ClockCheck, Row
from meridiana.fieldbook.files import limits
from meridiana.fieldbook.files.xml import count_of
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_content, book_text
from meridiana.output.records import as_json
from meridiana.output.report.data import reduction_data
from meridiana.sphere.priors import StatedIndexError
from tests.nights import EXAMPLES, reduce_text, told

CLEAN = """\
station,Córdoba
latitude,31 25 18.5 S
longitude,64 11 25 W
height,430
date,2025-03-14
zone,-03:00
pressure,965.5 hPa
temperature,12 C
method,altitude

set,target,face,limb,time,horizontal,vertical
,mark,L,,,0 00 00,
1,Sirius,L,,20:00:08.5,163 14 20.5,28 28 30
2,Sun,R,lower left,16:30:11,293 51 20,300 27 00
"""
SPANISH = """\
Libreta de campo
ESTACIÓN;Córdoba;;
Latitud;31º25'18,5" S
Longitud;64º11'25" O
Altura;430 m
Fecha;14/03/2025
Huso;UTC-3
Presión;965,5 hPa
Temperatura;12 ºC
Método;altura
;;;
Serie;Astro;Cara;Limbo;Hora;Horizontal;Vertical;
;mira;C.I.;;;0 00 00;
1;Sirio;CI;;20:00:08,5;163 14 20,5;28 28 30
2;Sol;C.D.;inferior izquierdo;4:30:11 p.m.;293 51 20;300 27 00
"""


def content(data):
    """What the book says, apart from where and in which language its names stand."""
    book = parse_book(data if isinstance(data, bytes) else data.encode())
    names = {"Sirio": "Sirius", "Sol": "Sun"}
    rows = tuple(replace(r, line=0, target=names.get(r.target, r.target)) for r in book.rows)
    return replace(book, rows=rows)


@pytest.mark.parametrize("text", [CLEAN, SPANISH], ids=["clean", "spanish"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_spanish(text, encoding, line_end):
    assert content(text.replace("\n", line_end).encode(encoding)) == content(CLEAN)


@pytest.mark.parametrize(
    "changed",
    [
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "# typed at night\nMy night\n\n" + CLEAN.replace("\n1,", "\n# cloud, wind\n,,,\n1,"),
        CLEAN.replace("\n", ",,,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("2025-03-14", "45730").replace("16:30:11", "0.687627314814815"),
        CLEAN.replace("set,", "#,set,")
        .replace("\n,mark", "\n7,,Mark.")
        .replace("\n1,", "\n8,1,")
        .replace("\n2,", "\n9,2,"),
        CLEAN.replace("station,", "Station: ")
        .replace("zone,", "zone: ")
        .replace("pressure,965.5", "pressure = 965,5"),
        CLEAN.replace(",L,", ",I,").replace(",R,", ",II,"),
        CLEAN.replace(",L,", ",D,").replace(",R,", ",FR,"),
        CLEAN.replace("pressure,965.5 hPa", "Pressure (hPa),965.5"),
        CLEAN.replace("2,Sun", "set,target,face,limb,time,horizontal,vertical\n2,Sun"),
    ],
)
def test_layouts(changed):
    assert content(changed) == content(CLEAN)


def test_a_workbook_with_excels_own_times_and_dates():
    workbook = openpyxl.Workbook()
    workbook.active.append(["a sheet of notes"])
    sheet = workbook.create_sheet()
    typed = {
        "2025-03-14": dt.datetime(2025, 3, 14),
        "430": 430,
        "1": 1,
        "20:00:08.5": dt.time(20, 0, 8, 500000),
        "16:30:11": dt.time(16, 30, 11),
        "293 51 20": dt.timedelta(hours=293, minutes=51, seconds=20),
    }
    for line in CLEAN.splitlines():
        sheet.append([typed.get(cell, cell or None) for cell in line.split(",")])
    out = io.BytesIO()
    workbook.save(out)
    assert content(out.getvalue()) == content(CLEAN)


def test_a_stopwatch():
    text = (
        CLEAN.replace("method,", "start,16:00:00\nmethod,")
        .replace("20:00:08.5", "4:00:08.5")
        .replace("16:30:11", "30:11.0")
    )
    assert [row.time for row in content(text).rows] == [row.time for row in content(CLEAN).rows]


def test_the_order_of_day_and_month_is_asked_for_or_proved():
    text = CLEAN.replace("2025-03-14", "02/03/2025")
    with pytest.raises(InputError, match=r"line 5, date: .*`date order`"):
        content(text)
    assert content("date order,mdy\n" + text).date == dt.date(2025, 2, 3)
    assert content(text.replace("16:30:11", "13/03/2025 16:30:11")).date == dt.date(2025, 3, 2)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (
            "pressure,",
            "presure,",
            "'presure' is unknown and was left out; the nearest is `pressure`",
        ),
        ("pressure,", "pressure ", "the nearest is `pressure`"),
        (",limb,", ",lmb,", "column 'lmb' is unknown and was left out; the nearest is `limb`"),
        ("1,Sirius", "#N/A,Sirius", "line 13 begins as a comment, so its readings were left out"),
        ("965.5 hPa", "1016 hPa", "sea-level pressure"),
        ("965.5 hPa", "724 hPa", "check its unit"),
    ],
)
def test_warnings(old, new, warning):
    assert warning in " ".join(content(CLEAN.replace(old, new)).warnings)


def test_decimals_that_look_packed():
    packed = CLEAN.replace("0 00 00", "0.0000")
    for old in ("163 14 20.5", "28 28 30", "293 51 20", "300 27 00"):
        packed = packed.replace(old, old.replace(".", "").replace(" ", ".", 1).replace(" ", ""))
    assert "look like dd.mmss" in content(packed).warnings[0]
    assert content("angles,dd.mmss\n" + packed).rows == content(CLEAN).rows
    assert content("angles,degrees\n" + packed).warnings == ()


def test_times_that_a_spreadsheet_filled_out_stay_rough():
    text = (EXAMPLES / "san-rafael-1961-azimuth.csv").read_text("utf-8")
    filled = "\n".join(re.sub(r",(\d\d:\d\d),", r",\1:00,", line) for line in text.splitlines())
    for solve in ("solve,azimuth", ""):
        result = reduce_text(filled.replace("solve,azimuth", solve))
        assert result.azimuths["mark"].degrees * 3600 == pytest.approx(80391, abs=4)
    assert "every time ends in :00" in told(result)


def test_every_fault_is_listed_with_its_line_and_column():
    text = CLEAN.replace("31 25 18.5", "95").replace("Sirius", "Syrius").replace("16:30", "16:70")
    with pytest.raises(InputError) as caught:
        parse_book(text.replace("0 00 00", "0 61 00").encode(), "night.csv")
    places = [fault.split(":")[0] for fault in caught.value.faults]
    assert places == [
        f"night.csv, line {p}" for p in ("2, latitude", "12, horizontal", "13, target", "14, time")
    ]
    assert "Sirius" in caught.value.faults[2]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("20:00:08.5", "20:00:08,5", "more cells"),
        ("965.5", "965,5", "several cells"),
        ("height,430", "height,430\nheight,500", "twice"),
        ("limb,time", "time,time", "twice"),
        ("1,Sirius", '1,"Sirius', "quotation mark"),
        (",mark,", ",,", "name the target"),
        ("target,", "thing,", "no table"),
        ("longitude,64 11 25 W\n", "", "`longitude` is missing"),
        ("station,", "format,2\nstation,", "format 2"),
    ],
)
def test_refusals(old, new, cause):
    with pytest.raises(InputError, match=cause):
        content(CLEAN.replace(old, new))


@pytest.mark.parametrize(
    ("member", "row"),
    [
        ("xl/worksheets/sheet1.xml", "<row><c><v>1</v></c></row>"),
        ("content.xml", "<table:table-row></table:table-row>"),
    ],
)
def test_too_many_rows_are_refused_before_the_workbook_is_parsed(member, row):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr(member, row * (limits.MOST_ROWS + 1))  # no parser would take this
    with pytest.raises(InputError, match="250000 rows"):
        content(out.getvalue())


@pytest.mark.parametrize("prefix", ["", "table:"])
def test_a_row_is_counted_once_whatever_its_start_tag(prefix):
    rows = f'<{prefix}row></{prefix}row><{prefix}row a="b"></{prefix}row><{prefix}rows/>'
    assert (count_of("row", rows.encode()), count_of("cell", rows.encode())) == (2, 0)


def test_limits(tmp_path):
    with (big := tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="50 MB"):
        field_book(big)
    with pytest.raises(InputError, match="250000 rows"):
        content(CLEAN + "\n" * limits.MOST_ROWS)
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("sheet.xml", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(10**6))
    with pytest.raises(InputError, match="unpacks to more"):
        content(out.getvalue())
    with pytest.raises(InputError, match="damaged"):
        content(out.getvalue()[:500])


words = st.text(
    st.characters(categories=["L", "N", "P", "Sm", "Sc"], max_codepoint=0x3FF), max_size=12
)
texts = st.lists(
    words | st.sampled_from(["=1+1", "<b>", "#", "'", "'1", "-", "@x", "// a"]), max_size=3
).map(lambda parts: unicodedata.normalize("NFC", " ".join(filter(None, parts))))
turns = st.none() | st.integers(0, 1439).map(lambda quarters: quarters / 4 * 0.9)
readings = st.builds(
    Reading,
    st.integers(0, 86399 * 4).map(lambda quarters: quarters / 4),
    utc_offset_s=st.sampled_from([None, -10800]),
)
dates = st.dates(dt.date(1900, 1, 1), dt.date(2050, 12, 31))
rows = st.builds(
    Row,
    st.sampled_from(["mark", "mark:Torre 2", "α Eri", "Sun", "?"]),
    set=texts.filter(bool),  # a blank set or face would repeat the one above
    note=texts,
    face=st.sampled_from(["L", "R"]),
    limb=st.sampled_from([(), ("upper", "left")]),
    date=st.none() | dates,
    time=st.none() | readings | st.just(Reading(3600, rough=True)),
    horizontal=turns,
    vertical=turns,
    level_arcsec=st.sampled_from([None, -2.5, 0.0]),
    temperature_c=st.sampled_from([None, -3.5, 0.0]),
)
books = st.builds(
    Book,
    st.integers(-360, 360).map(lambda quarters: quarters / 4),
    st.integers(-720, 720).map(lambda quarters: quarters / 4),
    dates,
    st.lists(rows, min_size=1, max_size=4).map(tuple),
    station=texts,
    observer=texts,
    zone=st.sampled_from(["", "-03:00", "Europe/Madrid"]),
    solve=st.sampled_from([(), ("latitude", "clock")]),
    clock_checks=st.lists(
        st.builds(ClockCheck, st.sampled_from([-4.25, 0.0]), readings, st.none() | dates),
        max_size=2,
    ).map(tuple),
    angles=st.sampled_from(["degrees", "gon", "mil", "dd.mmss"]),
    wires=st.sampled_from([(), (("1", -0.25), ("2", 0.0))]),
    index_error=st.sampled_from([None, StatedIndexError(-90.0), StatedIndexError(90.0, 5.0)]),
)


@given(books, st.sampled_from([".csv", ".csv", ".xlsx"]))
def test_any_book_that_we_write_reads_back_the_same(book, suffix):
    def rounded(row):
        return replace(
            row,
            **{
                k: round(v, 7)
                for k, v in (("horizontal", row.horizontal), ("vertical", row.vertical))
                if v
            },
        )

    back = content(book_content(book, suffix))
    assert replace(back, rows=tuple(map(rounded, back.rows))) == replace(
        book, rows=tuple(map(rounded, book.rows))
    )


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_each_example_survives_being_written(path):
    assert book_text(parse_book(book_text(field_book(path)).encode())) == book_text(
        field_book(path)
    )


pieces = st.sampled_from(
    [b"", b",", b"\n", b'"', b"-", b"9", b"0", b" ", b"?", b"\xff", b"\0", b"mark", b":"]
)


@settings(max_examples=35)  # each is a whole reduction
@given(
    st.sampled_from(sorted(EXAMPLES.glob("*.csv"))),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), pieces), min_size=1, max_size=3),
)
def test_a_mangled_book_reduces_or_raises_only_our_own_error(path, edits):
    data = path.read_bytes()
    for where, length, piece in edits:
        start = int(where * len(data))
        data = data[:start] + piece + data[start + length :]
    try:
        said = as_json(reduction_data(meridiana.reduce(parse_book(data, "night.csv"))))
    except InputError as error:
        said = str(error)
    assert "NaN" not in said
    assert not re.search(r"\bnan\b", said)
