"""The unknowns and their present values."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Floats, Ints, floats, wrap180
from meridiana.sphere.pointing import NOTABLE_STAR_SHARE
from meridiana.sphere.station import Station

Unknown: TypeAlias = tuple[str, int]
"""A kind, and which book, set-up, mark or star it is of."""

PER_BOOK = ("clock", "rate", "index", "collimation", "trunnion", "refraction")
LATITUDE: Unknown = ("latitude", 0)
LONGITUDE: Unknown = ("longitude", 0)

_MOST_STARS = 30


@dataclass(frozen=True)
class State:
    """`values` are in arcseconds; the clock's in seconds, its rate's in seconds an hour, and the
    refraction's in per cent. `stars` are the targets whose own place is adjusted, within its sigma.
    """

    values: dict[str, Floats]
    stars: Ints
    star_sigma_arcsec: Floats
    """For every target."""
    epoch: Floats
    """For each book, the instant that its clock correction is for."""
    height: float
    slip_s: Floats
    """The correction to each pointing's own time."""
    set_offset_arcsec: Floats
    """For each pointing, that of its set."""

    @classmethod
    def starting(cls, session: Session) -> "State":
        pointings, books = session.pointings, len(session.books)
        instant = float(pointings.instant[0])
        sigma = floats([target.position_sigma_arcsec(instant) for target in session.sky.targets])
        notable = np.flatnonzero(sigma > NOTABLE_STAR_SHARE * pointings.angle_sigma_arcsec.min())
        stars = notable[np.argsort(-sigma[notable])][:_MOST_STARS]
        values = {
            "latitude": floats([session.station.latitude / ARCSEC]),
            "longitude": floats([session.station.longitude / ARCSEC]),
            "orientation": floats([(setup.held or 0.0) / ARCSEC for setup in session.setups]),
            "mark": np.zeros(len(session.marks)),
            **{kind: np.zeros(books) for kind in PER_BOOK},
            "star along": np.zeros(len(stars)),
            "star square": np.zeros(len(stars)),
        }
        own = [pointings.instant[(pointings.book == k) & pointings.in_sky] for k in range(books)]
        epoch = floats([instants.mean() for instants in own])
        zeros = np.zeros(len(pointings))
        return cls(values, stars, sigma, epoch, session.station.height, zeros, zeros)

    @property
    def unknowns(self) -> list[Unknown]:
        return [(kind, k) for kind, values in self.values.items() for k in range(len(values))]

    @property
    def vector(self) -> Floats:
        return np.concatenate(list(self.values.values()))

    def column(self, kind: str, which: int = 0) -> int:
        kinds = list(self.values)
        return sum(len(self.values[other]) for other in kinds[: kinds.index(kind)]) + which

    def degrees(self, kind: str) -> Floats:
        return self.values[kind] * ARCSEC

    @property
    def station(self) -> Station:
        latitude = float(np.clip(self.degrees("latitude")[0], -90, 90))
        return Station(latitude, float(wrap180(self.degrees("longitude")[0])), self.height)

    def with_values(self, **values: Floats) -> "State":
        return replace(self, values=self.values | values)

    def with_vector(self, vector: Floats) -> "State":
        ends = np.cumsum([len(values) for values in self.values.values()])[:-1]
        return replace(self, values=dict(zip(self.values, np.split(vector, ends), strict=True)))

    def take(self, index: Ints) -> "State":
        """For those pointings alone."""
        return replace(
            self, slip_s=self.slip_s[index], set_offset_arcsec=self.set_offset_arcsec[index]
        )
