"""Instrument files, written here from the formats' descriptions."""

import datetime as dt
from dataclasses import replace

import pytest

import meridiana
from meridiana import InputError
from meridiana.catalogs.clocks import Reading
from tests.nights import Night, off
from tests.oracle import deg

NIKON = """\
CO,Nikon RAW data format V2.00
CO,Downloaded 20-Mar-2025 09:00:00
CO,Instrument: Test 1
CO,Angle Units: DDDMMSS
CO,Zero VA: Zenith
CO,Temp:8C Press:705mmHg Prism:0 14-Mar-2025 23:40:00
ST,Pilar,,,,1.430,0.0000,0.0000
F1,MIRA,1.500,,10.0000,90.0000,23:50:00
SS,101,0.000,,123.4506,45.3000,23:59:58,SIRIO
SS,VEGA_2,0.000,,303.4506,314.3000,00:01:03,
"""
IDEX = """\
HEADER
\tUNITS
\t\tANGULAR GRADS
\t\tTIME    MDY
\tEND UNITS
END HEADER
THEODOLITE
\tSETUP
\t\tSTN_ID\t"Pilar"
\tEND SETUP
\tSLOPE(TgtNo, TgtID, CfgNo, Hz, Vz, SDist, Date)
\t\t1,\t"Torre, N",\t1,\t100.5,\t100.0,\t0.0,\t03-04-2025/21:00:01.5;
\tEND SLOPE
\tSLOPE(TgtNo, TgtID, CfgNo, Hz, Vz, SDist, Date)
\t\t2,\t"HIP7588",\t1,\t200.0,\t50.0,\t0.0,\t03-04-2025/21:02:00.0;
\tEND SLOPE
END THEODOLITE
"""


def gsi(*words, wide=False):
    width = 16 if wide else 8
    return "*" * wide + " ".join(f"{head:.<6}+{data:0>{width}}" for head, data in words) + " \r\n"


@pytest.fixture
def imported(tmp_path):
    def read(text, times=None, **options):
        (path := tmp_path / "job").write_text(text, newline="")
        if times:
            (tmp_path / "times.txt").write_text(times)
        return meridiana.import_book(path, times=times and tmp_path / "times.txt", **options)

    return read


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(
    ("unit", "digits"), [("2", "13750000"), ("3", "12375000"), ("4", "12345000"), ("5", "22000000")]
)
def test_gsi_units(imported, wide, unit, digits):
    (row,) = imported(
        gsi(("110001", "SIRIUS"), (f"21.32{unit}", digits), (f"22.32{unit}", digits), wide=wide)
    ).rows
    assert (row.target, row.horizontal, row.vertical) == (
        "Sirius",
        pytest.approx(123.75),
        pytest.approx(123.75),
    )


@pytest.mark.parametrize(
    ("words", "time"),
    [
        ([("18", "25071230"), ("19", "03142105")], Reading(75907.123)),
        ([("18", "2507123"), ("19", "03142105")], Reading(75907.123)),
        ([("17", "14032025"), ("19", "03142105")], Reading(75900, rough=True)),
        ([("560..6", "210507"), ("561..6", "031400"), ("562", "2025")], Reading(75907)),
        ([("560", "210507"), ("561", "0314"), ("562", "2025")], Reading(75907)),
    ],
)
def test_gsi_times(imported, words, time):
    book = imported(gsi(("110001", "7"), ("21.324", "12345000"), *words))
    assert (book.date, book.rows[0].date, book.rows[0].time) == (dt.date(2025, 3, 14),) * 2 + (
        time,
    )


def test_a_damaged_gsi_line_is_named_and_never_skipped(imported):
    good = gsi(("110001", "1"), ("21.324", "12345000"))
    with pytest.raises(InputError) as caught:
        imported(good + good[:25] + "\n" + good.replace("12345", "12x45"))
    assert [fault.split(": ")[0][-6:] for fault in caught.value.faults] == ["line 2", "line 3"]


def test_nikon(imported):
    book = imported(NIKON)
    assert (book.station, book.instrument) == ("Pilar", "Test 1")
    assert [row.target for row in book.rows] == ["mark", "Sirius", "Vega"]
    assert [row.date.day for row in book.rows] == [14, 14, 15]
    assert (book.rows[1].horizontal, book.rows[1].time) == (
        pytest.approx(deg(123, 45, 6)),
        Reading(86398),
    )
    assert book.rows[1].pressure_hpa == pytest.approx(939.9, abs=0.1)


