"""Sheets as people type them: each is read as its plain twin, with no help from the diagnosis."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

import meridiana
from meridiana import InputError, field_book
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.values.words import BODY
from meridiana.fieldbook.vocabulary import languages, squeeze
from meridiana.fieldbook.writer import book_content, book_text
from meridiana.messages import language
from tests.nights import EXAMPLES

SHEETS = Path(__file__).with_name("sheets")
KEYS = "latitude,31 25 00 S\nlongitude,64 12 00 W\ndate,2025-09-10\nzone,UTC-3\n\n"


def read(text):
    return parse_book((text if "latitude" in text else KEYS + text).encode())


def cells(book, *names):
    return [tuple(getattr(row, name) for name in names) for row in book.rows]


def arcsec(degrees, minutes, seconds):
    return degrees * 3600 + minutes * 60 + seconds


@pytest.mark.parametrize(
    "name",
    [
        *("us-form.csv", "face-in-target.csv", "blank-target.csv", "units-row.csv", "footer.csv"),
        *("keys-side-by-side.xlsx", "trailing-commas.csv", "utc-in-heading.csv", "unit-in-key.csv"),
    ],
)
def test_one_sun_job_in_many_forms(name):
    result = meridiana.reduce(SHEETS / name)
    by_hand = result.methods[0].azimuths["mark"].degrees * 3600
    assert result.azimuths["mark"].degrees * 3600 == pytest.approx(by_hand, abs=0.2)
    assert by_hand == pytest.approx(arcsec(77, 12, 31.9), abs=0.15)  # simulated with 77°12′30″
    assert (result.findings, result.rejected) == ((), ())


def test_a_unit_in_a_key():
    assert field_book(SHEETS / "unit-in-key.csv").clock_checks[0].correction_s == pytest.approx(-12)
    assert field_book(SHEETS / "mgon-in-key.csv").greatest_sigma_arcsec == pytest.approx(4.86)
    assert meridiana.reduce(SHEETS / "mgon-in-key.csv").lines["mark"].acceptance.passed


@pytest.mark.parametrize("name", ["es-headings", "de-headings", "es-directo-inverso"])
def test_the_uriangato_book_in_other_words(name):
    result = meridiana.reduce(SHEETS / f"{name}.csv")
    assert result.azimuths["mark"].degrees * 3600 == pytest.approx(arcsec(242, 19, 16.4), abs=0.2)
    assert not result.corrected


def test_a_portuguese_book_is_its_english_twin():
    portuguese = (SHEETS / "pt-headings.csv").read_text("cp1252")
    english = portuguese
    pairs = (
        "Estação=station,Data=date,Fuso=zone,Série=set,Ponto visado=target,Limbo=limb,"
        "Posição=face,Hora=time,Leitura horizontal=horizontal,Ângulo zenital=vertical,Mira=mark,"
        "inferior direito=lower right,superior esquerdo=upper left,PD=L,PI=R"
    )
    for pair in pairs.split(","):
        english = english.replace(*pair.split("="))
    assert book_text(parse_book(portuguese.encode())) == book_text(parse_book(english.encode()))


def test_a_french_book():
    book = parse_book(
        "Station;Brest\nLatitude;48 23 N\nLongitude;4 29 O\nDate;14 juillet 2025\nFuseau;UTC+2\n\n"
        "Visée;Cercle;Heure;Lecture horizontale (gon);Angle zénithal (gon)\n"
        "Référence;CG;;10,5;100\nSoleil;CD;9:00:01;310;350\n".encode()
    )
    assert (book.longitude < 0, str(book.date)) == (True, "2025-07-14")
    assert cells(book, "target", "face", "horizontal", "vertical") == [
        ("mark", "L", pytest.approx(9.45), 90),
        ("Sun", "R", 279, 315),
    ]


def test_a_mark_read_first_in_face_right_has_both_answers():
    result = meridiana.reduce(SHEETS / "mark-first-in-face-right.csv")
    both = sorted(
        [result.azimuths["mark"].degrees * 3600, result.rivals[0].values["azimuth:mark"] * 3600]
    )
    assert result.verdict == "doubtful"
    assert both == pytest.approx([arcsec(62, 19, 16.4), arcsec(242, 19, 16.4)], abs=0.2)


def test_a_workbook_counts_as_it_is_shown():
    result = meridiana.reduce(SHEETS / "formatted-coordinates.xlsx")
    assert result.azimuths["mark"].degrees * 3600 == pytest.approx(arcsec(97, 7, 22.0), abs=0.1)
    assert field_book(SHEETS / "literal-percent.xlsx").humidity == pytest.approx(0.55)
    with pytest.raises(InputError, match="cell G17 lacks its part"):
        field_book(SHEETS / "seconds-missing.xlsx")


def test_instrument_files():
    [row] = meridiana.import_book(SHEETS / "decimal-point.gsi", date="2025-07-03").rows
    assert row.horizontal * 3600 == pytest.approx(arcsec(116, 5, 15.7))
    [row] = meridiana.import_book(SHEETS / "offset.rw5").rows
    assert (str(row.date), row.time.seconds) == ("2025-04-23", arcsec(20, 44, 0))
    [row] = meridiana.import_book(SHEETS / "end.m5").rows
    assert row.horizontal * 3600 == pytest.approx(arcsec(284, 45, 38))


def test_a_files_date_and_times_are_never_lost_in_silence(tmp_path):
    given = meridiana.import_book(SHEETS / "offset.rw5", date="2025-04-25")
    assert "own date is 2025-04-23, but 2025-04-25" in " ".join(given.warnings)
    text = (SHEETS / "offset.rw5").read_text().replace("--Left", "LS,HI1,HR1\n--Left")
    (path := tmp_path / "job.rw5").write_text(text)
    assert "times of no pointing ×1" in " ".join(meridiana.import_book(path).warnings)
    text = (SHEETS / "end.m5").read_text().replace("PI1         ", "PI1 21:05:09")
    (path := tmp_path / "job.m5").write_text(text)
    [row] = meridiana.import_book(path).rows
    assert (row.target, row.time.seconds) == ("mark:1", arcsec(21, 5, 9))


def test_a_geodimeter_file_is_named(tmp_path):
    (path := tmp_path / "job.raw").write_text("2=100\n3=1.500\n5=101\n7=12.3456\n8=99.1234\n")
    with pytest.raises(InputError, match="this is Geodimeter"):
        meridiana.import_book(path)


@pytest.mark.parametrize("ditto", ["", '""""', "do.", "″"])
def test_a_blank_or_a_ditto_repeats_the_cell_above(ditto):
    book = read(
        f"set,target,face,time,horizontal\n1,Sirius,L,20:00:01,10\n{ditto},{ditto},{ditto},20:00:31,"
        f"10.1\n2,Canopus,R,20:02:00,250\n{ditto},{ditto},{ditto},20:02:30,250.1\n"
    )
    assert cells(book, "set", "target", "face") == [
        *[("1", "Sirius", "L")] * 2,
        *[("2", "Canopus", "R")] * 2,
    ]


