"""Filling in a planned book from a stated truth."""

from dataclasses import replace
from typing import Annotated, Any, TypedDict, Unpack

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Value
from meridiana.api.books import numbered
from meridiana.api.options import CATALOG, Asked, Option, with_keywords_of
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import N_, InputError, _
from meridiana.planner.program import Program
from meridiana.reduction.simulation import planting, simulator
from meridiana.reduction.simulation.simulator import Truth

_MISTAKE = Vocabulary(dict.fromkeys(planting.MISTAKES, ""))


class SimulateOptions(TypedDict, total=False):
    seed: Annotated[
        Value, Option("--seed", "N", N_("The same seed gives the same noise. Default: 0."))
    ]
    lat: Annotated[Value, Option("--lat", "ANGLE", N_("The true latitude. Default: the book's."))]
    lon: Annotated[Value, Option("--lon", "ANGLE", N_("The true longitude. Default: the book's."))]
    azimuth: Annotated[
        Value,
        Option(
            "--azimuth", "ANGLE", N_("The mark's true azimuth. Default: the planned one, or 123.")
        ),
    ]
    orientation: Annotated[
        Value,
        Option(
            "--orientation",
            "ANGLE",
            N_("How far the circle's zero lies clockwise of where it was planned."),
        ),
    ]
    clock: Annotated[
        Value, Option("--clock", "SECONDS", N_("A clock correction that the book does not state."))
    ]
    index_error: Annotated[
        Value, Option("--index-error", "ARCSEC", N_("What the vertical circle reads too much."))
    ]
    collimation: Annotated[
        Value,
        Option(
            "--collimation", "ARCSEC", N_("The line of sight's error, to the right in face left.")
        ),
    ]
    trunnion: Annotated[
        Value,
        Option(
            "--trunnion", "ARCSEC", N_("The horizontal axis's tilt, left end high in face left.")
        ),
    ]
    tilt: Annotated[
        Any,
        Option(
            "--tilt", "N,E", N_("How far the vertical axis leans north and east, in arcseconds.")
        ),
    ]
    deflection: Annotated[
        Any,
        Option(
            "--deflection", "XI,ETA", N_("Of the vertical from the stated position, in arcseconds.")
        ),
    ]
    personal_equation: Annotated[
        Value,
        Option(
            "--personal-equation",
            "SECONDS",
            N_("How much too late each time is noted. Default: the book's."),
        ),
    ]
    mistake: Annotated[
        str | None,
        Option(
            "--mistake",
            "CODE",
            N_(
                "Plant one: slip, star, limb, face, setup, clock, hour, day, position, sign, "
                "level, instrument or duplicate."
            ),
        ),
    ]
    angle_noise: Annotated[
        Value,
        Option(
            "--angle-noise", "ARCSEC", N_("Of one pointing. Default: the book's angle accuracy.")
        ),
    ]
    time_noise: Annotated[
        Value,
        Option("--time-noise", "SECONDS", N_("Of one timing. Default: the book's time accuracy.")),
    ]
    catalog: Annotated[FilePath | None, CATALOG]


@with_keywords_of(SimulateOptions)
def simulate(book: FilePath | Book | Program, **options: Unpack[SimulateOptions]) -> Book:
    """A planned book filled in from a stated truth, as `meridiana simulate` does.

    `lat`, `lon`, the mark's `azimuth` and the circle's `orientation` are in degrees; `clock`,
    `personal_equation` and `time_noise` in seconds; the rest in arcseconds. `tilt` and `deflection`
    are each north and east, or one value for both. What is not given is as the book has it.
    `mistake` is the code of one to plant.
    """
    return simulated(book, **options)[0]


def simulated(
    book: FilePath | Book | Program, **options: Unpack[SimulateOptions]
) -> tuple[Book, Truth]:
    """`simulate`, with the truth that it used."""
    asked, error = Asked(options, SimulateOptions), arguments.arcseconds(-3600, 3600)
    truth = Truth(
        asked.maybe("lat", arguments.latitude),
        asked.maybe("lon", arguments.longitude),
        asked.maybe("azimuth", arguments.degrees(0, 360)),
        asked.given("orientation", arguments.degrees(-360, 360), 0.0),
        asked.given("clock", arguments.seconds(-3600, 3600), 0.0),
        asked.given("index_error", error, 0.0),
        asked.given("collimation", error, 0.0),
        asked.given("trunnion", error, 0.0),
        *asked.given("tilt", _north_and_east, (0.0, 0.0)),
        *asked.given("deflection", _north_and_east, (0.0, 0.0)),
        asked.maybe("personal_equation", arguments.seconds(-5, 5)),
        "",
        asked.maybe("angle_noise", arguments.arcseconds(0, 3600)),
        asked.maybe("time_noise", arguments.seconds(0, 600)),
    )
    stars = arguments.catalog(options.get("catalog"))
    seed = asked.given("seed", arguments.whole(0, 2**32), 0)
    code = asked.maybe("mistake", lambda text: _MISTAKE(str(text)))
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
