"""Each projected system's grid azimuth, beside that of two points which PROJ projects itself."""

import math
import warnings

import pyproj
from pyproj.transformer import AreaOfInterest, TransformerGroup

from meridiana.catalogs.grids import WGS84, datum_named, grid_named
from meridiana.reduction.survey.grid import OnGrid

AZIMUTHS, METRES = (37.0, 291.0), 150.0


def projected_systems():
    """Withdrawn ones too, if they have an area."""
    kind = pyproj.enums.PJType.PROJECTED_CRS
    found = pyproj.database.query_crs_info("EPSG", kind, allow_deprecated=True)
    return sorted(
        {int(info.code) for info in found if info.area_of_use and info.area_of_use.south >= -90}
    )


def middle(crs):
    west, south, east, north = crs.area_of_use.bounds
    return (south + north) / 2, (west + ((east - west) % 360 or 360) / 2 + 180) % 360 - 180


def disagreement_arcsec(code):
    """The worst over both datums, and whether WGS 84 was one; InputError if it is refused."""
    crs, grid = pyproj.CRS(code), grid_named(f"EPSG:{code}")
    place = middle(crs)
    own, from_gnss = (OnGrid.of(grid, datum, place) for datum in (grid.datum, datum_named(WGS84)))
    pairs = [(own, crs.get_geod(), _on_its_own_datum(crs))]
    if whole := from_gnss.shift and _from_wgs84(crs, place, from_gnss.shift.name):
        pairs.append((from_gnss, pyproj.Geod(ellps="WGS84"), whole.transform))
    worst = 0.0
    for station, geod, project in pairs:
        for azimuth in AZIMUTHS:
            ends = project(*place), project(*geod.fwd(*place[::-1], azimuth, METRES)[1::-1])
            along = {axis.name: b - a for axis, a, b in zip(crs.axis_info, *ends, strict=False)}
            east, north = (
                along.get("Easting", along.get("Westing")),
                along.get("Northing", along.get("Southing")),
            )
            counted = math.atan2(east, north)
            true = math.atan2(
                -east if "Westing" in along else east, -north if "Southing" in along else north
            )
            ours = azimuth + sum(station.corrections(azimuth, METRES).values()) / 3600
            for value, truth in ((ours, true), (grid.counted(ours), counted)):
                worst = max(worst, abs((value - math.degrees(truth) + 180) % 360 - 180) * 3600)
    return worst, bool(whole)


def _on_its_own_datum(crs):
    base, meridian = crs.geodetic_crs, crs.prime_meridian
    transformer = pyproj.Transformer.from_crs(base, crs)

    def project(latitude, longitude):
        east = math.radians(longitude) - meridian.longitude * meridian.unit_conversion_factor
        radians = {"north": math.radians(latitude), "east": east, "west": -east}
        return transformer.transform(
            *(radians[a.direction] / a.unit_conversion_factor for a in base.axis_info[:2])
        )

    return project


def _from_wgs84(crs, place, name):
    """In one pipeline, through the transformation that the report names; None if PROJ has none."""
    with warnings.catch_warnings(action="ignore"):
        group = TransformerGroup(
            4326, crs, area_of_interest=AreaOfInterest(*place[::-1] * 2), allow_ballpark=False
        )
    steps = name.split(" + ")
    return next((t for t in group.transformers if all(s in t.description for s in steps)), None)
