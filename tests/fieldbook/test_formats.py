"""A Sun shot, made with astropy and written here in each instrument's format."""

import datetime as dt
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meridiana
from meridiana import InputError
from meridiana.fieldbook.instruments.formats import FORMATS
from tests.nights import Night, off

PLACE = {"lat": "40 00 00.0 N", "lon": "105 12 00.0 W"}
MARK = 97.1232


@cache
def shots():
    """Name, time at UTC−6, face, and both readings."""
    night = Night(40, -105.2, dt.datetime(2025, 6, 3, 14, 30, tzinfo=dt.UTC), mark=MARK, index=8)
    found = []
    for k, (name, face) in enumerate(
        zip(["MARK", "SUN_LEFT", "SUN_DER", "MARK"], "LLRR", strict=True)
    ):
        limb = {"SUN_LEFT": "left", "SUN_DER": "right"}.get(name)
        seen = night.seen("Sun", 61 * k, limb) if limb else (MARK, 90)
        found.append((name, night.at(61 * k - 6 * 3600), face, *night.readings(*seen, face)))
    return found


def packed(degrees):
    tenths = round(degrees * 36_000)
    return f"{tenths // 36_000}.{tenths // 600 % 60:02}{tenths % 600:03}"


def jobxml():
    points = "".join(
        f"""<PointRecord ID="p{k}" TimeStamp="{time:%Y-%m-%dT%H:%M:%S}"><Name>{name}</Name><Code/>
        <Method>AngleOnly</Method><Deleted>false</Deleted><Circle>
        <HorizontalCircle>{h}</HorizontalCircle><VerticalCircle>{v}</VerticalCircle>
        <Face>Face{"_LR".index(face)}</Face></Circle><StationID>s</StationID>
        <Pressure>940</Pressure><Temperature>8</Temperature></PointRecord>\n"""
        for k, (name, time, face, h, v) in enumerate(shots())
    )
    wrong = "<Name>MARK</Name><Circle><HorizontalCircle>1</HorizontalCircle></Circle></PointRecord>"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
        <JOBFile jobName="sun"><FieldBook><UnitsRecord><AngleUnits>Gons</AngleUnits></UnitsRecord>
        <TimeZoneRecord><HoursToUTC>6</HoursToUTC></TimeZoneRecord>
        <StationRecord ID="s"><StationName>P1</StationName></StationRecord>{points}
        <PointRecord><Deleted>true</Deleted>{wrong}
        <PointRecord><Method>MeanTurnedAngle</Method>{wrong}</FieldBook></JOBFile>"""


def rw5():
    return "JB,NMSUN,DT06-03-2025,TM08:00:00\nMO,AD0,UN1,AU0\nOC,OPP1,N 0,E 0,EL0\n" + "".join(
        f"SS,OPP1,FP{name},AR{packed(h)},ZE{packed(v)},SD0,--\r\r\n"
        f"--DT{time:%m-%d-%Y}\r\r\n--TM{time:%H:%M:%S}\r\r\n"
        for name, time, _face, h, v in shots()
    )


def sdr33():
    head = f"\2\n00NM{'SDR33 V04-04.34':20}03-Jun-25 08:00 111121\n02TP{'P1':>16}\n"
    return head + "".join(
        f"09F{'_LR'.index(face)}{'P1':>16}{name:>16}{'':16}{v:<16.8f}{h:<16.8f}\n"
        for name, _time, face, h, v in shots()
    )


def sdr20():
    return f"00NM{'SDR20 V03-05':20}03-Jun-25 08:00 211111\n02TP  P1\n" + "".join(
        f"09F1  P1   {int(name != 'MARK')}{'':10}{v / 0.9:<10.6f}{h / 0.9:<10.6f}{name}\n"
        for name, _time, _face, h, v in shots()
    ).replace("   0     ", "MARK     ")


def gts7():
    return "JOB     SUN,\nUNITS   M,D\nSTN     P1,1.500,\n" + "".join(
        f"SS      {name},0.000,\nHV      {packed(h)},{packed(v)}\n"
        for name, _time, _face, h, v in shots()
    )


def m5():
    lines = [f"TI  {'KN STAT':27}|{'':22}|{'':22}|{'':22}", f"PI1 {'S':>11}{'P1':>16}|||"]
    lines += [
        f"PI1 {name:>27}|{'':22}|Hz {h / 0.9:14.5f} grd |V1 {v / 0.9:14.5f} grd "
        for name, _time, _face, h, v in shots()
    ]
    return "".join(f"For M5|Adr {k:05}|{line}| \r\n" for k, line in enumerate(lines, 1))


def nikon():
    head = "CO,Angle Units: DDDMMSS\nCO,Created 03-Jun-2025 08:00:00\nST,P1,,,,1.5,0,0\n"
    return head + "".join(
        f"SS,{name},0,,{packed(h)},{packed(v)},{time:%H:%M:%S},\n"
        for name, time, _f, h, v in shots()
    )


def gsi():
    return "410001+00000021 42....+000000P1 \n" + "".join(
        f"110002+{name:0>8} 21.324+{packed(h).replace('.', ''):0>8} "
        f"22.324+{packed(v).replace('.', ''):0>8} 561..6+00{time:%m%d}00 562...+00002025 "
        f"560..6+00{time:%H%M%S} \n"
        for name, time, _face, h, v in shots()
    )


def idex():
    head = 'HEADER\nANGULAR DMS\nEND HEADER\nSTN_ID "P1"\nSLOPE(TgtID, Hz, Vz, Date)\n'
    rows = (f'"{n}",{packed(h)},{packed(v)},{t:%d-%m-%Y/%H:%M:%S};\n' for n, t, _f, h, v in shots())
    return head + "".join(rows) + "END SLOPE\n"


WRITERS = {
    jobxml: "Trimble JobXML",
    rw5: "Carlson/TDS RW5",
    sdr33: "Sokkia SDR",
    sdr20: "Sokkia SDR",
    gts7: "Topcon GTS-7",
    m5: "Trimble M5",
    nikon: "Nikon RAW",
    gsi: "Leica GSI",
    idex: "Leica IDEX",
}


@pytest.fixture
def imported(tmp_path):
    def read(text, **options):
        (path := tmp_path / "job").write_text(text, "utf-8", newline="")
        return meridiana.import_book(path, **PLACE | options)

    return read


@pytest.mark.parametrize(
    ("writer", "name"), WRITERS.items(), ids=lambda w: getattr(w, "__name__", "")
)
def test_a_sun_shot_imports_and_reduces_to_its_azimuth(imported, tmp_path, writer, name):
    assert [known for known, module in FORMATS.items() if module.recognises(writer())] == [name]
    options = {} if writer is jobxml else {"zone": "-06:00"}
    if writer in (sdr33, sdr20, gts7, m5):
        (tmp_path / "times").write_text("\n".join(f"{shot[1]:%H:%M:%S}" for shot in shots()[1:3]))
        options |= {"times": tmp_path / "times", "date": "2025-06-03"}
    book = replace(imported(writer(), at="P1", **options), pressure_hpa=940, temperature_c=8)
    meridiana.save(book, tmp_path / "book.csv")
    result = meridiana.reduce(tmp_path / "book.csv")
    (azimuth,) = result.azimuths.values()
    assert off(azimuth, MARK) < 0.1  # the last digit of most files
    assert (result.findings, result.books[0].station) == ((), "P1")


def test_what_was_passed_over_is_said(imported):
    assert "UnitsRecord ×1, deleted points ×1, MeanTurnedAngle ×1" in imported(jobxml()).warnings[0]
    more = "GPS,PN1\nSU,GH1\n--SS,OPP1,FP9,AR1.0,ZE90.0\n"
    assert "JB ×1, GPS ×1, SU ×1, disabled shots ×1" in imported(rw5() + more).warnings[0]


def test_an_rw5_time_belongs_only_to_the_shot_just_before_it(imported):
    text = rw5() + "BD,OPP1,FP9,AL10.0,VA5.0\nLS,HR1\n--DT06-04-2025\n--TM09:00:00\n"
    last = imported(text).rows[-1]
    assert (last.time, last.horizontal, last.vertical) == (None, 350, 85)


def test_jobxml_keeps_a_change_of_zone_and_queries_the_users(imported):
    change = "<TimeZoneRecord><HoursToUTC>7</HoursToUTC></TimeZoneRecord>"
    book = imported(jobxml().replace('<PointRecord ID="p2"', change + '<PointRecord ID="p2"'))
    assert (book.zone, [row.time.utc_offset_s for row in book.rows[1:3]]) == (
        "-06:00",
        [None, -25200],
    )
    assert "own zone is UTC-06:00" in " ".join(imported(jobxml(), zone="-07:00").warnings)
    assert "own zone" not in " ".join(imported(jobxml(), zone="America/Denver").warnings)


def test_a_file_with_no_header_shows_its_unit_or_asks(imported):
    bare = gts7().partition("UNITS   M,D\n")[2]
    assert "look like dd.mmss" in imported(bare).warnings[0]
    one = "\n".join(bare.splitlines()[:3])
    with pytest.raises(InputError, match="--angles"):
        imported(one)
    assert imported(one, angles="gon").angles == "gon"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><JOBFile><FieldBook>&b;</FieldBook></JOBFile>', "DOCTYPE"),
        ("<JOBFile>" + "<a>" * 200, "beyond any real file"),
        pytest.param("<JOBFile>" + "<Circle></Circle>" * 250_001, "250000 rows", id="too long"),
        ("<JOBFile>\n<FieldBook><PointRecord>", "cut short at line 2"),
        ('<?xml version="1.0"?><LandXML version="1.2"/>', "this is LandXML"),
        ("00NMSC V10-70       000001-Jan-26 08:00 113111\n", "this is Trimble DC"),
        ("UNITS   M,D\nSS      1,0,\nSD      10.0000,9", "line 3: this record is cut short"),
        ("MO,AD0,AU0\nSS,OP1,FP2,AR10.00", "line 2: this record is cut short"),
        ("target,time\n", "see the key `columns`"),
    ],
)
def test_what_cannot_be_read_is_named(imported, text, cause):
    with pytest.raises(InputError, match=cause):
        imported(text)


@settings(max_examples=150)
@given(
    st.sampled_from(list(WRITERS)),
    st.floats(0, 1),
    st.integers(0, 30),
    st.text("0.,|+-<> \nA", max_size=3),
)
def test_a_damaged_file_is_read_or_refused_with_our_own_error(
    tmp_path_factory, writer, where, lost, put
):
    text, path = writer(), tmp_path_factory.getbasetemp() / "damaged"
    start = int(where * len(text))
    path.write_text(text[:start] + put + text[start + lost :], "utf-8", newline="")
    try:
        outcome = meridiana.import_book(path).rows
    except InputError as error:
        outcome = error.faults
    assert len(outcome) > 0
