"""Where the instrument stands."""

from dataclasses import dataclass, field

from meridiana.messages import InputError, _
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.survey import Tolerances

LOWEST_M, HIGHEST_M = -500.0, 9000.0
"""The heights that a station on land can have: from the Dead Sea's shore to Everest."""


ONE_PLACE, ROUGHLY_ONE_PLACE = 30 * ARCSEC, 120 * ARCSEC
"""Degrees by which two statements of one position may differ: by a deflection or a datum's shift,
and by a rounding to the minute."""


@dataclass(frozen=True)
class Station:
    """Astronomic latitude and longitude (degrees, north and east positive); height in metres."""

    latitude: float
    longitude: float
    height: float = 0.0
    name: str = ""
    rough: tuple[str, ...] = field(default=(), compare=False)
    """Which coordinates were written only to the minute, or to two decimals."""
    accuracy_arcsec: float | None = None
    """The standard error of each coordinate on the sky, where it is stated."""
    geodetic: bool = field(default=False, compare=False)
    """The coordinates are from GNSS, and the books that are made for it say so."""
    crs: str = field(default="", compare=False)
    tolerances: Tolerances = field(default=Tolerances(), compare=False)

    def __post_init__(self) -> None:
        if not -90 <= self.latitude <= 90:
            message = _("latitude {value:g} is not between 90° S and 90° N")
            raise InputError(message.format(value=self.latitude))
        if not -180 <= self.longitude <= 360:
            message = _("longitude {value:g} is not between 180° W and 360° E")
            raise InputError(message.format(value=self.longitude))
        if not LOWEST_M <= self.height <= HIGHEST_M:
            message = _("height {value:g} is not between {low:g} and {high:g} metres")
            raise InputError(message.format(value=self.height, low=LOWEST_M, high=HIGHEST_M))
        if self.longitude > 180:
            object.__setattr__(self, "longitude", self.longitude - 360)
