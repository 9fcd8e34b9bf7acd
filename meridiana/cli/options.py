"""Options that several commands share. Values are taken as text, and read as in a field book."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from meridiana.fieldbook.values import words
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import N_
from meridiana.output.paper import PAPERS


@dataclass(frozen=True)
class Label:
    """What a form calls an option. The workbench offers just those that have one."""

    text: str
    choices: Vocabulary | None = None
    without: str = ""
    """One of those words that this option has no use for."""
    in_view: bool = False


def option(flag: str, metavar: str, explanation: str, *aliases: str) -> Any:
    return typer.Option(flag, *aliases, metavar=metavar, help=explanation, show_default=False)


def switch(flag: str, explanation: str) -> Any:
    return typer.Option(flag, help=explanation)


Latitude = Annotated[
    str | None,
    option("--lat", "ANGLE", N_("Latitude: -34.61 or '34 36 52 S'.")),
    Label(N_("Latitude"), in_view=True),
]
Longitude = Annotated[
    str | None,
    option("--lon", "ANGLE", N_("Longitude, east positive: -68.33 or '68 20 W'.")),
    Label(N_("Longitude"), in_view=True),
]
Height = Annotated[
    str | None,
    option("--height", "METRES", N_("Height above the sea.")),
    Label(N_("Height"), in_view=True),
]
Name = Annotated[
    str | None,
    option("--name", "TEXT", N_("The station's name.")),
    Label(N_("Station"), in_view=True),
]
StationFile = Annotated[
    Path | None,
    option("--station", "FILE", N_("A TOML file of station and instrument; options override it.")),
]
Zone = Annotated[
    str | None,
    option("--zone", "ZONE", N_("Time zone: America/Lima, -05:00, UT1 or GPS.")),
    Label(N_("Time zone"), in_view=True),
]
Date = Annotated[
    str | None, option("--date", "DATE", N_("The date, as 2027-03-14. Default: today."))
]
Time = Annotated[str | None, option("--time", "TIME", N_("The time of day, as 21:30."))]
Pressure = Annotated[
    str | None,
    option(
        "--pressure", "VALUE", N_("At the station, as '935 hPa'. Default: a standard atmosphere.")
    ),
    Label(N_("Pressure")),
]
Temperature = Annotated[
    str | None,
    option("--temperature", "VALUE", N_("As '12 C' or '54 F'.")),
    Label(N_("Temperature")),
]
Methods = Annotated[
    list[str] | None,
    option(
        "--method",
        "NAME",
        N_("One of {methods}. May repeat. Default: free pointings."),
    ),
    Label(N_("Methods"), words.METHOD),
]
Goal = Annotated[
    list[str] | None,
    option(
        "--goal",
        "LIST",
        N_("What to find, of latitude,longitude,azimuth. Default: what the methods give."),
    ),
    Label(N_("Find"), words.QUANTITY, without="clock", in_view=True),
]
Planes = Annotated[
    list[str] | None,
    option(
        "--azimuth", "ANGLE", N_("A vertical plane to use instead of the usual ones. May repeat.")
    ),
    Label(N_("Vertical planes")),
]
Format = Annotated[
    Literal["text", "csv", "json"] | None,
    option("--format", "text|csv|json", N_("What to print. Default: text.")),
]
AzimuthFrom = Annotated[
    str,
    option(
        "--azimuth-from", "north|south", N_("Where printed azimuths count from. Default: north.")
    ),
    Label(N_("Azimuths from"), words.ORIGIN),
]
Paper = Annotated[
    str,
    option("--paper", "A4|Letter|A3", N_("Paper size. Default: A4.")),
    Label(N_("Paper"), PAPERS),
]
CatalogFile = Annotated[
    Path | None, option("--catalog", "FILE", N_("A star catalogue of your own, as CSV or .xlsx."))
]
BookOutput = Annotated[
    Path | None,
    option(
        "--output", "FILE", N_("Write the book here (.csv, .xlsx) instead of printing it."), "-o"
    ),
]
Angles = Annotated[
    str | None,
    option(
        "--angles", "UNIT", N_("The circles' unit: degrees (the default), gon, mil or dd.mmss.")
    ),
    Label(N_("Unit of the circles"), words.ANGLES, in_view=True),
]
Crs = Annotated[
    str | None,
    option(
        "--crs",
        "GRID",
        N_("Add the grid azimuth, in a grid such as EPSG:32719, UTM or 'Texas Central'."),
    ),
    Label(N_("Grid")),
]
