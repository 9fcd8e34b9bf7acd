from pathlib import Path
from typing import Annotated

import typer

from meridiana.api.simulating import simulated
from meridiana.cli import options as shared
from meridiana.cli.console import deliver_book, tell
from meridiana.cli.options import option
from meridiana.fieldbook.book import Book
from meridiana.messages import N_, _
from meridiana.reduction.simulation.simulator import Truth
from meridiana.sphere.sexagesimal import direction, latitude_text, longitude_text

HELP = N_(
    "Fill in a planned book as an observer would, from a stated truth.\n\n"
    "Example: meridiana simulate night.csv --lat '34 36 52 S' --azimuth 22.33 --seed 7 -o "
    "filled.csv"
)

Text = str | None


def command(
    book: Annotated[
        Path, typer.Argument(metavar="BOOK", help=N_("A book written by `plan --book`."))
    ],
    output: shared.BookOutput = None,
    seed: Annotated[
        str, option("--seed", "N", N_("The same seed gives the same noise. Default: 0."))
    ] = "0",
    lat: Annotated[
        Text, option("--lat", "ANGLE", N_("The true latitude. Default: the book's."))
    ] = None,
    lon: Annotated[
        Text, option("--lon", "ANGLE", N_("The true longitude. Default: the book's."))
    ] = None,
    azimuth: Annotated[
        Text,
        option(
            "--azimuth", "ANGLE", N_("The mark's true azimuth. Default: the planned one, or 123.")
        ),
    ] = None,
    orientation: Annotated[
        Text,
        option(
            "--orientation",
            "ANGLE",
            N_("How far the circle's zero lies clockwise of where it was planned."),
        ),
    ] = None,
    clock: Annotated[
        Text, option("--clock", "SECONDS", N_("A clock correction that the book does not state."))
    ] = None,
    index_error: Annotated[
        Text, option("--index-error", "ARCSEC", N_("What the vertical circle reads too much."))
    ] = None,
    collimation: Annotated[
        Text,
        option(
            "--collimation", "ARCSEC", N_("The line of sight's error, to the right in face left.")
        ),
    ] = None,
    trunnion: Annotated[
        Text,
        option(
            "--trunnion", "ARCSEC", N_("The horizontal axis's tilt, left end high in face left.")
        ),
    ] = None,
    tilt: Annotated[
        Text,
        option(
            "--tilt", "N,E", N_("How far the vertical axis leans north and east, in arcseconds.")
        ),
    ] = None,
    deflection: Annotated[
        Text,
        option(
            "--deflection", "XI,ETA", N_("Of the vertical from the stated position, in arcseconds.")
        ),
    ] = None,
    personal_equation: Annotated[
        Text,
        option(
            "--personal-equation",
            "SECONDS",
            N_("How much too late each time is noted. Default: the book's."),
        ),
    ] = None,
    mistake: Annotated[
        Text,
        option(
            "--mistake",
            "CODE",
            N_(
                "Plant one: slip, star, limb, face, setup, clock, hour, day, position, sign, "
                "level, instrument or duplicate."
            ),
        ),
    ] = None,
    angle_noise: Annotated[
        Text,
        option(
            "--angle-noise", "ARCSEC", N_("Of one pointing. Default: the book's angle accuracy.")
        ),
    ] = None,
    time_noise: Annotated[
        Text,
        option("--time-noise", "SECONDS", N_("Of one timing. Default: the book's time accuracy.")),
    ] = None,
    catalog: shared.CatalogFile = None,
) -> None:
    filled, truth = simulated(
        **{name: value for name, value in locals().items() if name != "output"}
    )
    deliver_book(filled, output)
    tell(truth_text(filled, truth))


def truth_text(book: Book, truth: Truth) -> str:
    """For the teacher, and so never written into the book."""
    parts = [latitude_text(truth.latitude or 0.0, 2), longitude_text(truth.longitude or 0.0, 2)]
    if any(row.mark for row in book.rows):
        parts.append(_("mark at {azimuth}").format(azimuth=direction(truth.azimuth or 0.0, 2)))
    planted = (
        "\n" + _("The mistake: {mistake}").format(mistake=truth.mistake) if truth.mistake else ""
    )
    return _("The truth: {values}").format(values=", ".join(parts)) + planted
