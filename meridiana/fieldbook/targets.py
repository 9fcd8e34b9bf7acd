"""Whether each row's target is known, and the Greek letters that a code page has lost."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from meridiana.catalogs.clocks import Clock, parse_zone
from meridiana.catalogs.designations import GREEK
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import UNKNOWN_TARGET, Row
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import BODY, target_text
from meridiana.messages import InputError, _
from meridiana.sphere.angles import wrap180
from meridiana.sphere.instrument import zenith_angle
from meridiana.sphere.station import Station

_MOST_SUGGESTIONS = 20  # each is a search of the whole catalogue
_LOST_LETTER = re.compile(r"[?\ufffd](\d?) ([A-Za-z]{3})")
_AS_PLANNED = 0.1  # degrees: more than the refraction, and less than lies between two such stars


def checked_targets(
    rows: list[Row], keys: Mapping[str, Any], catalog: Catalog, problems: Problems
) -> list[Row]:
    """The rows, in the catalogue's spellings. Each unknown target is noted as a fault."""
    foreign = {name: BODY.get(name) for name in {row.target for row in rows} if BODY.get(name)}
    if foreign := {name: ours for name, ours in foreign.items() if not catalog.get(name)}:
        rows = [replace(row, target=foreign.get(row.target) or row.target) for row in rows]
    named = [r for r in rows if not r.mark and r.target != UNKNOWN_TARGET and None in (r.ra, r.dec)]
    unknown = [name for name in dict.fromkeys(r.target for r in named) if not catalog.get(name)]
    faults = {n: _("there is no star or planet called '{name}'").format(name=n) for n in unknown}
    for name in unknown[:_MOST_SUGGESTIONS]:
        try:
            catalog.find(name)
        except InputError as error:
            hint = _("{error} For a point on the ground, write {mark}")
            sentence = str(error) if str(error).endswith("?") else f"{error}."
            faults[name] = hint.format(error=sentence, mark=target_text(f"mark:{name}"))
    recovered = {}
    for row in (row for row in named if row.target in faults):
        if not _LOST_LETTER.fullmatch(row.target):
            problems.fault(faults[row.target], row.line, "target")
            continue
        lost = _("'{name}' lost its Greek letter when the file was saved in a code page without it")
        lost = lost.format(name=row.target)
        if name := _as_planned(row, keys, catalog):
            recovered[id(row)] = replace(row, target=name)
            message = _("{lost}; the planned settings show that it is {name}")
            problems.warn(message.format(lost=lost, name=name), row.line, "target")
        else:
            message = _("{lost}: spell the letter out, as xi Hya, or write ? alone")
            problems.fault(message.format(lost=lost), row.line, "target")
    return [recovered.get(id(row), row) for row in rows] if recovered else rows


def _as_planned(row: Row, keys: Mapping[str, Any], catalog: Catalog) -> str:
    """The one Greek-lettered star of that constellation that stood at the planned settings."""
    index, _space, constellation = row.target[1:].partition(" ")
    stars = [
        star
        for star in catalog.stars
        if star.constellation == constellation
        and star.bayer[:1] in GREEK
        and star.bayer[1:] == index
    ]
    date = row.planned_date or keys.get("date")
    if not (stars and date and row.planned_time) or row.planned_horizontal is None:
        return ""
    with suppress(InputError, KeyError):  # a missing key is told by itself
        station = Station(keys["latitude"], keys["longitude"])
        instant = Clock("civil", 0, parse_zone(keys["zone"])).instant(date, row.planned_time)
        place = Sky(stars).local(np.arange(len(stars)), instant, station)
        z = np.abs(zenith_angle(row.planned_vertical or 0.0, keys.get("vertical", "zenith")))
        azimuth_difference = wrap180(2 * (place.azimuth - row.planned_horizontal)) / 2
        near = np.flatnonzero(np.hypot(azimuth_difference, place.zenith_distance - z) < _AS_PLANNED)
        return stars[near[0]].designation if len(near) == 1 else ""
    return ""
