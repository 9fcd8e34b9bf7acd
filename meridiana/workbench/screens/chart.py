"""The Chart screen: the kit's two sheets, a star at a moment, and what crosses a plane."""

import datetime as dt
from functools import partial
from zoneinfo import ZoneInfo

from meridiana.api import arguments as parsed
from meridiana.api.charts import chart, kit_for
from meridiana.api.crossing import crossing_table
from meridiana.api.lookups import look_up_places
from meridiana.api.planning import plan
from meridiana.catalogs.clocks import datetime_of, parse_zone, zone_text
from meridiana.catalogs.stars import hipparcos
from meridiana.messages import _
from meridiana.output.charts import live
from meridiana.output.document import Block, Facts, Heading, Paragraph, with_warnings
from meridiana.output.html import as_html
from meridiana.output.program.table import pairs_table, stops_table
from meridiana.sphere.sexagesimal import direction, dms
from meridiana.workbench.files import Json, download
from meridiana.workbench.forms import Form, command_line
from meridiana.workbench.screens.plan import planned


def show(form: Form, asked: Json) -> Json:
    """Both sheets, with the overlay upright when the program begins, and the program's stars."""
    arguments = form.arguments(asked["options"])
    program = planned(arguments)
    kit, events = kit_for(program), () if program.lists_all else program.events
    stops = stops_table(events) if events else Paragraph(_("The program is empty."))
    return {
        "stars": live.star_sheet(kit, events),
        "overlay": live.overlay_sheet(kit),
        "points": live.points(kit, events),
        "start": datetime_of(kit.instant).timestamp(),
        "degreesPerSecond": live.clockwise_rate(kit),
        "zone": zone_text(program.zone),
        "program": as_html([stops]),
        "command": command_line("chart", *form.words(_of_kit(arguments)), "-o", _kit_name()),
    }


def moment(form: Form, asked: Json) -> Json:
    """The clock at a Unix time, or at the `typed` time nearest to `start`; and a star's place."""
    zone, seconds = parse_zone(asked["zone"]), round(asked["time"])
    if typed := asked.get("typed"):
        began = dt.datetime.fromtimestamp(asked["start"], zone)
        midnight = began.replace(hour=0, minute=0, second=0, microsecond=0)
        reading = dt.timedelta(seconds=parsed.clock(typed, zone)[1].seconds)
        each = (midnight + reading + dt.timedelta(days=days) for days in (-1, 0, 1))
        seconds = round(min((t.timestamp() for t in each), key=lambda t: abs(t - asked["start"])))
    now = dt.datetime.fromtimestamp(seconds, zone)
    if isinstance(zone, ZoneInfo):  # by its offset, since an hour of the night may come twice
        zone = dt.timezone(now.utcoffset() or dt.timedelta())
    when = {"date": str(now.date()), "zone": zone_text(zone)}
    shown = {"time": seconds, "clock": f"{now:%H:%M:%S}", "day": " ".join(when.values())}
    if not (star := asked.get("star")):
        return shown
    where = _only(form.arguments(asked["options"]), "lat lon height pressure temperature") | when
    found = look_up_places(str(star), time=shown["clock"], **where)
    place, target = found.records[0], hipparcos().find(star)
    facts = [
        (_("azimuth"), direction(place["azimuth"])),
        (_("zenith distance"), dms(90 - place["altitude"])),
        (_("apparent altitude"), dms(place["altitude"])),
    ]
    return shown | {
        "name": target.name,
        "star": as_html([Heading(target.title), Facts(facts, strong=True)]),
        "command": command_line(
            "almanac", hipparcos().plain_name(target), *form.words(where), "--time", shown["clock"]
        ),
    }


def plane(form: Form, asked: Json) -> Json:
    """A plane drawn for the overlay, and the stars and the pairs that cross it in the night."""
    night = _only(form.arguments(asked["options"]), "lat lon height date zone mag")
    night |= {"azimuths": str(asked["azimuth"])}
    if "date" in night:
        night["date"] = night["date"][0]
    stars = crossing_table(**night)
    of_pairs: Json = night | {"methods": "vertical-pair", "all_events": True}
    program = plan(**of_pairs)
    table = pairs_table(program, program.events)
    pairs: list[Block] = [Heading(_("Pairs")), table or Paragraph(_("Nothing to list."))]
    return {
        "curve": live.plane_sheet(kit_for(program, night["azimuths"])),
        "stars": as_html(stars.document),
        "pairs": as_html(with_warnings(pairs, program.warnings)),
        "command": command_line("table", "crossings", *form.words(night)),
        "pairsCommand": form.line(of_pairs),
    }


def file(form: Form, asked: Json) -> Json:
    """The printed kit."""
    arguments = _of_kit(form.arguments(asked["options"]))
    command = command_line("chart", *form.words(arguments), "-o", _kit_name())
    return download(_kit_name(), ".pdf", partial(chart, **arguments), command)


def _kit_name() -> str:
    return _("star-chart") + ".pdf"


def _of_kit(arguments: Json) -> Json:
    first_date = {"date": arguments["date"][0]} if "date" in arguments else {}
    return _only(arguments, "lat lon name azimuths azimuth_from paper") | first_date


def _only(arguments: Json, names: str) -> Json:
    return {name: arguments[name] for name in names.split() if name in arguments}
