"""A map grid by a part of its name, such as "Texas Central" or "UTM", settled by the station."""

import re
from contextlib import suppress
from typing import Any

from meridiana.catalogs.designations import fold
from meridiana.catalogs.grids import (
    WGS84,
    Grid,
    area_around,
    datum_named,
    grid_named,
    names_one_system,
)
from meridiana.messages import InputError, _
from meridiana.messages.lists import first_of
from meridiana.sphere.angles import ARCSEC, atan2, wrap180

_MOST_LISTED = 8  # candidates in one message
_SAME_NORTH = 0.05 * ARCSEC  # half the last digit of an azimuth
_STEP = 1e-4  # degrees along the meridian, over which grid north is taken
_IDLE = {"zone", "zona", "huso", "state", "plane", "spcs"}
_SPELLINGS = {"ftus": "ft", "feet": "ft", "foot": "ft", "pies": "ft"}


def grid_at(name: str, latitude: float, longitude: float, datum: str = "") -> tuple[Grid, str]:
    """The grid that a code or a name means at a place, and a warning if that was a choice.

    A name is sought among the EPSG systems that cover the place. Those on the position's datum go
    first. If they all have one grid north, any of them serves; otherwise InputError lists them.
    """
    if names_one_system(name):
        return grid_named(name), ""
    place, grids = (latitude, longitude), []
    for system in _systems(name, area_around(*place)):
        with suppress(InputError):  # a projection that PROJ cannot compute
            grids.append(grid_named(f"EPSG:{system.code}"))
    if not grids:
        if elsewhere := [f"EPSG:{each.code} ({each.name})" for each in _systems(name, None)]:
            message = _("no grid called '{name}' covers the station. Elsewhere there are: {grids}")
            raise InputError(message.format(name=name, grids=_listed(elsewhere)))
        return grid_named(name), ""
    own = datum_named(datum or WGS84)
    fitting = [grid for grid in grids if grid.datum.is_like(own, *place)] or grids
    first = min(fitting, key=lambda grid: grid.datum.name != own.name)
    north = {grid.code: _north(grid, *place) for grid in grids}
    if any(abs(wrap180(north[grid.code] - north[first.code])) > _SAME_NORTH for grid in fitting):
        message = _("'{name}' may be several grids at the station; give the code of one: {grids}")
        raise InputError(message.format(name=name, grids=_listed([g.title for g in fitting])))
    taken = _("'{name}' was taken as {grid}").format(name=name, grid=first.title)
    if others := [grid.title for grid in grids if grid not in fitting]:
        message = _("{taken}. For another datum, give its code: {grids}")
        return first, message.format(taken=taken, grids=_listed(others))
    return first, taken if _surplus(first.crs.name, name) else ""


def _systems(name: str, area: Any) -> list[Any]:
    """The systems whose names have those words, and of them the ones with the fewest others."""
    from pyproj import database
    from pyproj.enums import PJType

    wanted = _words(name)
    systems = database.query_crs_info("EPSG", PJType.PROJECTED_CRS, area)
    named = [system for system in systems if wanted and wanted <= _words(system.name)]
    least = min((_surplus(system.name, name) for system in named), default=0)
    closest = [system for system in named if _surplus(system.name, name) == least]
    return sorted(closest, key=lambda system: (len(system.name.partition(" / ")[0]), system.code))


def _surplus(whole: str, name: str) -> int:
    """How many words of a system's projection the name leaves unsaid."""
    return len(_words(whole.rpartition(" / ")[2]) - _words(name) - {"ft"})


def _words(name: str) -> set[str]:
    """`WGS84 UTM zone 14N` as wgs, 84, utm, 14 and n."""
    return {_SPELLINGS.get(word, word) for word in re.findall(r"[a-z]+|\d+", fold(name))} - _IDLE


def _north(grid: Grid, latitude: float, longitude: float) -> float:
    (x0, y0), (x1, y1) = (grid.east_north(latitude + way * _STEP, longitude) for way in (-1, 1))
    return float(atan2(x1 - x0, y1 - y0))


def _listed(titles: list[str]) -> str:
    return first_of(titles, _MOST_LISTED, "; ")
