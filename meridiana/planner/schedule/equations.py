"""The observation equations of pointings not yet made, by the model that the adjustment solves."""

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.request import Request
from meridiana.sphere import priors, triangle
from meridiana.sphere.angles import ARCSEC, Floats, Number, cos, floats
from meridiana.sphere.least_squares import share_of_sets
from meridiana.sphere.methods import where
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNKNOWNS, design_matrix, whitening
from meridiana.sphere.visits import VISIT_ARCSEC, SharedErrors, number_visits

COLUMNS = (*UNKNOWNS, "azimuth", "almucantar")
COLUMN = {name: k for k, name in enumerate(COLUMNS)}


class Equations:
    """`slopes` are (across, down) for a unit of each of COLUMNS: shape (pointings, 2, columns).

    `shared_arcsec` is the error of each pointing's visit. With `classical`, the horizontal circle
    counts only where the method itself gives an azimuth.
    """

    def __init__(
        self,
        taken: Candidates,
        request: Request,
        shared_arcsec: Number = VISIT_ARCSEC,
        *,
        classical: bool = False,
    ) -> None:
        latitude, instrument = request.station.latitude, request.instrument
        azimuth, z = taken.azimuth, taken.zenith_distance
        refraction = request.air.refraction.at(z) / ARCSEC
        self.slopes = np.zeros((len(taken), 2, len(COLUMNS)))
        basic = design_matrix(latitude, azimuth, z, taken.face, refraction)
        self.slopes[:, :, : len(UNKNOWNS)] = basic
        self.slopes[:, 1, COLUMN["almucantar"]] = taken.set < 0
        self.path = np.stack(triangle.drift(latitude, azimuth, z), axis=1) * ARCSEC_PER_SECOND

        one_altitude = where(taken.method, lambda method: method.own_zero == "vertical")
        self._sets = np.where(one_altitude & (taken.set >= 0), taken.group, -1)
        as_before = ~one_altitude
        for numbers in (taken.group, taken.set, taken.which):
            as_before &= np.diff(numbers, prepend=-2) == 0
        self.visit = number_visits(as_before, taken.instant)
        alone, shared = self.visit < 0, np.broadcast_to(shared_arcsec, len(taken))
        read = np.stack([taken.gives_azimuth | (not classical), np.ones(len(taken), bool)], axis=1)
        own = np.hypot(instrument.angle_accuracy_arcsec, shared * alone)
        self._whitener = whitening(self.path, read, own, instrument.time_accuracy_s)
        self._shared = SharedErrors(self.visit, self._whitener * (shared * ~alone)[:, None, None])

    def whiten(self, effects: Floats) -> Floats:
        """Columns of (across, down) as independent equations, less each pair's own altitude."""
        table = self._shared.decorrelated(self._whitener @ effects)
        if np.any(paired := self._sets >= 0):
            offset = self._whitener[:, :, 1] * paired[:, None]
            table -= offset[:, :, None] * share_of_sets(table, offset, self._sets)[:, None]
        return table


def mark_design(request: Request, readings: int) -> Floats:
    """The whitened means in each face of that many readings of a mark on the horizon."""
    design = np.zeros((2, len(COLUMNS)))
    design[:, COLUMN["azimuth"]], design[:, COLUMN["orientation"]] = 1, -1
    design[:, COLUMN["collimation"]] = -1, 1
    return floats(design * (readings / 2) ** 0.5 / request.instrument.angle_accuracy_arcsec)


def on_sky(request: Request) -> dict[str, float]:
    """What makes each goal's arcseconds comparable with the others'."""
    shrink = max(float(cos(request.station.latitude)), 1e-3)
    return {"latitude": 1.0, "longitude": shrink, "azimuth": 1.0}


def position_sigmas(request: Request) -> dict[str, float]:
    """Arcseconds of latitude and of longitude to which the station is known beforehand."""
    station = request.station
    usual = {True: priors.ROUGH_POSITION_ARCSEC, False: priors.POSITION_ARCSEC}
    return {
        name: (station.accuracy_arcsec or usual[name in station.rough]) / on_sky(request)[name]
        for name in ("latitude", "longitude")
    }
