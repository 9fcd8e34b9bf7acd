from pathlib import Path
from typing import Annotated

import typer

from meridiana.api.books import import_book
from meridiana.cli import options as shared
from meridiana.cli.console import deliver_book
from meridiana.cli.options import Label, option
from meridiana.fieldbook.values import words
from meridiana.messages import N_, InputError, _

HELP = N_(
    "Turn a total station's file into a field book. It reads Leica GSI and IDEX, Trimble JobXML "
    "and M5, Carlson or TDS RW5, Nikon RAW, Sokkia SDR and Topcon GTS-7.\n\n"
    "Example: meridiana import job.gsi --station site.toml --target 101=Sirius --times log.txt -o "
    "night.csv"
)


def command(
    path: Annotated[Path, typer.Argument(metavar="FILE", help=N_("The instrument's file."))],
    output: shared.BookOutput = None,
    targets: Annotated[
        list[str] | None,
        option(
            "--target",
            "POINT=NAME",
            N_("What a point stands for: a star, 'Sun left' or a mark. May repeat."),
        ),
    ] = None,
    times: Annotated[
        Path | None,
        option(
            "--times",
            "FILE",
            N_("Times from a stopwatch or logger, one a line, in the order of the pointings."),
        ),
    ] = None,
    start: Annotated[
        str | None,
        option(
            "--start", "TIME", N_("When the stopwatch was started, if the times are its readings.")
        ),
        Label(N_("Stopwatch started at")),
    ] = None,
    at: Annotated[
        str | None,
        option("--at", "STATION", N_("Take only the pointings made at this station.")),
        Label(N_("Only the station")),
    ] = None,
    angles: Annotated[
        str | None,
        option("--angles", "UNIT", N_("For a file that states none: dd.mmss or gon.")),
        Label(N_("Unit of the circles"), words.ANGLES),
    ] = None,
    method: Annotated[
        str | None,
        option("--method", "NAME", N_("The classical method of the pointings, if any.")),
        Label(N_("Method"), words.METHOD),
    ] = None,
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    name: shared.Name = None,
    station: shared.StationFile = None,
    date: Annotated[
        str | None,
        option("--date", "DATE", N_("The date on which the work began, if the file has none.")),
        Label(N_("Date"), in_view=True),
    ] = None,
    zone: shared.Zone = None,
    catalog: shared.CatalogFile = None,
) -> None:
    asked = {key: value for key, value in locals().items() if key not in ("output", "targets")}
    pairs = [text.partition("=") for text in targets or []]
    if not all(point and target for point, _sign, target in pairs):
        raise InputError(_("write each --target as POINT=NAME, such as 101=Sirius"))
    deliver_book(
        import_book(**asked, targets={p.strip(): t.strip() for p, _sign, t in pairs}), output
    )
