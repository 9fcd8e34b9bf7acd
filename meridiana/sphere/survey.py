"""What ties an azimuth to the ground: the mark, eccentric set-ups, and the surveyor's own rule."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

LONGEST_SIGHT_M = 400_000.0
"""A little more than the longest line of any triangulation."""

GridCoordinates: TypeAlias = tuple[tuple[str, float], ...]
"""Each axis's name, as easting or southing, with its value in the grid's own unit."""


@dataclass(frozen=True)
class Length:
    """A length in metres, with its standard error: stated, or implied by its last digit."""

    metres: float
    sigma_m: float = 0.0


@dataclass(frozen=True)
class Eccentricity:
    """Where the monument lies, seen from an instrument or a target that stands beside it.

    `degrees` is an `azimuth`; an `angle` clockwise from the other end of the line; or, at the
    instrument, a `reading` of the circle in face left.
    """

    distance: Length
    kind: Literal["azimuth", "angle", "reading"]
    degrees: float


@dataclass(frozen=True)
class Mark:
    """What is known of a mark beforehand. Its position is on the datum of the station's."""

    name: str
    latitude: float | None = None
    longitude: float | None = None
    coordinates: GridCoordinates = ()
    height: float | None = None
    distance: Length | None = None
    """Horizontal, between the two monuments."""
    eccentricity: Eccentricity | None = None


@dataclass(frozen=True)
class Tolerances:
    """What an azimuth must meet to be accepted."""

    least_sets: int | None = None
    greatest_spread_arcsec: float | None = None
    greatest_sigma_arcsec: float | None = None

    def __bool__(self) -> bool:
        return any(limit is not None for limit in vars(self).values())
