"""The almanac, the clocks and the tables, as documents."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from meridiana.catalogs.almanac import Times
from meridiana.catalogs.clocks import seconds_of_day
from meridiana.messages import N_, _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.records import Record
from meridiana.output.words import word
from meridiana.sphere.sexagesimal import direction, dms, duration, hms, latitude_text, time_of_day


@dataclass(frozen=True)
class Lookup:
    """What was looked up, for a program to read and for a person."""

    records: list[Record]
    document: list[Block]
    warnings: list[str]


def _stamp(moment: Any) -> str:
    return str(moment.isoformat(" ", "seconds"))


def _clock(moment: Any) -> str:
    return time_of_day(seconds_of_day(moment), 1)


_SIGNED = partial(dms, decimals=2, signed=True)
_SHOWN: dict[str, tuple[str, Callable[[Any], str]]] = {
    "time": (N_("time"), _stamp),
    "ra": (N_("right ascension"), partial(hms, decimals=3)),
    "dec": (N_("declination"), _SIGNED),
    "greenwich_hour_angle": (N_("Greenwich hour angle"), direction),
    "semidiameter_arcsec": (N_("semidiameter"), "{:.2f}″".format),
    "horizontal_parallax_arcsec": (N_("horizontal parallax"), "{:.2f}″".format),
    "transit": (N_("upper transit"), _clock),
    "hour_angle": (N_("hour angle"), partial(hms, signed=True)),
    "azimuth": (N_("azimuth"), direction),
    "altitude": (N_("apparent altitude"), dms),
    "true_altitude": (N_("true altitude"), dms),
    "latitude": (N_("latitude"), partial(latitude_text, decimals=0)),
    "star": (N_("star"), str),
    "azimuth_from_pole": (N_("azimuth from the pole"), partial(dms, decimals=0)),
    "true_zenith_distance": (N_("zenith distance"), partial(dms, decimals=0)),
    "sidereal_time_east": (N_("sidereal time, east"), partial(hms, decimals=0)),
    "sidereal_time_west": (N_("sidereal time, west"), partial(hms, decimals=0)),
    "civil": (N_("civil time"), lambda moment: moment.isoformat(" ", "milliseconds")),
    "utc": ("UTC", lambda moment: moment.isoformat(" ", "milliseconds")[:-6]),
    "local_mean_time_s": (N_("local mean time"), partial(time_of_day, decimals=2)),
    "local_apparent_time_s": (N_("local apparent time"), partial(time_of_day, decimals=2)),
    "local_sidereal_time": (N_("local sidereal time"), partial(hms, decimals=3)),
    "greenwich_sidereal_time": (N_("Greenwich sidereal time"), partial(hms, decimals=3)),
    "equation_of_time_s": (N_("equation of time (apparent − mean)"), partial(duration, decimals=2)),
    "julian_date_ut1": (N_("Julian date (UT1)"), "{:.6f}".format),
    "tt_minus_ut1_s": ("TT−UT1", "{:.2f} s".format),
}


def listing(title: str, records: Sequence[Record], note: str = "") -> list[Block]:
    """One record as facts, several as a table; a column with nothing in it is left out."""
    keys = [
        k
        for k in (records[0] if records else ())
        if k in _SHOWN and any(r[k] not in (None, "") for r in records)
    ]
    keys = [k for k in keys if not k.endswith("_arcsec") or records[0][k]]
    header = [_(_SHOWN[key][0]) for key in keys]
    rows = [["" if r[key] is None else _SHOWN[key][1](r[key]) for key in keys] for r in records]
    body: Block = Paragraph(_("Nothing to list."))
    if len(rows) == 1:
        body = Facts(list(zip(header, rows[0], strict=True)))
    elif rows:
        body = Table(header, rows, "".join("<" if key == "star" else ">" for key in keys))
    return [Heading(title, 1), body, *([Paragraph(note)] if note else [])]


def times_document(times: Times) -> list[Block]:
    heading, facts = listing(_("Time"), [vars(times)])
    assert isinstance(facts, Facts)
    ut1 = f"{times.ut1_minus_utc_s:+.4f} s ± {times.ut1_sigma_s:.4f} s, {word(times.ut1_status)}"
    return [heading, Facts([*facts.pairs[:2], ("UT1−UTC", ut1), *facts.pairs[2:]])]
