"""The unknowns and their present values."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, wrap180
from meridiana.sphere.pointing import NOTABLE_STAR_SHARE
from meridiana.sphere.station import Station

PER_BOOK = (
    *("clock", "rate", "index", "collimation", "trunnion", "refraction"),
    *("tilt north", "tilt east", "drift"),
)
STAR_ERRORS = ("star along-track", "star cross-track")
LATITUDE: Unknown = ("latitude", 0)
LONGITUDE: Unknown = ("longitude", 0)

# Stars whose places get unknowns of their own, the least sure first. The limit keeps the normal
# matrix small; the errors of the others still enter the uncertainty budget.
_MOST_STARS = 30


@dataclass(frozen=True)
class State:
    """The value of every unknown, at one stage of the iteration.

    `values` holds an array for each kind of unknown. Angles are in arcseconds, times in seconds,
    the clock's rate and the tripod's drift per hour, and the refraction's scale in per cent.
    `stars` are the targets whose own place is adjusted.
    """

    values: dict[str, Floats]
    stars: Ints
    star_sigma_arcsec: Floats
    """The standard error of every target's place."""
    epoch: Floats
    """For each book, the instant that its clock correction is for."""
    height: float
    time_residual_s: Floats
    """The correction to each rough time. A good time is near enough to linearise at, and has 0."""
    set_offset_arcsec: Floats
    """For each pointing, the offset of the circle that its set has as an unknown."""

    @classmethod
    def starting(cls, session: Session) -> "State":
        """The state with every unknown as the books state it."""
        pointings, books = session.pointings, len(session.books)
        instant = float(pointings.instant[0])
        sigma = floats([target.position_sigma_arcsec(instant) for target in session.sky.targets])
        notable = np.flatnonzero(sigma > NOTABLE_STAR_SHARE * pointings.angle_sigma_arcsec.min())
        stars = notable[np.argsort(-sigma[notable])][:_MOST_STARS]
        values = {
            "latitude": floats([session.station.latitude / ARCSEC]),
            "longitude": floats([session.station.longitude / ARCSEC]),
            "orientation": np.nan_to_num(session.stated_orientations) / ARCSEC,
            "mark": np.zeros(len(session.marks)),
            **{kind: np.zeros(books) for kind in PER_BOOK},
            "personal": np.zeros(session.observers.max() + 1),
            "ut1": np.zeros(1),
            **{kind: np.zeros(len(stars)) for kind in STAR_ERRORS},
            "offset": np.zeros(pointings.offsets.shape[2]),
        }
        by_book = [
            pointings.instant[(pointings.book == k) & pointings.in_sky] for k in range(books)
        ]
        epoch = floats([instants.mean() for instants in by_book])
        zeros = np.zeros(len(pointings))
        return cls(values, stars, sigma, epoch, session.station.height, zeros, zeros)

    @property
    def unknowns(self) -> list[Unknown]:
        """Every unknown as (kind, number), in the order of the columns."""
        return [(kind, k) for kind, values in self.values.items() for k in range(len(values))]

    @cached_property
    def vector(self) -> Floats:
        """Every value, in the order of the columns."""
        return np.concatenate(list(self.values.values()))

    @cached_property
    def _first_columns(self) -> dict[str, int]:
        firsts = accumulate(map(len, self.values.values()), initial=0)
        return dict(zip(self.values, firsts, strict=False))

    def column(self, kind: str, which: int = 0) -> int:
        """The column of one unknown."""
        return self._first_columns[kind] + which

    def columns(self, kind: str) -> slice:
        """The columns of all the unknowns of one kind."""
        return slice(self.column(kind), self.column(kind, len(self.values[kind])))

    def of_kinds(self, kinds: Container[str]) -> Bools:
        """Which columns are of those kinds."""
        return np.repeat(
            [kind in kinds for kind in self.values], list(map(len, self.values.values()))
        )

    def degrees(self, kind: str) -> Floats:
        """The values of one kind of angle, in degrees."""
        return self.values[kind] * ARCSEC

    @cached_property
    def station(self) -> Station:
        """The station at the present latitude and longitude."""
        latitude = float(np.clip(self.degrees("latitude")[0], -90, 90))
        return Station(latitude, float(wrap180(self.degrees("longitude")[0])), self.height)

    def with_values(self, **values: Floats) -> "State":
        """A copy with new values for those kinds."""
        return replace(self, values=self.values | values)

    def with_vector(self, vector: Floats) -> "State":
        """A copy with every value taken from a vector in the order of the columns."""
        return replace(self, values={kind: vector[self.columns(kind)] for kind in self.values})

    def with_unknowns(self, values: Mapping[Unknown, float]) -> "State":
        """A copy with new values for those single unknowns."""
        vector = self.vector.copy()
        for unknown, value in values.items():
            vector[self.column(*unknown)] = value
        return self.with_vector(vector)

    def value(self, unknown: Unknown) -> float:
        """The value of one unknown, in the unit of its kind."""
        return float(self.values[unknown[0]][unknown[1]])

    def take(self, index: Ints) -> "State":
        """The state for those pointings alone."""
        return replace(
            self,
            time_residual_s=self.time_residual_s[index],
            set_offset_arcsec=self.set_offset_arcsec[index],
        )