def test_idex(imported):
    book = imported(IDEX)
    assert [(row.target, row.setup) for row in book.rows] == [
        ("mark:Torre, N", "1"),
        ("Achernar", "2"),
    ]
    first = book.rows[0]
    assert (first.horizontal, first.date, first.time) == (
        pytest.approx(90.45),
        dt.date(2025, 3, 4),
        Reading(75601.5),
    )


@pytest.mark.parametrize(
    ("times", "start"),
    [
        ("23:59:58.25\n00:01:02.75\n", None),
        ("n;hora\n1;23:59:58,25\n2;00:01:02,75", None),
        ("9:58.25\n11:02.75", "23:50:00"),
    ],
)
def test_times_are_merged_into_the_stars(imported, times, start):
    rows = imported(NIKON, times, start=start).rows[1:]
    seconds = [(row.date.day - 14) * 86400 + row.time.seconds for row in rows]
    assert seconds == [86398.25, 86462.75]


def test_times_that_do_not_match_are_refused_or_told(imported):
    with pytest.raises(InputError, match="1 times for 2 pointings"):
        imported(NIKON, "23:59:58\n")
    assert "10 min from the instrument's own" in " ".join(
        imported(NIKON, "23:49:58\n00:01:03").warnings
    )


def test_what_no_instrument_knows_is_left_empty_to_fill_in(cli, tmp_path):
    (tmp_path / "job.raw").write_text(NIKON)
    run = cli("import", tmp_path / "job.raw", "-o", tmp_path / "book.csv")
    assert "fill in before reducing: latitude, longitude, zone" in run.err
    assert "`latitude` is missing" in cli("reduce", tmp_path / "book.csv").err
    assert "none of" in cli("import", tmp_path / "book.csv").err


def test_a_night_from_the_instrument_reduces_to_its_truth(imported):
    night = Night(-34.6, -68.3).round_of_stars(10)
    lines, names = [], {}
    for k, row in enumerate(night.rows, 1):
        names[str(k)] = row["target"]
        angles = (
            round(row.get(c, 90 if row["face"] == "L" else 270) / 0.9 * 1e5)
            for c in ("horizontal", "vertical")
        )
        lines.append(
            gsi((f"11{k:04}", str(k)), *zip(("21.322", "22.322"), angles, strict=True), wide=True)
        )
    times = "\n".join(f"{row['time']:%H:%M:%S.%f}" for row in night.rows if "time" in row)
    book = imported(
        "".join(lines),
        times,
        targets=names,
        lat=-34.5,
        lon=-68.4,
        height=600,
        date="2025-03-14",
        zone="UTC",
    )
    result = meridiana.reduce(replace(book, pressure_hpa=940, temperature_c=8))
    assert (
        max(
            off(result.latitude, -34.6),
            off(result.longitude, -68.3),
            off(result.azimuths["mark"], night.mark),
        )
        < 0.1
    )


@pytest.mark.parametrize(
    ("comments", "compensator"),
    [
        ([], ""),
        (["VA:ON HA:ON"], "dual"),
        (["VA:ON HA:OFF"], "single"),
        (["OFF"], "none"),
        (["VA:ON HA:ON", "VA:OFF HA:OFF"], "none"),
    ],
)
def test_the_compensator_is_the_least_that_was_on(imported, comments, compensator):
    text = NIKON
    for comment, before in zip(comments, ("ST,", "SS,101"), strict=False):
        text = text.replace(before, f"CO,Tilt Correction:  {comment}\n{before}")
    assert imported(text).compensator == compensator


@pytest.mark.parametrize(
    ("flags", "compensator"), [(".324", "dual"), (".334", "single"), (".024", "none"), ("...4", "")]
)
def test_gsi_tells_of_the_compensator_in_its_flags(imported, flags, compensator):
    line = gsi(("110001", "VEGA"), (f"21{flags}", "12345060"), (f"22{flags}", "4530000"))
    assert imported(line).compensator == compensator
