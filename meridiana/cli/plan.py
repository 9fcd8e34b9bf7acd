from pathlib import Path
from typing import Annotated

from meridiana.api.arguments import names_a_folder
from meridiana.api.books import field_book
from meridiana.api.planning import plan
from meridiana.api.saving import PROGRAM_SUFFIXES, program_as, refuse_a_field_book, save
from meridiana.cli import options as shared
from meridiana.cli.console import show, warn, wrote
from meridiana.cli.options import Label, option, switch
from meridiana.fieldbook.values import words
from meridiana.fieldbook.writer import BOOK_SUFFIXES
from meridiana.messages import N_, InputError, _
from meridiana.output.files import require_new, suffix_of

HELP = N_(
    "Plan a night: what to observe, when, and at which settings.\n\n"
    "Example: meridiana plan --lat -34.61 --lon -68.33 --zone -03:00 -o night.pdf --book night.csv"
)

# Every option under its heading in the help, the usual ones first.
GROUPS = {
    N_("Where and when"): "lat lon height name station date zone start end nights",
    N_("What for"): "goal methods target all_events crs",
    N_("What to write"): "output book form paper",
    N_("The instrument"): "angle_accuracy time_accuracy compensator angles vertical image diagonal "
    "mark_azimuth azimuth_from",
    N_("The observer's speed"): "pace face_time repeat_time",
    N_("Which stars"): "mag stars include exclude doubles catalog",
    N_("Which part of the sky"): "min_zenith max_zenith horizon moon twilight",
    N_("For one method"): "azimuths pair_hours pair_degrees almucantar",
    N_("The air"): "pressure temperature humidity",
}

Text = str | None
Names = list[str] | None


