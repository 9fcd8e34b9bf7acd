"""A geoid grid that the user gives, read through PROJ and checked by its own tags."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from meridiana.catalogs.geoid_tags import GridTags, read_tags
from meridiana.catalogs.grids import is_depth, offline
from meridiana.messages import InputError, _
from meridiana.sphere.angles import Floats, Number, floats, wrap180

_BESIDE = 1e-4  # of a cell: a step from a node that is far more than a rounding
_STEEPEST = 1e-3  # a slope of 200″, which no geoid has: 111 m in a degree
_METRES_PER_DEGREE = 111e3


@dataclass(frozen=True)
class Geoid:
    """The grid of a file that covers a station."""

    tags: GridTags
    interpolator: Any

    @classmethod
    def at(cls, path: Path, latitude: float, longitude: float) -> "Geoid":
        """The file's finest grid there. Raises InputError if there is none, or it is no geoid."""
        interpolator = _open(path)
        with path.open("rb") as file:
            grids = read_tags(file)
        if grids and (content := grids[0].content):
            message = _("this grid is no geoid: its own tags say that it holds {content}")
            raise InputError(message.format(content=content)).at(str(path))
        if not (grids and interpolator):
            message = _("this is not a geoid grid that PROJ reads: it takes GeoTIFF and GTX")
            raise InputError(message).at(str(path))
        if is_depth(grids[0].heights):
            message = _("this grid is no geoid: it gives the depths of a sea chart")
            raise InputError(message).at(str(path))
        if not (covering := [grid for grid in grids if grid.covers(latitude, longitude)]):
            raise InputError(_("this geoid grid does not cover the station")).at(str(path))
        return cls(min(covering, key=lambda grid: grid.spacing), interpolator)

    def undulation_m(self, latitude: Number, longitude: Number) -> Floats:
        """The geoid's height above the ellipsoid; NaN in any cell that lacks a node.

        PROJ does not fail beside a missing node: it weights the others anew, which flattens the
        slope. The surface then breaks at that node, where it is otherwise continuous.
        """
        latitude, longitude = np.broadcast_arrays(floats(latitude), floats(longitude))
        spacing, first = floats(self.tags.spacing), floats(self.tags.south_west)
        cell = np.floor(np.stack(self.tags.index(latitude, longitude), axis=-1))
        quarters = floats([(0, 0), (0, 1), (1, 0), (1, 1)])
        beside = quarters[:, None] + (2 * quarters - 1) * _BESIDE
        places = first + (cell[..., None, None, :] + beside) * spacing
        breaks = np.ptp(self._interpolated(places[..., 0], places[..., 1]), axis=-1)
        greatest = 2 * _BESIDE * spacing.sum() * _METRES_PER_DEGREE * _STEEPEST
        whole = (breaks <= greatest).all(axis=-1)
        return np.where(whole, self._interpolated(latitude, longitude), np.nan)

    def _interpolated(self, latitude: Floats, longitude: Floats) -> Floats:
        points = wrap180(longitude).ravel(), latitude.flatten(), np.zeros(latitude.size)
        metres = floats(self.interpolator.transform(*points)[2]).reshape(latitude.shape)
        return np.where(np.isfinite(metres), metres, np.nan)


def _open(path: Path) -> Any:
    """PROJ's interpolator of that file, or None if it cannot read it."""
    import pyproj

    if not path.is_file():
        raise InputError(_("there is no such file")).at(str(path))
    if "," in (name := str(path.resolve())):
        raise InputError(_("PROJ cannot open a path that has a comma: move the file")).at(name)
    quoted = name.replace('"', '""')
    try:
        with offline():
            return pyproj.Transformer.from_pipeline(
                f'+proj=vgridshift +grids="{quoted}" +multiplier=1'
            )
    except pyproj.exceptions.ProjError:
        return None
