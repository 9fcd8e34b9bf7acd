"""A book as the surveyor laid it out."""

import datetime as dt
import io
import zipfile
from dataclasses import replace
from functools import cache

import openpyxl
import pytest
import xlwt
from hypothesis import Phase, given, settings

import meridiana
from meridiana import InputError
from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_text
from tests.fieldbook import layouts
from tests.nights import Night, off, reduce_text

KEYS = "latitude,40 00 01 N\nlongitude,105 12 01 W\ndate,2025-06-01\nzone,-06:00\n"


def read(text):
    return parse_book((KEYS + text).encode())


def cells(book, *names):
    return [tuple(getattr(row, name) for name in names) for row in book.rows]


@cache
def plain_azimuth(of_angles):
    """A book of angles has no pointing at the mark, and so a total of its own."""
    layout = layouts.PLAIN | ({"horizontal": "mark to body"} if of_angles else {})
    return meridiana.reduce(parse_book(layouts.written(layout))).azimuths["mark"]


@settings(max_examples=30, phases=[Phase.generate])  # shrinking a failure would take minutes
@given(layouts.LAYOUTS)
def test_any_layout_gives_the_plain_books_result(layout):
    result = meridiana.reduce(parse_book(layouts.written(layout)))
    plain, azimuth = plain_azimuth(layout["horizontal"] != "circle"), result.azimuths["mark"]
    assert off(plain, 200) < plain.total_sigma_arcsec < 10
    assert off(azimuth, plain.degrees) < 1e-4
    assert azimuth.total_sigma_arcsec == pytest.approx(plain.total_sigma_arcsec)
    assert [w for w in result.warnings if "reads less" not in w] == []


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "target,time left,Hz left,time right,Hz right\nSun,9:00:01,10,9:01:01,11",
            ["/left", "/right"],
        ),
        ("target,time left,Hz left,time right,Hz right\nSun,9:00:01,10,9:01:01,191", ["L/", "R/"]),
        ("target,time,Hz,time,Hz,limb\nSun,9:00:01,10,9:01:01,11,left/right", ["/left", "/right"]),
        (
            ",left limb,,right limb\ntarget,time,Hz,time,Hz\nSun,9:00:01,10,9:01:01,11",
            ["/left", "/right"],
        ),
        ("target,time,,Hz,\n,FL,FR,FL,FR\nSun,9:00:01,9:01:01,10,11", ["L/", "R/"]),
        ("astro,hora C.I.,Hz C.I.,hora C.D.,Hz C.D.\nSol,9:00:01,10,9:01:01,11", ["L/", "R/"]),
        ("target,time1,Hz1,time2,Hz2\nSun,9:00:01,10,9:01:01,191", ["L/", "R/"]),
        ("target,time (I),Hz (I),time (II),Hz (II)\nSun,9:00:01,10,9:01:01,11", ["L/", "R/"]),
        ("target,face,time I,Hz I,time II,Hz II\nSun,R,9:00:01,10,9:01:01,11", ["R/", "R/"]),
    ],
)
def test_two_pointings_on_a_row(table, expected):
    book = read(table)
    assert [f"{row.face}/{' '.join(row.limb)}" for row in book.rows] == expected
    assert [(row.time.seconds, row.horizontal % 180) for row in book.rows] == [
        (32401, 10),
        (32461, 11),
    ]
    assert book.warnings == ()


def test_four_pointings_on_a_row():
    header = ",".join(
        f"time {f} {limb},Hz {f} {limb}" for f in ("I", "II") for limb in ("left", "right")
    )
    book = read(f"target,{header}\nSun,9:00:01,1,9:01:01,2,9:02:01,183,9:03:01,184\nmark,,0,,,,180")
    assert cells(book, "face", "limb", "horizontal") == [
        *[("L", ("left",), 1), ("L", ("right",), 2), ("R", ("left",), 183), ("R", ("right",), 184)],
        *[("L", (), 0), ("R", (), 180)],
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("target,time,Hz I,Hz II\nSun,9:00:01,10,191", "two pointings have one time"),
        ("target,time,Hz,horizontal\nSun,9:00:01,10,191", "stands twice"),
        ("target,time,horizontal,vertical,,\nSun,9:00:01,123,45,12,30", "only whole numbers"),
        (
            "target,time,Hz,,\nSun,9:00:01,10,,30\nSun,9:00:02,10,2,30\nSun,9:00:03,10,3,30",
            "line 6: Hz: cell D6",
        ),
        ("target,Hz,,time\nSun,10,30.5,9:00:01", "the minutes of the one before"),
        ("target,time,Hz\nSun,9.5123,10", "key `times`"),
        ("angles,gon\ntarget,time,Hz\nSun,9:00:01,10 100 5", "under 100"),
        ("start,9:00:00\nstart,10:00:00\ntarget,time,Hz\nSun,1:00,1\nSun,2:00,2", "name the sets"),
        ("target,start,time,Hz\nSun,,1:00,1\nSun,9:00:00,2:00,2", "no start of the stopwatch"),
        ("columns,Lesung=horizontl\ntarget,Lesung\nmark,1", "as Lectura=horizontal"),
        ("vertical,zenith\ntarget,time,Hs\nSun,9:00:01,10", "this heading means altitude"),
    ],
)
def test_what_could_be_read_two_ways_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read(table)