def command(
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    name: shared.Name = None,
    station: shared.StationFile = None,
    date: Annotated[
        Names,
        option(
            "--date",
            "DATE",
            N_("The local date on which the work begins. May repeat. Default: today."),
        ),
        Label(N_("Date"), in_view=True),
    ] = None,
    nights: Annotated[
        Text, option("--nights", "N", N_("Plan this many nights running.")), Label(N_("Nights"))
    ] = None,
    zone: shared.Zone = None,
    start: Annotated[
        Text,
        option("--from", "TIME", N_("Start of the work. Default: the end of twilight.")),
        Label(N_("Start")),
    ] = None,
    end: Annotated[
        Text,
        option(
            "--to", "TIME", N_("End of the work. Default: after an hour or two; with --all, dawn.")
        ),
        Label(N_("End")),
    ] = None,
    methods: shared.Methods = None,
    goal: shared.Goal = None,
    target: Annotated[
        Text,
        option(
            "--target", "ARCSEC", N_("Give the shortest program that reaches this standard error.")
        ),
        Label(N_("Standard error wanted")),
    ] = None,
    all_events: Annotated[
        bool,
        switch("--all", N_("List every event instead of choosing a program.")),
        Label(N_("List every event")),
    ] = False,
    output: Annotated[
        list[str] | None,  # a Path would lose a folder's slash
        option(
            "--output",
            "FILE",
            N_(
                "Write .pdf (field pack), .html (field page), FOLDER/ (the page as an app), .csv, "
                ".json, .ics or .txt. May repeat."
            ),
            "-o",
        ),
    ] = None,
    book: Annotated[
        list[Path] | None,
        option("--book", "FILE", N_("Write the field book to fill in (.csv, .xlsx). May repeat.")),
    ] = None,
    form: shared.Format = None,
    paper: shared.Paper = "A4",
    mag: Annotated[
        Text,
        option("--mag", "HP", N_("The faintest magnitude. Default: 4, or the method's own.")),
        Label(N_("Faintest magnitude")),
    ] = None,
    min_zenith: Annotated[
        Text,
        option(
            "--min-zenith",
            "ANGLE",
            N_("The least zenith distance. Default: 35 for a free program without --diagonal."),
        ),
        Label(N_("Least zenith distance")),
    ] = None,
    diagonal: Annotated[
        bool | None,
        switch("--diagonal", N_("There is a diagonal eyepiece, for steep sights.")),
        Label(N_("Diagonal eyepiece")),
    ] = None,
    max_zenith: Annotated[
        Text,
        option("--max-zenith", "ANGLE", N_("The greatest zenith distance. Default: 75.")),
        Label(N_("Greatest zenith distance")),
    ] = None,
    horizon: Annotated[
        Text,
        option(
            "--horizon", "LIST", N_("The skyline, as azimuth:altitude pairs: 0:10,90:25,180:5.")
        ),
        Label(N_("Skyline")),
    ] = None,
    moon: Annotated[
        Text,
        option("--moon", "ANGLE", N_("The least distance from the Moon. Default: 10.")),
        Label(N_("Distance from the Moon")),
    ] = None,
    twilight: Annotated[
        Text,
        option(
            "--twilight",
            "KIND",
            N_("civil, nautical (the default), astronomical, or none to ignore the Sun."),
        ),
        Label(N_("Twilight"), words.TWILIGHT),
    ] = None,
    stars: Annotated[
        Names,
        option("--star", "NAME", N_("Use only these stars, planets or the Sun. May repeat.")),
        Label(N_("Only these")),
    ] = None,
    include: Annotated[
        Names,
        option("--include", "NAME", N_("Allow this one too, though faint or double. May repeat.")),
        Label(N_("These too")),
    ] = None,
    exclude: Annotated[
        Names,
        option("--exclude", "NAME", N_("Leave this one out. May repeat.")),
        Label(N_("Not these")),
    ] = None,
    doubles: Annotated[
        bool,
        switch("--doubles", N_("Allow double stars, and stars with a bright neighbour.")),
        Label(N_("Allow double stars")),
    ] = False,
    catalog: shared.CatalogFile = None,
    azimuths: shared.Planes = None,
    pair_hours: Annotated[
        Text,
        option(
            "--pair-hours",
            "HOURS",
            N_("equal-altitude-pair: each star's reach in right ascension. Default: 2."),
        ),
        Label(N_("Reach of a pair, hours")),
    ] = None,
    pair_degrees: Annotated[
        Text,
        option(
            "--pair-degrees",
            "ANGLE",
            N_("equal-altitude-pair: the greatest difference of declination. Default: 2."),
        ),
        Label(N_("Reach of a pair, degrees")),
    ] = None,
    almucantar: Annotated[
        Text,
        option("--almucantar", "ANGLE", N_("equal-altitudes: the zenith distance. Default: 30.")),
        Label(N_("Almucantar")),
    ] = None,
    angle_accuracy: Annotated[
        Text,
        option("--angle-accuracy", "ARCSEC", N_("Of one pointing. Default: 2.")),
        Label(N_("Angle accuracy, ″"), in_view=True),
    ] = None,
    time_accuracy: Annotated[
        Text,
        option("--time-accuracy", "SECONDS", N_("Of one timing. Default: 0.1.")),
        Label(N_("Time accuracy, s"), in_view=True),
    ] = None,
    compensator: Annotated[
        Text,
        option("--compensator", "KIND", N_("Its axes: dual, single or none.")),
        Label(N_("Compensator"), words.COMPENSATOR, in_view=True),
    ] = None,
    pace: Annotated[
        Text,
        option("--pace", "SECONDS", N_("To find a new star and point at it. Default: 90.")),
        Label(N_("To find a star, s")),
    ] = None,
    face_time: Annotated[
        Text,
        option(
            "--face-time", "SECONDS", N_("To change face and point. Default: 45, or a stated pace.")
        ),
        Label(N_("To change face, s")),
    ] = None,
    repeat_time: Annotated[
        Text,
        option("--repeat-time", "SECONDS", N_("To point again. Default: 20, or a stated pace.")),
        Label(N_("To point again, s")),
    ] = None,
    angles: shared.Angles = None,
    vertical: Annotated[
        Text,
        option(
            "--vertical",
            "ZERO",
            N_("What the vertical circle counts: zenith (the default), altitude or nadir."),
        ),
        Label(N_("Vertical circle"), words.VERTICAL),
    ] = None,
    image: Annotated[
        Text,
        option(
            "--image",
            "KIND",
            N_("In the eyepiece: erect (the default) or inverted."),
        ),
        Label(N_("Image"), words.IMAGE),
    ] = None,
    mark_azimuth: Annotated[
        Text,
        option(
            "--mark-azimuth",
            "ANGLE",
            N_("The mark's rough azimuth, to print settings from it too."),
        ),
        Label(N_("Azimuth of the mark")),
    ] = None,
    crs: shared.Crs = None,
    azimuth_from: shared.AzimuthFrom = "north",
    pressure: shared.Pressure = None,
    temperature: shared.Temperature = None,
    humidity: Annotated[
        Text,
        option("--humidity", "VALUE", N_("Relative humidity. Default: 50 %.")),
        Label(N_("Humidity")),
    ] = None,
) -> None:
    asked = {k: v for k, v in locals().items() if k not in ("output", "book", "form", "paper")}
    paths = [Path(path) for path in output or [] if not names_a_folder(path)]
    books = list(dict.fromkeys(book or []))
    _check_paths(paths, books)
    program = plan(**asked)
    if form or not output:
        show(program_as(program, form or "text"))
    warn(program.warnings)
    if paper != "A4" and not any(path.suffix.lower() == ".pdf" for path in paths):
        reason = _("no .pdf is written")
        warn([_("{option} has no effect: {reason}").format(option="--paper", reason=reason)])
    for destination in output or []:
        save(program, destination, paper=paper)
        wrote(destination)
    if books and not program.events:
        warn([_("the program is empty, so no field book was written")])
        return
    for path in books:
        save(field_book(program), path)
        wrote(path)


def _check_paths(paths: list[Path], books: list[Path]) -> None:
    """Before any work, so that a slip leaves nothing half done."""
    for path in paths:
        suffix_of(path, PROGRAM_SUFFIXES)
        refuse_a_field_book(path)
    for book in books:
        suffix_of(book, BOOK_SUFFIXES)
        require_new(book)
        if book.resolve() in (path.resolve() for path in paths):
            raise InputError(_("the program and the field book need two names"))
