"""Filling in a planned book from a stated truth."""

from dataclasses import replace
from typing import Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Value, given, maybe
from meridiana.api.books import numbered
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _
from meridiana.planner.program import Program
from meridiana.reduction.simulation import planting, simulator
from meridiana.reduction.simulation.simulator import Truth

_MISTAKE = Vocabulary(dict.fromkeys(planting.MISTAKES, ""))


def simulate(
    book: FilePath | Book | Program,
    *,
    seed: Value = 0,
    lat: Value = None,
    lon: Value = None,
    azimuth: Value = None,
    orientation: Value = None,
    clock: Value = None,
    index_error: Value = None,
    collimation: Value = None,
    trunnion: Value = None,
    tilt: Any = None,
    deflection: Any = None,
    personal_equation: Value = None,
    mistake: str | None = None,
    angle_noise: Value = None,
    time_noise: Value = None,
    catalog: FilePath | None = None,
) -> Book:
    """A planned book filled in from a stated truth, as `meridiana simulate` does.

    `lat`, `lon`, the mark's `azimuth` and the circle's `orientation` are in degrees; `clock`,
    `personal_equation` and `time_noise` in seconds; the rest in arcseconds. `tilt` and `deflection`
    are each north and east, or one value for both. What is not given is as the book has it.
    `mistake` is the code of one to plant.
    """
    return simulated(**locals())[0]


def simulated(book: FilePath | Book | Program, **options: Value) -> tuple[Book, Truth]:
    """`simulate`, with the truth that it used."""
    error, get = arguments.arcseconds(-3600, 3600), options.get
    truth = Truth(
        maybe("lat", get("lat"), arguments.latitude),
        maybe("lon", get("lon"), arguments.longitude),
        maybe("azimuth", get("azimuth"), arguments.degrees(0, 360)),
        given("orientation", get("orientation"), arguments.degrees(-360, 360), 0.0),
        given("clock", get("clock"), arguments.seconds(-3600, 3600), 0.0),
        given("index-error", get("index_error"), error, 0.0),
        given("collimation", get("collimation"), error, 0.0),
        given("trunnion", get("trunnion"), error, 0.0),
        *given("tilt", get("tilt"), _north_and_east, (0.0, 0.0)),
        *given("deflection", get("deflection"), _north_and_east, (0.0, 0.0)),
        maybe("personal-equation", get("personal_equation"), arguments.seconds(-5, 5)),
        "",
        maybe("angle-noise", get("angle_noise"), arguments.arcseconds(0, 3600)),
        maybe("time-noise", get("time_noise"), arguments.seconds(0, 600)),
    )
    stars = arguments.catalog(get("catalog"))
    seed = given("seed", get("seed"), arguments.whole(0, 2**32), 0)
    code = maybe("mistake", get("mistake"), lambda text: _MISTAKE(str(text)))
    filled, truth = simulator.simulate(numbered(book, stars), truth, stars, seed)
    if code:
        filled, told = planting.plant(filled, code, stars, seed)
        truth = replace(truth, mistake=told)
    return filled, truth


def _north_and_east(value: Any) -> tuple[float, float]:
    parts = (
        value.replace(",", " ").replace(";", " ").split()
        if isinstance(value, str)
        else arguments.listed(value)
    )
    if len(parts) not in (1, 2):
        raise InputError(_("give north and east in arcseconds, as 5,-3"))
    north, east = map(arguments.arcseconds(-600, 600), (parts[0], parts[-1]))
    return north, east