def test_headings_that_were_read_or_left_out_keep_their_meaning():
    book = read("target,time,horizontal,horizontal 2,z,name\nSun,9:00:01,10,190,55,Ana")
    assert cells(book, "target", "horizontal", "horizontal_b", "vertical") == [("Sun", 10, 190, 55)]
    assert "'name' is unknown" in book.warnings[0]
    assert "column 3 has numbers" in read("target,horizontal,,time\nmark,1 02 03,77,").warnings[0]


def test_usual_headings():
    assert cells(read("target,Hz,,\nmark,10.0,30.0,0.0"), "horizontal") == [(10.5,)]
    assert cells(read("target,Hz,min\nmark,10,30.6"), "horizontal") == [(10.51,)]
    book = read("body,watch,Hs,edge,remarks,comments\nSun,9:00:01,30 15,lower,hazy,wind")
    assert (book.vertical, cells(book, "vertical", "limb", "note")) == (
        "altitude",
        [(30.25, ("lower",), "hazy; wind")],
    )
    assert cells(read("target,h,m,s,H,V\nSun,9,0,1.5,10,20"), "time", "horizontal") == [
        (Reading(32401.5), 10)
    ]
    assert cells(read("target,time (h),angle (Sun to mark)\nSun,9.5125,10"), "time", "angle") == [
        (Reading(34245), 10)
    ]
    assert cells(
        read("times,hh.mmss\ntarget,time,Hz\nSun,9.3045,325g59c52cc"), "time", "horizontal"
    ) == [(Reading(34245), pytest.approx(325.5952 * 0.9))]


@pytest.mark.parametrize("latitude", [40, -35])
@pytest.mark.parametrize("hour", [15, 22])
@pytest.mark.parametrize("circles", ["th", "tv"])
def test_the_leading_edge_is_the_one_that_the_sun_moves_toward(latitude, hour, circles):
    night = Night(latitude, -105, dt.datetime(2025, 3, 1, hour, tzinfo=dt.UTC))
    moves = [b - a for a, b in zip(night.seen("Sun", 0), night.seen("Sun", 60), strict=True)]
    limb = (
        ("left", "right")[int(moves[0] > 0)]
        if "h" in circles
        else ("upper", "lower")[int(moves[1] > 0)]
    )
    night.read_mark()
    for k in range(2):
        night.point("Sun", 60 * k, "LR"[k], read=circles, limb=limb)["limb"] = "leading"
    result = night.reduce(solve="azimuth" if "h" in circles else "longitude")
    found, truth = (
        (result.azimuths["mark"], night.mark) if "h" in circles else (result.longitude, -105)
    )
    assert (off(found, truth) < 0.05, result.findings) == (True, ())


def test_the_centre_is_a_named_limb_and_new_columns_are_saved():
    book = read(
        "angle,Sun to mark\nDUT1,-0.2\ntarget,limb,time,angle\n"
        "Sun,centre,9:00:01,10\nSun,lower trailing,9:01:01,9"
    )
    again = parse_book(book_text(book).encode())
    assert cells(again, "limb", "angle") == [(("centre",), 10), (("lower", "trailing"), 9)]
    assert (again.angle, again.dut1_s) == ("body to mark", -0.2)
    assert not any("no limb" in warning for warning in meridiana.reduce(book).warnings)


def test_an_unknown_column_is_named_first_and_as_a_warning(cli, tmp_path):
    (path := tmp_path / "book.csv").write_text(KEYS + "target,time,Kulma\nSun,9:00:01,10\n")
    first, second = cli("reduce", path).err.splitlines()
    assert (first.startswith("warning:"), "'Kulma'" in first, second.startswith("error:")) == (
        True,
    ) * 3


@pytest.mark.parametrize(("zone", "ahead_s"), [("GPS", 18), ("UT1", 0.0425)])
def test_a_time_scale(zone, ahead_s, cli):
    """On 2025-03-14 the IERS has UT1−UTC = +0.0425 s."""
    night = Night(-34.6, -68.3, clock=-ahead_s).round_of_stars(4)
    assert off(night.reduce(zone=zone, solve="longitude").longitude, -68.3) < 0.02
    place = {"lat": 10, "lon": 0, "date": "2025-03-14", "start": "22:00", "target": 3}
    program = meridiana.plan(**place, zone=zone)
    ahead = program.events[0].time.utcoffset().total_seconds()
    assert (ahead, program.warnings) == (pytest.approx(ahead_s, abs=0.001), ())
    book = meridiana.simulate(program, angle_noise=0, time_noise=0)
    assert (book.zone, off(meridiana.reduce(book).longitude, 0) < 0.02) == (zone, True)
    assert cli("time", "--zone", zone, "--date", "2025-03-14", "--time", "22:00").status == 0


