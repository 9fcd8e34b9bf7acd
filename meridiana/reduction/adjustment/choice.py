"""Which of latitude, longitude and clock are results, and so have no prior."""

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.equations import linearise
from meridiana.reduction.adjustment.fit import tied
from meridiana.reduction.adjustment.normals import DAMPING
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import Floats, cos
from meridiana.sphere.least_squares import covariance
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNDETERMINED_ARCSEC

# The greatest dilution of precision (a result's standard error over the angle accuracy) at which a
# coordinate is solved unasked. A book with marks is for their azimuths, which a weak coordinate
# would spoil, and takes the first: a star 11° from where it tells nothing. One without has nothing
# else to give, and takes the second, which is a star 1° from there.
_WELL_DETERMINED, _BETTER_THAN_NOTHING = 5, 60

# Arcseconds that a coordinate solved alone may move for each arcsecond of error in the other: as
# for a star nearer than 27° to the meridian, or to the prime vertical.
_MOST_SENSITIVITY = 0.5


class Geometry:
    """What the pointings determine by themselves, with every prior taken as exact."""

    def __init__(self, session: Session, state: State) -> None:
        self._session, self._state = session, state
        self._normal, used = np.zeros((len(state.vector),) * 2), tied(session)
        for rows, columns, design in linearise(session, state, used).blocks():
            flat = design[used[rows]].reshape(-1, len(columns))
            self._normal[np.ix_(columns, columns)] += flat.T @ flat
        needed = np.isinf(Priors.of(session).sigma) & (self._normal.diagonal() > 0)
        self._base = np.flatnonzero(needed & ~state.of_kinds(("latitude", "longitude"))).tolist()
        self._normal[self._base, self._base] += DAMPING
        self._accuracy = max(session.accuracies_arcsec)

    def asked(self) -> frozenset[Unknown]:
        """The unknowns that `solve` names; InputError if the pointings do not determine them."""
        if {"longitude", "clock"} <= set(self._session.solve):
            message = _(
                "longitude and clock cannot both be solved: a clock 1 s slow turns the sky just "
                "as a station 15″ farther east does. Hold the one that you know"
            )
            raise InputError(message).at(self._session.files)
        needs = {
            "latitude": _(
                "the pointings do not determine the latitude: it needs zenith distances away from "
                "the prime vertical, or two unlike stars at elongation, or one with the key "
                "`orientation`"
            ),
            "longitude": _(
                "the pointings do not determine the longitude or the clock: that needs times to "
                "the second, with zenith distances east and west or with meridian transits"
            ),
        }
        session, pointings, asked = self._session, self._session.pointings, list[Unknown]()
        for kind in (kind for kind in ("latitude", "longitude", "clock") if kind in session.solve):
            asked += [(kind, k) for k in range(len(self._state.values[kind]))]
            by_rough_times = kind != "latitude" and pointings.rough[pointings.in_sky].all()
            if by_rough_times or self._sigmas(asked).max() > UNDETERMINED_ARCSEC:
                message = needs.get(kind, needs["longitude"])
                raise InputError(message).at(session.place(pointings.in_sky))
        return frozenset(asked)

    def fix(self) -> frozenset[Unknown]:
        """Latitude and longitude, if the pointings determine both well; otherwise neither."""
        well = self._sigmas([LATITUDE, LONGITUDE]).max() <= _WELL_DETERMINED * self._accuracy
        return frozenset([LATITUDE, LONGITUDE] if well else [])

    def possible(self) -> frozenset[Unknown]:
        """The coordinates to solve unasked: both, or else the one less sensitive to the other."""
        if fix := self.fix():
            return fix
        has_marks, options = bool(self._session.marks), []
        limit = self._accuracy * (_WELL_DETERMINED if has_marks else _BETTER_THAN_NOTHING)
        for coordinate, other in ((LATITUDE, LONGITUDE), (LONGITUDE, LATITUDE)):
            if self._sigmas([coordinate])[0] <= limit:
                solved = [*self._base, self._state.column(*coordinate)]
                coupling = self._normal[solved, self._state.column(*other)]
                sensitivity = np.linalg.solve(self._normal[np.ix_(solved, solved)], coupling)[-1]
                on_sky = abs(sensitivity) * self._on_sky(coordinate) / self._on_sky(other)
                options.append((on_sky, coordinate))
        if options and (min(options)[0] <= _MOST_SENSITIVITY or not has_marks):
            return frozenset([min(options)[1]])
        return frozenset()

    def _on_sky(self, unknown: Unknown) -> float:
        """Arcseconds on the sky for one unit of that unknown."""
        cos_latitude = float(cos(self._state.station.latitude))
        factors = {"longitude": cos_latitude, "clock": cos_latitude * ARCSEC_PER_SECOND}
        return factors.get(unknown[0], 1.0)

    def _sigmas(self, unknowns: list[Unknown]) -> Floats:
        """The standard errors of those unknowns solved together, in arcseconds on the sky."""
        columns = [self._state.column(*unknown) for unknown in unknowns]
        covariances = covariance(self._normal, self._base + columns)
        if covariances is None:
            return np.full(len(unknowns), np.inf)
        return np.sqrt(np.diag(covariances)[len(self._base) :]) * list(map(self._on_sky, unknowns))
