"""Which of latitude, longitude and clock are results, and so have no prior."""

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.equations import linearise
from meridiana.reduction.adjustment.solver import tied
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import Floats, cos
from meridiana.sphere.least_squares import covariance
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNDETERMINED_ARCSEC

_WELL_DETERMINED, _BETTER_THAN_NOTHING = 5, 60  # times the angle accuracy
_MOST_DEPENDENCE = 0.5  # arcseconds of a result for one of the other coordinate
_LEAST_WEIGHT = 1e-10  # of an orientation, which the pointings need not give


def check_wishes(session: Session) -> None:
    if {"longitude", "clock"} <= set(session.solve):
        raise InputError(
            _(
                "longitude and clock cannot both be solved: a clock 1 s slow turns the sky just "
                "as a station 15″ farther east does. Hold the one that you know"
            )
        ).at(session.files)


class Geometry:
    """What the pointings determine by themselves, with every prior taken as exact."""

    def __init__(self, session: Session, state: State) -> None:
        self._session, self._state = session, state
        prediction = model.predict(session.sky, session.pointings, state, session.offsets)
        self._normal = np.zeros((len(state.vector),) * 2)
        equations = linearise(session, prediction, state, tied(session))
        for _rows, columns, design in equations.blocks():
            flat = design.reshape(-1, len(columns))
            self._normal[np.ix_(columns, columns)] += flat.T @ flat
        unknown = [k for k, s in enumerate(session.setups) if s.held is None and not s.meridian]
        needed = [("orientation", k) for k in unknown] + sorted(
            session.free - {LATITUDE, LONGITUDE}
        )
        needed += [u for u in state.unknowns if u[0] in ("mark", "offset")]
        self._base = [k for u in needed if self._normal[(k := state.column(*u)), k] > 0]
        self._normal[self._base, self._base] += _LEAST_WEIGHT
        self._accuracy = max(session.accuracies_arcsec)

    def asked(self) -> frozenset[Unknown]:
        """What `solve` names; an error if the pointings do not determine it."""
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
        session, p, asked = self._session, self._session.pointings, list[Unknown]()
        for kind in (kind for kind in ("latitude", "longitude", "clock") if kind in session.solve):
            asked += [(kind, k) for k in range(len(self._state.values[kind]))]
            by_rough_times = kind != "latitude" and p.rough[p.in_sky].all()
            if by_rough_times or self._sigmas(asked).max() > UNDETERMINED_ARCSEC:
                raise InputError(needs.get(kind, needs["longitude"])).at(session.place(p.in_sky))
        return frozenset(asked)

    def fix(self) -> frozenset[Unknown]:
        """Both coordinates if the pointings give both well, else neither."""
        well = self._sigmas([LATITUDE, LONGITUDE]).max() <= _WELL_DETERMINED * self._accuracy
        return frozenset([LATITUDE, LONGITUDE] if well else [])

    def possible(self) -> frozenset[Unknown]:
        """A fix; failing that, a coordinate that leans little on the other."""
        if fix := self.fix():
            return fix
        marks, options = bool(self._session.marks), []
        limit = self._accuracy * (_WELL_DETERMINED if marks else _BETTER_THAN_NOTHING)
        for one, other in ((LATITUDE, LONGITUDE), (LONGITUDE, LATITUDE)):
            if self._sigmas([one])[0] <= limit:
                solved = [*self._base, self._state.column(*one)]
                reach = self._normal[solved, self._state.column(*other)]
                pull = np.linalg.solve(self._normal[np.ix_(solved, solved)], reach)[-1]
                options.append((abs(pull) * self._on_sky(one) / self._on_sky(other), one))
        if options and (min(options)[0] <= _MOST_DEPENDENCE or not marks):
            return frozenset([min(options)[1]])
        return frozenset()

    def _on_sky(self, unknown: Unknown) -> float:
        """Arcseconds on the sky for one unit of it."""
        shrink = float(cos(self._state.station.latitude))
        return {"longitude": shrink, "clock": shrink * ARCSEC_PER_SECOND}.get(unknown[0], 1.0)

    def _sigmas(self, unknowns: list[Unknown]) -> Floats:
        found = covariance(self._normal, self._base + [self._state.column(*u) for u in unknowns])
        if found is None:
            return np.full(len(unknowns), np.inf)
        return np.sqrt(np.diag(found)[len(self._base) :]) * list(map(self._on_sky, unknowns))