def test_an_offset_needs_its_sign(cli):
    with pytest.raises(InputError, match="line 4, zone: the offset '6' needs its sign"):
        reduce_text(KEYS.replace("-06:00", "6") + "target,time,Hz\nSun,9:00:01,10")
    assert cli("plan", "--lat", 40, "--lon", -105, "--zone", "UTC6").status == 2
    east = parse_book(KEYS.replace("-06:00", "7").replace(" W", " E").encode() + b"target\nmark")
    assert (east.zone, "taken as east" in east.warnings[0]) == ("+07:00", True)


def test_stars_by_number():
    assert [row.target for row in read("target\nHD 8890").rows] == ["HD 8890"]
    assert meridiana.almanac("hd48915", date="2025-01-01")["dec"][0] == pytest.approx(
        -16.75, abs=0.01
    )
    with pytest.raises(InputError, match="the numbers taken are HIP, and HD"):
        read("target,time\nHR 424,9:00:01")


def sheet_rows():
    return [line.split(",") for line in KEYS.splitlines()] + [
        ["set", "target", "time", "Hz", "scratch"]
    ]


def test_times_in_any_workbook():
    """The first time is exact though its seconds are 0, and the second was noted to the minute."""
    forms, saved = ("HH:MM:SS.00", "HH:MM"), []
    modern, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("night")
    for r, row in enumerate([*sheet_rows(), *[["", "Sun", dt.time(9, 3), 10.5, "=1+1"]] * 2]):
        for c, value in enumerate(row):
            form = forms[r % 2 - 1] if isinstance(value, dt.time) else "General"
            modern.active.cell(r + 1, c + 1, value).number_format = form
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=form))
    for book in (modern, old):
        book.save(out := io.BytesIO())
        saved.append(out.getvalue())
    for data in saved:
        assert cells(parse_book(data), "time", "horizontal") == [
            (Reading(32580), 10.5),
            (Reading(32580, True), 10.5),
        ]


def ods(*rows):
    def cell(text):
        return (
            text
            if text.startswith("<")
            else f"<table:table-cell><text:p>{text}</text:p></table:table-cell>"
        )

    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in (*sheet_rows(), *rows)
    )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml", f'<document><table:table table:name="a">{body}</table:table></document>'
        )
    return out.getvalue()


def test_typed_merged_and_uncalculated_cells_of_an_ods():
    time = (
        '<table:table-cell office:value-type="time" '
        + 'office:time-value="PT09H03M{}S"><text:p>{}</text:p></table:table-cell>'
    )
    merged = (
        '<table:table-cell table:number-rows-spanned="2">'
        + "<text:p>a<text:s/>1</text:p></table:table-cell>"
    )
    number = (
        '<table:table-cell office:value-type="float" office:value="10.12345">'
        + "<text:p>10,12</text:p></table:table-cell>"
    )
    book = parse_book(
        ods(
            [merged, "Sun", time.format("01.25", "09:03"), number],
            ["<table:covered-table-cell/>", "Sun", time.format("00", "09:03"), "11"],
        )
    )
    assert cells(book, "set", "time", "horizontal") == [
        ("a 1", Reading(32581.25), 10.12345),
        ("a 1", Reading(32580, True), 11),
    ]
    with pytest.raises(InputError, match="cell D6 is a formula"):
        parse_book(ods(["1", "mark", "", '<table:table-cell table:formula="of:=1+1"/>']))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("kind", "star"), [("sun", "Sun"), ("polaris", "sigma Oct"), ("stars", "?")]
)
def test_a_blank_book_filled_in_reduces(cli, tmp_path, kind, star, suffix):
    assert cli("book", kind, "-o", empty := tmp_path / f"empty{suffix}").status == 0
    assert "the key `latitude` is missing" in cli("reduce", empty).err
    place = {"lat": "34 36 00.1 S", "lon": "68 18 00.1 W", "date": "2025-03-14", "zone": "UTC"}
    meridiana.save(meridiana.blank_book(kind, **place), path := tmp_path / f"book{suffix}")
    book = meridiana.field_book(path)
    assert (book.warnings, book.rows[2].target) == ((), star)
    night = Night(
        book.latitude, book.longitude, dt.datetime(2025, 3, 14, 13 * (kind == "sun"), tzinfo=dt.UTC)
    )
    named = ["Achernar", "Aldebaran", "Regulus", "Gacrux"]
    rows = []
    for k, row in enumerate(book.rows):
        target = named[int(row.set) - 1] if row.set else row.target
        seen = (night.mark, 90) if row.mark else night.seen(target, 50.5 * k, " ".join(row.limb))
        horizontal, vertical = night.readings(*seen, row.face)
        time = Reading(night.start.hour * 3600 + 50.5 * k)
        rows.append(replace(row, time=time, horizontal=horizontal, vertical=vertical))
    filled = replace(book, rows=tuple(rows), pressure_hpa=940, temperature_c=8)
    assert off(meridiana.reduce(filled).azimuths["mark"], night.mark) < 0.1
