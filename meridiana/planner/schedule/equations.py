"""The observation equations of pointings not yet made, by the model that the adjustment solves."""

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.request import Request
from meridiana.sphere import priors, triangle
from meridiana.sphere.angles import ARCSEC, Floats, Number, floats
from meridiana.sphere.ellipsoid import parallel_scale
from meridiana.sphere.least_squares import share_of_sets
from meridiana.sphere.methods import where
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNKNOWNS, design_matrix, whitening
from meridiana.sphere.visits import SharedErrors, number_visits, visit_arcsec

COLUMNS = (*UNKNOWNS, "azimuth", "almucantar")
COLUMN = {name: k for k, name in enumerate(COLUMNS)}


class Equations:
    """The linearised observation equations of planned pointings, and their weights.

    `partials` are the derivatives of the horizontal (sin z dA) and the vertical (dz) observation by
    each of COLUMNS: shape (pointings, 2, columns). `path` is each star's motion on those two axes,
    in arcseconds a second.

    `unsteady_arcsec` adds to the error that a visit shares. With `classical`, the horizontal
    circle counts only where the method itself gives an azimuth.
    """

    def __init__(
        self,
        taken: Candidates,
        request: Request,
        unsteady_arcsec: Number = 0.0,
        *,
        classical: bool = False,
    ) -> None:
        latitude, instrument = request.station.latitude, request.instrument
        azimuth, z = taken.azimuth, taken.zenith_distance
        refraction = request.air.refraction.at(z) / ARCSEC
        self.partials = np.zeros((len(taken), 2, len(COLUMNS)))
        model_partials = design_matrix(latitude, azimuth, z, taken.face, refraction)
        self.partials[:, :, : len(UNKNOWNS)] = model_partials
        self.partials[:, 1, COLUMN["almucantar"]] = taken.set < 0
        self.path = np.stack(triangle.drift(latitude, azimuth, z), axis=1) * ARCSEC_PER_SECOND

        one_altitude = where(taken.method, lambda method: method.own_zero == "vertical")
        self._sets = np.where(one_altitude & (taken.set >= 0), taken.group, -1)
        as_before = ~one_altitude
        for numbers in (taken.group, taken.set, taken.which):
            as_before &= np.diff(numbers, prepend=-2) == 0
        self.visit = number_visits(as_before, taken.instant)
        alone = self.visit[:, None] < 0
        shared = visit_arcsec(floats(instrument.levelling.setting_arcsec), z)
        shared = np.hypot(shared, np.reshape(unsteady_arcsec, (-1, 1)))
        read = np.stack([taken.gives_azimuth | (not classical), np.ones(len(taken), bool)], axis=1)
        sigma = np.hypot(instrument.angle_accuracy_arcsec, shared * alone)
        self._whitener = whitening(self.path, read, sigma, instrument.time_accuracy_s)
        self._shared = SharedErrors(self.visit, self._whitener * (shared * ~alone)[:, None])

    def whiten(self, effects: Floats) -> Floats:
        """Horizontal and vertical effects as independent equations of unit weight.

        The unknown zenith distance that an equal-altitude set shares is eliminated.
        """
        whitened = self._shared.decorrelated(self._whitener @ effects)
        if np.any(paired := self._sets >= 0):
            offset = self._whitener[:, :, 1] * paired[:, None]
            whitened -= offset[:, :, None] * share_of_sets(whitened, offset, self._sets)[:, None]
        return whitened


def mark_design(request: Request, readings: int) -> Floats:
    """Two whitened equations, one for each face, for that many readings of a mark on the horizon.

    reading = azimuth − orientation ∓ collimation
    """
    design = np.zeros((2, len(COLUMNS)))
    design[:, COLUMN["azimuth"]], design[:, COLUMN["orientation"]] = 1, -1
    design[:, COLUMN["collimation"]] = -1, 1
    return floats(design * (readings / 2) ** 0.5 / request.instrument.angle_accuracy_arcsec)


def sky_scale(request: Request) -> dict[str, float]:
    """The factor from each goal's arcseconds to arcseconds on the sky: cos φ for the longitude."""
    cos_latitude = parallel_scale(request.station.latitude)
    return {"latitude": 1.0, "longitude": cos_latitude, "azimuth": 1.0}


def position_sigmas(request: Request) -> dict[str, float]:
    """The priors' standard errors of the station, in arcseconds of latitude and of longitude."""
    station = request.station
    usual = dict.fromkeys(("latitude", "longitude"), priors.POSITION_ARCSEC)
    usual |= dict.fromkeys(station.rough, priors.ROUGH_POSITION_ARCSEC)
    return {
        name: (station.accuracy_arcsec or sigma) / sky_scale(request)[name]
        for name, sigma in usual.items()
    }