@pytest.mark.parametrize("name", ["BS", "RO", "backsight", "R.O.", "Ref"])
def test_names_of_the_mark(name):
    assert cells(read(f"target,horizontal\n{name},10"), "target") == [("mark",)]


def test_a_point_that_is_no_star_gets_a_hint():
    with pytest.raises(InputError, match="write mark:CP-2"):
        read("target,horizontal\nCP-2,10")


@pytest.mark.parametrize(
    ("left", "right"), [("CI", "CD"), ("CD", "CI"), ("I", "D"), ("D", "I"), ("PD", "PI")]
)
def test_the_vertical_readings_settle_an_abbreviation(left, right):
    table = f"mark,{right},,180,\nSun,{left},9:00:01,10,60\nSun,{right},9:01:01,190,300\n"
    book = read("target,face,time,horizontal,vertical\n" + table)
    assert [row.face for row in book.rows] == ["R", "L", "R"]


def test_only_a_book_with_no_vertical_reading_is_asked():
    with pytest.raises(InputError, match="D, I have two meanings"):
        read("target,face,horizontal\nmark,D,0\nmark,I,180\n")


def test_with_no_table_the_likeliest_headings_are_shown():
    with pytest.raises(InputError, match=r"Line 6 looks most like headings.*'Kohde'.*'Hz'"):
        read("Kohde,Hz,Aika\nSun,10,9:00:01\n")


