"""What a geoid grid's file says of itself: where its nodes are, what they hold, and on what datum.

PROJ interpolates any grid that it can open, and tells none of this. The tags are those of its
Geodetic TIFF Grid profile. A GTX file has only the places of its nodes.
"""

import re
import struct
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any

from meridiana.sphere.angles import Number

_SCALE, _TIE_POINT, _MATRIX, _GEO_KEYS, _METADATA = 33550, 33922, 34264, 34735, 42112
_WIDTH, _LENGTH, _SUBFILE = 256, 257, 254
_RASTER_KEY, _DATUM_KEY = 1025, 2048
_AT_POINTS, _USER_DEFINED = 2, 32767
_GTX_HEADER = ">4d2i"
_GEOID = "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"


@dataclass(frozen=True)
class GridTags:
    """One grid of a file. Pairs are of latitude and longitude, and angles are in degrees."""

    south_west: tuple[float, float]
    spacing: tuple[float, float]
    nodes: tuple[int, int]
    content: str = ""
    """What it holds, if that is not the geoid's undulation."""
    datum: str = ""
    heights: str = ""
    """With `datum`, an EPSG code: of the position, and of the heights that it leads to."""

    def index(self, latitude: Number, longitude: Number) -> tuple[Number, Number]:
        """How many cells north and east of the first node a place lies."""
        north, east = latitude - self.south_west[0], (longitude - self.south_west[1]) % 360
        return north / self.spacing[0], east / self.spacing[1]

    def covers(self, latitude: float, longitude: float) -> bool:
        """Whether a place lies among its nodes. A grid of the world closes on itself."""
        north, east = self.index(latitude, longitude)
        closed = round(self.nodes[1] * self.spacing[1], 6) >= 360
        return bool(0 <= north <= self.nodes[0] - 1 and (closed or east <= self.nodes[1] - 1))


def read_tags(file: IO[bytes]) -> list[GridTags]:
    """The grids of a GeoTIFF or GTX file; none if it is neither."""
    head = file.read(struct.calcsize(_GTX_HEADER))
    try:
        if head[:2] in (b"II", b"MM"):
            with warnings.catch_warnings(action="ignore"):  # of a file that is cut short
                return list(_of_tiff(file, head))
        south, west, *spacing, rows, columns = struct.unpack(_GTX_HEADER, head)
    except (struct.error, SyntaxError, LookupError, OSError, TypeError, ValueError):
        return []
    whole = file.seek(0, 2) >= len(head) + 4 * rows * columns and min(*spacing, rows, columns) > 0
    return [GridTags((south, west), (spacing[0], spacing[1]), (rows, columns))] if whole else []


def _of_tiff(file: IO[bytes], head: bytes) -> Iterator[GridTags]:
    """A later grid has the first one's description, unless it has its own. Overviews are left."""
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    is_big = 43 in head[2:4]
    directory, seen = ImageFileDirectory_v2(head[: 16 if is_big else 8]), set()
    items: dict[str, str] = {}
    while (offset := directory.next) and offset not in seen:
        seen.add(file.seek(offset))
        directory.load(file)
        items |= dict(re.findall(r'<Item name="(\w+)"[^>]*>([^<]*)', directory.get(_METADATA, "")))
        if not directory.get(_SUBFILE, 0) & 1:
            yield _of_directory(directory, items)


def _of_directory(tags: Mapping[int, Any], items: Mapping[str, str]) -> GridTags:
    listed, rows = tags.get(_GEO_KEYS, ()), tags[_LENGTH]
    keys = dict(zip(listed[4::4], listed[7::4], strict=False))
    if matrix := tags.get(_MATRIX):
        across, down, west, top = matrix[0], -matrix[5], matrix[3], matrix[7]
    else:
        (across, down), (column, row, _z, west, top) = tags[_SCALE][:2], tags[_TIE_POINT][:5]
        west, top = west - column * across, top + row * down
    to_node = 0 if keys.get(_RASTER_KEY) == _AT_POINTS else 0.5
    kind, code = items.get("TYPE", _GEOID), keys.get(_DATUM_KEY, _USER_DEFINED)
    if "hydroid_height" in items.values():
        kind = "hydroid_height"
    heights = items.get("target_crs_epsg_code")
    return GridTags(
        (min(top - (row + to_node) * down for row in (0, rows - 1)), west + to_node * across),
        (abs(down), across),
        (rows, tags[_WIDTH]),
        "" if kind == _GEOID else kind,
        "" if code == _USER_DEFINED else f"EPSG:{code}",
        f"EPSG:{heights}" if heights else "",
    )
