"""Arguments of a natural shape work, and any other raises InputError."""

import io

import astropy.units as u
import pytest
from astropy.coordinates import SkyCoord

import meridiana
from meridiana import InputError
from tests.nights import EXAMPLES, Night

BOOK = EXAMPLES / "cordoba-1914-azimuth.csv"
STARS = SkyCoord([60, 100] * u.deg, [-60, -50] * u.deg)


def test_a_list_of_books(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for count, path in enumerate(paths, 5):
        path.write_text(Night(40, 10, noise=2, seed=count).round_of_stars(count).text(), "utf-8")
    assert meridiana.reduce(paths).latitude == meridiana.reduce(*paths).latitude
    assert meridiana.reduce(tmp_path.glob("*.csv")).statistics.pointings == 19


def test_an_open_file():
    expected = meridiana.reduce(BOOK).azimuths
    with BOOK.open("rb") as binary, BOOK.open(encoding="utf-8") as text:
        for file in (binary, text, io.StringIO(BOOK.read_text("utf-8"))):
            result = meridiana.reduce(file)
            assert (result.azimuths, result.books[0].station) == (expected, "Córdoba")
    with pytest.raises(InputError, match=r"cannot read .*cordoba"):
        meridiana.reduce(binary)


def test_a_station_as_a_pair():
    program = meridiana.plan((40, -105), date="2026-03-14", height=1600)
    assert program.events == meridiana.plan(lat=40, lon=-105, height=1600, date="2026-03-14").events


@pytest.mark.parametrize("stars", [STARS, [STARS]], ids=["array", "in a list"])
def test_an_array_of_stars(stars):
    program = meridiana.plan((-34, -68), date="2026-03-14", stars=stars, diagonal=True)
    assert {event.target.name for event in program.events} == {"J040000-600000", "J064000-500000"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: meridiana.reduce(None), "None is not the path of a file"),
        (lambda: meridiana.reduce([]), "name a field book"),
        (lambda: meridiana.reduce([BOOK, 7]), "7 is not the path"),
        (lambda: meridiana.reduce(BOOK, catalog=7), "not the path"),
        (lambda: meridiana.simulate(None), "not the path"),
        (lambda: meridiana.field_book(None), "not the path"),
        (lambda: meridiana.import_book(None), "not the path"),
        (lambda: meridiana.save(None, "report.txt"), "not a program, a reduction or a book"),
        (lambda: meridiana.table(None), "not a program or a reduction"),
        (lambda: meridiana.plan(None), "--lat"),
        (lambda: meridiana.plan((40,)), "not the path"),
        (lambda: meridiana.plan((95, 0)), "lat: "),
        (lambda: meridiana.plan((40, -105), azimuths=[10, None]), "azimuth: "),
        (lambda: meridiana.almanac(STARS), "one star, not an array"),
        (lambda: meridiana.almanac(None), "None"),
    ],
)
def test_what_makes_no_sense_is_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("name", ["azimuths", "methods", "stars", "date", "goal"])
def test_none_in_a_list_is_refused(name):
    with pytest.raises(meridiana.InputError, match="None"):
        meridiana.plan(lat=10, lon=10, **{name: [None]})


def test_plans_help_has_every_option_under_a_heading(cli):
    sections = cli("plan", "--help").out.split("\n\n")
    assert sections[3].startswith("Where and when:\n  --lat")
    assert sections[-1].split()[:3] == ["Other:", "-h,", "--help"]
    assert len(sections[-1].strip().splitlines()) == 2
