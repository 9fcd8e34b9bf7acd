"""The books and files in cases/ give their right results."""

import datetime as dt
import re
from dataclasses import replace
from pathlib import Path

import pytest

import meridiana
from meridiana import InputError
from meridiana.api.site import site
from meridiana.fieldbook.reader import parse_book
from tests.nights import EXAMPLES, off, reduce_text
from tests.oracle import deg

CASES = Path(__file__).parent / "cases"


def text(name):
    return (CASES / f"{name}.csv").read_text("utf-8")


def azimuth(book):
    return (meridiana.reduce(book) if isinstance(book, Path) else reduce_text(book)).azimuths[
        "mark"
    ]


def with_table(name, table):
    return text(name).partition("\n\n")[0] + "\n\n" + table


def test_ut1_is_a_time_scale_and_no_offset():
    assert off(azimuth(text("zone-ut1")), deg(128, 41, 18)) < 1
    assert meridiana.reduce(CASES / "zone-ut1.csv").warnings == ()


def test_a_stated_dut1_replaces_the_table_and_is_compared_with_it():
    result = meridiana.reduce(CASES / "dut1-key.csv")
    assert (result.warnings, "+0.033 s" in result.remarks[0]) == ((), True)
    wrong = reduce_text(text("dut1-key").replace("+0.03 s", "0.53"))
    later = azimuth(text("dut1-key").replace("15:35:59.89", "15:36:00.39"))
    assert off(wrong.azimuths["mark"], later.degrees) < 0.001
    assert "the IERS table has +0.033 s" in wrong.warnings[0]


def test_an_angle_column_is_the_plain_book():
    plain = azimuth(text("sun-2011"))
    assert off(plain, deg(21, 7, 8.6)) < 2
    assert off(azimuth(text("angle-column")), plain.degrees) < 1e-6
    assert off(azimuth("angle,Sun to mark\n" + text("angle-column")), plain.degrees) < 1e-6
    with pytest.raises(InputError, match="add the key `angle`"):
        reduce_text("\n".join(text("angle-column").splitlines()[:8]))


def test_gon_c_cc():
    assert off(azimuth(text("gon-c-cc")), deg(263, 7, 52)) < 1


@pytest.mark.parametrize("ties", [("", ""), (",sets 1-2", ",sets 3-4"), (",set 1", ",set 3")])
def test_two_starts_of_the_stopwatch(ties):
    book = re.sub(
        "(10:52:00)(\nstart,14:46:00)", rf"\1{ties[0]}\2{ties[1]}", text("two-stopwatch-starts")
    )
    read = parse_book(book.encode())
    assert ("reads less" in " ".join(read.warnings)) == (not ties[0])
    for sets, seconds in (("12", 52), ("34", 22)):
        rows = tuple(row for row in read.rows if row.set in sets)
        result = meridiana.reduce(replace(read, rows=rows))
        assert off(result.azimuths["mark"], deg(263, 7, seconds)) < 1


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        (
            "three-columns",
            "target,time,horizontal,vertical\n"
            + re.sub(r",(\d+),(\d+),(\d+)", r",\1 \2 \3", text("three-columns").split(",,\n")[1]),
        ),
        (
            "both-faces-one-row",
            "target,face,time,horizontal\nmark,L,,325.5952\nmark,R,,125.5946\n"
            "Sun,L,15:35:59.89,193.1540\nSun,R,15:37:05.49,394.3588",
        ),
        (
            "trailing-edge",
            "target,face,limb,time,horizontal\nmark,L,,,325.5952\nmark,R,,,125.5946\n"
            "Sun,L,left,15:35:59.89,193.1540\nSun,R,right,15:37:05.49,394.3588",
        ),
    ],
    ids=["three-columns", "both-faces-one-row", "trailing-edge"],
)
def test_a_layout_gives_what_the_plain_one_does(name, plain):
    assert azimuth(text(name)) == azimuth(with_table(name, plain))