def test_the_working_lists_how_each_key_and_column_was_read(cli):
    lines = [
        line.split() for line in cli("reduce", SHEETS / "us-form.csv", "--working").out.splitlines()
    ]
    assert ["14", "Temp:,", "57.2", "F", "temperature", "14", "C"] in lines
    assert ["17", "Horiz.", "Circle", "horizontal", "degrees"] in lines


@pytest.mark.parametrize(
    ("zone", "longitude", "offset"),
    [
        *(("CST", "97 W", "-06:00"), ("CST", "116 E", "+08:00"), ("CDT", "97 W", "-05:00")),
        *(("PST", "122 W", "-08:00"), ("IST", "77 E", "+05:30"), ("PDT", "122 W", "-07:00")),
    ],
)
def test_the_longitude_settles_a_zones_abbreviation(zone, longitude, offset):
    keys = f"zone,{zone}\nlatitude,30 N\nlongitude,{longitude}\ndate,2025-01-01\n"
    assert read(keys + "target,horizontal\nmark,1").zone == offset


def test_or_else_its_meanings_are_listed():
    with pytest.raises(InputError, match=r"'CST' may be .*-06:00.*-05:00.*\+08:00"):
        read(KEYS.replace("UTC-3", "CST") + "target,horizontal\nmark,1")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_a_book_written_in_spanish_reads_back_the_same(path, suffix):
    book = field_book(path)
    with language("es"):
        content = book_content(book, suffix)
    again = parse_book(content if isinstance(content, bytes) else content.encode())
    rows = tuple(replace(row, target=BODY.get(row.target) or row.target) for row in again.rows)
    assert book_text(replace(again, rows=rows)) == book_text(book)


def test_a_spanish_user_gets_spanish_books_and_errors(cli, tmp_path):
    cli("--lang", "es", "book", "sol", "-o", tmp_path / "sol.csv")
    lines = list(csv.reader(io.StringIO((tmp_path / "sol.csv").read_text("utf-8-sig"))))
    assert ["astro", "limbo", "cara", "hora", "horizontal", "vertical", "nota"] in lines
    assert ["Sol", "inferior derecho", "C.I.", "", "", "", ""] in lines
    assert "astro,fecha,hora" in cli("--lang", "es", "import", SHEETS / "offset.rw5").out
    assert "No existe la opción" in cli("--lang", "es", "reduce", "--foo").err
    assert "Falta el argumento 'BOOK'" in cli("--lang", "es", "reduce").err
    help_text = " ".join(cli("--lang", "es", "plan", "--help").out.split())
    assert help_text.startswith("Uso:")
    assert "par en un vertical" in help_text
    book = read(f"método,máxima digresión\n{KEYS}target,horizontal\nmark,1")
    assert replace(book, rows=()).method == "elongation"


def test_a_language_file_has_only_our_words_and_no_spelling_with_two_meanings():
    english, seen = languages()["en"], {}
    for code, file in languages().items():
        for section, words in file.items():
            assert words.keys() <= english[re.sub(" (here|also)$", "", section)].keys(), (
                code,
                section,
            )
            if section.endswith((" here", " also", " units", " forms", "parts", "small words")):
                continue  # there the book's language, or the signs in a spelling, decide
            for word, spellings in words.items():
                for key in filter(None, map(squeeze, spellings.split(","))):
                    assert seen.setdefault((section, key), word) == word, (code, section, key)
