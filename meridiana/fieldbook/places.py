"""The keys that place the station and the marks on the ground."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from meridiana.catalogs.grids import AXES, WGS84, datum_named, grid_named, no_transformation
from meridiana.fieldbook.book import Row
from meridiana.fieldbook.fields import MARK_KEYS
from meridiana.fieldbook.keys import Keys, one_value, own_style
from meridiana.fieldbook.problems import Problems
from meridiana.messages import InputError, _
from meridiana.sphere.angles import separation, wrap180
from meridiana.sphere.ellipsoid import KM_PER_DEGREE
from meridiana.sphere.station import ONE_PLACE, ROUGHLY_ONE_PLACE
from meridiana.sphere.survey import GridCoordinates, Mark


def station_on_grid(keys: Keys, problems: Problems) -> GridCoordinates:
    """The station's grid coordinates, if it has any; `keys` then takes its position from them."""
    values = keys.values
    stated = {axis: values[axis] for axis in AXES if axis in values}
    if not stated:
        return ()
    line = keys.lines[next(iter(stated))]
    if "crs" not in values and {"latitude", "longitude"} <= keys.written:
        problems.warn(_("grid coordinates need the key `crs`, so these were left out"), line)
        return ()
    keys.written |= {"latitude", "longitude"}
    with problems.at(line):
        if values.get("position") == "astronomic":
            raise InputError(_("grid coordinates are geodetic, but `position` says astronomic"))
        latitude, longitude = _position(stated, values, problems)
        written = values.get("longitude", longitude), values.get("latitude", latitude)
        apart = separation(longitude, latitude, *written)
        if apart > (ROUGHLY_ONE_PLACE if keys.rough else ONE_PLACE):
            message = _("these coordinates lie {distance:.1f} km from `latitude` and `longitude`")
            raise InputError(message.format(distance=apart * KM_PER_DEGREE))
        values |= {"latitude": latitude, "longitude": longitude, "position": "geodetic"}
        keys.rough.clear()
    return _without_units(stated)


def read_marks(keys: Keys, rows: Sequence[Row], problems: Problems) -> tuple[Mark, ...]:
    """The marks that the keys describe, each matched by name with a mark of the rows."""
    written = [row.mark for row in rows if row.mark] or ["mark"]
    names = {name.casefold(): name for name in reversed(written)}
    stated: dict[str, dict[str, Any]] = {}
    lines = {}
    for entry in keys.of_marks:
        with problems.at(entry.line, entry.name):
            *cells, last = entry.cells
            if not (name := cells and names.get(last.casefold().removeprefix("mark:"))):
                cells, name = entry.cells, _only(names)
            cells, style = own_style(replace(entry, cells=cells), keys.style, problems)
            value = MARK_KEYS[entry.name].read(one_value(entry.name, cells), style)
            keys.note(entry, MARK_KEYS[entry.name].write(value, "degrees"))
            attribute = MARK_KEYS[entry.name].attribute or entry.name.removeprefix("mark ")
            if stated.setdefault(name, {}).setdefault(attribute, value) != value:
                raise InputError(_("this key stands twice, with two values: keep one"))
            lines[name] = entry.line
    marks = []
    for name, values in stated.items() if not problems.faults else ():
        with problems.at(lines[name]):
            marks.append(_mark(name, values, keys.values, problems))
    return tuple(marks)


def _only(names: Mapping[str, str]) -> str:
    if len(names) > 1 and "mark" not in names:
        message = _("end this line with a cell that names its mark, one of: {names}")
        raise InputError(message.format(names=", ".join(sorted(names.values()))))
    return names.get("mark") or next(iter(names.values()))


def _mark(name: str, values: dict[str, Any], keys: dict[str, Any], problems: Problems) -> Mark:
    stated = {axis: values.pop(axis) for axis in AXES if axis in values}
    if stated:
        values["latitude"], values["longitude"] = _position(stated, keys, problems)
    if ("latitude" in values) != ("longitude" in values):
        raise InputError(_("give the mark both its latitude and its longitude"))
    if "eccentricity" in values and values["eccentricity"].kind == "reading":
        raise InputError(_("a target has no circle: give its monument's `azimuth` or `angle`"))
    return Mark(name, coordinates=_without_units(stated), **values)


def _position(
    stated: Mapping[str, tuple[float, str]], keys: dict[str, Any], problems: Problems
) -> tuple[float, float]:
    """The latitude and longitude of grid coordinates, in degrees on the book's datum.

    If PROJ has no transformation to that datum, they are on the grid's, which `keys` then names,
    with a warning.
    """
    if "crs" not in keys:
        raise InputError(_("grid coordinates need the key `crs`, as crs,EPSG:32719"))
    grid, coordinates = grid_named(keys["crs"]), dict(_without_units(stated))
    if any(unit not in grid.unit for _value, unit in stated.values()):
        raise InputError(
            _("the unit of {crs} is the {unit}").format(crs=grid.title, unit=grid.unit)
        )
    latitude, longitude = grid.position(coordinates)
    datum = datum_named(keys.get("datum", WGS84))
    if datum == grid.datum:
        return latitude, float(wrap180(longitude))
    if shift := datum.shift_to(grid.datum, latitude, longitude):
        latitude, longitude = shift.back(latitude, longitude)
    elif "latitude" in keys and not any(axis in keys for axis in AXES):
        message = _("PROJ knows no way from the station's datum to {datum}: give both on the grid")
        raise InputError(message.format(datum=grid.datum.name))
    else:
        problems.warn(no_transformation(datum, grid.datum))
        keys["datum"] = keys["crs"]
    return latitude, float(wrap180(longitude))


def _without_units(stated: Mapping[str, tuple[float, str]]) -> GridCoordinates:
    return tuple((axis, value) for axis, (value, _unit) in stated.items())