def test_a_formula_with_no_value_is_refused_by_its_cell():
    with pytest.raises(InputError, match="line 2, clock correction: cell B2 is a formula"):
        meridiana.reduce(CASES / "formula.xlsx")


def test_a_merged_cell_fills_its_range():
    merged, plain = CASES / "merged-cells.xlsx", EXAMPLES / "lagunilla-1997-polaris-azimuth.csv"
    sets = [[row.set for row in meridiana.field_book(path).rows] for path in (merged, plain)]
    assert sets[0] == sets[1]


def test_an_ods():
    result = meridiana.reduce(CASES / "book.ods")
    assert (result.books[0].station, result.warnings) == ("Cerro Peñón", ())
    assert off(result.azimuths["mark"], 123) < 2


def test_a_greek_letter_lost_in_a_code_page():
    book = meridiana.field_book(CASES / "planned-saved-as-1252.csv")
    assert (book.rows[0].target, "lost its Greek letter" in book.warnings[0]) == ("ξ Hya", True)
    with pytest.raises(InputError, match="lost its Greek letter"):
        parse_book((CASES / "planned-saved-as-1252.csv").read_bytes().replace(b"287 47 11", b"1"))


def test_our_own_books_survive_a_code_page(tmp_path):
    (station := tmp_path / "site.toml").write_text('personal_equation = "-0.1 +/- 0.02 s"')
    program = meridiana.plan(station, lat=-34.6, lon=-68.3, date="2026-03-14", angles="gon")
    book = meridiana.simulate(program)
    meridiana.save(book, tmp_path / "book.csv")
    saved = (tmp_path / "book.csv").read_text("utf-8-sig").encode("cp1252")
    assert parse_book(saved) == parse_book((tmp_path / "book.csv").read_bytes())


def test_a_note_and_remarks_are_both_kept():
    book = parse_book(text("book-note-and-remarks").replace(",,haze", ",wind,haze").encode())
    assert (book.rows[1].note, book.warnings) == ("wind; haze", ())


def test_station_files():
    names = [site(CASES / f"station-{n}.toml").station.name for n in ("cp1251", "stray-byte")]
    assert names == ["Пулково", "Peñón"]
    assert site(CASES / "station-format-quoted.toml").settings == {}


@pytest.mark.parametrize("name", ["code-block", "word-88"])
def test_two_gsi_stations(name):
    path = CASES / f"gsi-station-{name}.gsi"
    assert [row.setup for row in meridiana.import_book(path).rows] == ["1", "2"]
    second = meridiana.import_book(path, at="st2")
    assert (second.station, [row.horizontal for row in second.rows]) == ("ST2", [225])
    with pytest.raises(InputError, match="stations are ST1, ST2"):
        meridiana.import_book(path, at="ST3")


@pytest.mark.parametrize(
    ("name", "horizontal", "vertical"),
    [
        ("gsi-short-word-86.gsi", deg(322, 1, 15), deg(20, 35, 41)),
        ("gsi-60-seconds.gsi", deg(322, 1, 15), deg(20, 36)),
        ("nikon-compass.raw", 10, -deg(0, 3, 30)),
        ("nikon-no-time-field.raw", 69.3716 * 0.9, 102.932 * 0.9),
        ("rw5-taken-for-nikon.rw5", deg(322, 1, 15), deg(20, 35, 41)),
    ],
)
def test_a_single_record(name, horizontal, vertical):
    book = meridiana.import_book(CASES / name)
    assert (book.rows[0].horizontal, book.rows[0].vertical) == pytest.approx((horizontal, vertical))
    assert (book.vertical == "altitude") == ("compass" in name)
    assert any("where its time should be" in w for w in book.warnings) == ("no-time" in name)


def test_ruides_two_nights():
    rows = meridiana.import_book(CASES / "ruide-date-weather.raw").rows
    assert [(row.date, row.pressure_hpa, row.temperature_c) for row in rows] == [
        (dt.date(2026, 3, 14), 935, 12),
        (dt.date(2026, 3, 15), 930, 10),
    ]
