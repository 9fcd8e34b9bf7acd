"""A map grid as a table over its area, for a page that has no PROJ."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from meridiana.catalogs.grids import WGS84, Grid, datum_named
from meridiana.messages import InputError, _
from meridiana.reduction.survey.grid import OnGrid, Place
from meridiana.sphere.angles import ARCSEC, Floats, floats, wrap180

_COUNTS = (5, 9, 17, 33)  # of nodes each way; the last takes some 100 kB
_GOOD_ENOUGH = np.radians(0.1 * ARCSEC)
_MARGIN = 0.1  # degrees round a grid's area, whose bounds EPSG rounds
_NEAR = 1.0  # degrees each way from the station, where the whole area cannot be tabulated
_SAME_DATUM_ARCSEC = 0.3
_NEAREST_POLE = 89.9


@dataclass(frozen=True)
class GridTable:
    """At each node, the grid's east and north of a unit step to the north, and of one to the east.

    `area` is south, west, height and width, in degrees. `own` is for a position on the grid's own
    datum, and `shifted` for one on WGS 84, where that differs.
    """

    code: str
    title: str
    area: tuple[float, float, float, float]
    own: list[list[list[float]]]
    shifted: list[list[list[float]]] | None


def grid_table(grid: Grid, station: Place | None) -> GridTable:
    """The table over the grid's whole area if one serves, and else round the station."""
    areas = []
    if (use := grid.crs.area_of_use) and not (station and not grid.covers(*station, _MARGIN)):
        width = (use.east - use.west) % 360 or 360
        areas.append((use.south, use.west, use.north - use.south, width, _MARGIN))
    if station:
        areas += [(*station, 0.0, 0.0, reach) for reach in (_NEAR, _MARGIN / 10)]
    for south, west, height, width, margin in areas:
        low, high = np.clip(
            [south - margin, south + height + margin], -_NEAREST_POLE, _NEAREST_POLE
        )
        area = float(low), west - margin, float(high - low), width + 2 * margin
        if table := _table(grid, area, station or (south + height / 2, west + width / 2)):
            return table
    message = _("a field page cannot hold all of {crs}: give the station, with --lat and --lon")
    raise InputError(message.format(crs=grid.crs.name))


def _table(grid: Grid, area: tuple[float, float, float, float], centre: Place) -> GridTable | None:
    """None if no table is fine enough, or `reduce` would change the datum otherwise in a part."""
    wgs84 = datum_named(WGS84)
    own, shifted = (OnGrid.of(grid, datum, centre) for datum in (grid.datum, wgs84))
    try:
        for place in _places(area, 3, inset=True):
            there, as_centre = OnGrid.of(grid, wgs84, place), replace(shifted, place=place)
            if abs(wrap180(there.tangent(0) - as_centre.tangent(0))) > _SAME_DATUM_ARCSEC * ARCSEC:
                return None
        nodes = _nodes(own, area, _COUNTS[0])
        for count in _COUNTS[1:]:
            coarser, nodes = nodes, _nodes(own, area, count)
            # Halving the step cuts a cubic's error sixteenfold; half of that is counted on.
            if np.abs(_halved(_halved(coarser, 0), 1) - nodes).max() < 8 * _GOOD_ENOUGH:
                from_gnss = _nodes(shifted, area, count)
                differs = np.abs(from_gnss - nodes).max() > _GOOD_ENOUGH
                lists = nodes.round(8).tolist(), from_gnss.round(8).tolist() if differs else None
                return GridTable(grid.code, grid.title, area, *lists)
    except InputError:  # a corner of the area lies beyond the projection
        return None
    return None


def _places(area: tuple[float, ...], count: int, inset: bool = False) -> list[Place]:
    south, west, height, width = area
    shares = (np.arange(count) + 0.5) / count if inset else np.linspace(0, 1, count)
    return list(
        product((south + height * shares).tolist(), wrap180(west + width * shares).tolist())
    )


def _nodes(station: OnGrid, area: tuple[float, ...], count: int) -> Floats:
    each = (replace(station, place=place) for place in _places(area, count))
    steps = floats([[*node.step(0), *node.step(90)] for node in each])
    return floats(steps / np.hypot(steps[:, :1], steps[:, 1:2])).reshape(count, count, 4)


def _halved(nodes: Floats, axis: int) -> Floats:
    """With a node between each two along that axis, by the page's cubic."""
    count = nodes.shape[axis]
    weights = np.zeros((2 * count - 1, count))
    for row, place in enumerate(np.arange(2 * count - 1) / 2):
        near = min(max(int(place), 1), count - 3) + np.arange(-1, 3)
        weights[row, near] = np.linalg.inv(np.vander(near - place, increasing=True))[0]
    return floats(np.moveaxis(np.tensordot(weights, nodes, (1, axis)), 0, axis))
