"""Options that several commands share. Values are taken as text, and read as in a field book."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal, TypeVar

import typer

from meridiana.messages import N_, InputError

T = TypeVar("T")

Latitude = Annotated[
    str | None,
    typer.Option("--lat", metavar="ANGLE", help=N_("Latitude: -34.61 or '34 36 52 S'.")),
]
Longitude = Annotated[
    str | None,
    typer.Option(
        "--lon", metavar="ANGLE", help=N_("Longitude, east positive: -68.33 or '68 20 W'.")
    ),
]
Height = Annotated[str | None, typer.Option(metavar="METRES", help=N_("Height above the sea."))]
Zone = Annotated[
    str | None,
    typer.Option("--zone", metavar="ZONE", help=N_("Time zone: America/Lima or -05:00.")),
]
Format = Annotated[
    Literal["text", "csv", "json"], typer.Option("--format", help=N_("What to print."))
]
AzimuthFrom = Annotated[
    Literal["north", "south"], typer.Option(help=N_("Where printed azimuths count from."))
]
PaperSize = Annotated[
    Literal["A4", "Letter", "A3"],
    typer.Option("--paper", case_sensitive=False, help=N_("Paper size of a PDF.")),
]
CatalogFile = Annotated[
    Path | None,
    typer.Option("--catalog", metavar="FILE", help=N_("A star catalogue of your own, as CSV.")),
]


def parsed(flag: str, text: str, parse: Callable[[str], T]) -> T:
    """An option's value; a fault in it names the option."""
    try:
        return parse(text)
    except InputError as error:
        raise error.at(flag) from None


def optional(flag: str, text: str | None, parse: Callable[[str], T]) -> T | None:
    return None if text is None else parsed(flag, text, parse)
