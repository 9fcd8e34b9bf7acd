"""The usual mistakes that a program could not catch, by the test that its reduction will make."""

from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.scales import gps_less_utc_s
from meridiana.messages import _
from meridiana.planner.events import limb_signs_of
from meridiana.planner.program import Unchecked
from meridiana.planner.schedule.equations import COLUMN
from meridiana.planner.schedule.forecast import Forecast
from meridiana.sphere import priors
from meridiana.sphere.angles import SIDEREAL_RATE, Bools, Floats, floats, sin, wrap180
from meridiana.sphere.least_squares import Products, ScaledNormals
from meridiana.sphere.reliability import Sightings, remedy, trials
from meridiana.sphere.significance import KNOWN, NOTABLE, STATED_FREEDOM, student

# The night's noise may hide a mistake, so it must stand out by the limit of the test twice over.
_SURELY_SEEN = (2 * NOTABLE) ** 2
_MOST_LONE = 24  # pointings: a longer program repeats itself


def unchecked(forecast: Forecast) -> tuple[Unchecked, ...]:
    """For each code, the first usual mistake that might pass unseen and would move a result."""
    listed, text = dict[str, Unchecked](), _("{mistake} may pass unseen; to catch it, {remedy}")
    sightings = _sightings(forecast)
    intervals = student(KNOWN) * floats([forecast.total_arcsec(goal) for goal in forecast.goals])
    for each in trials(sightings, _Planned(forecast)):
        if each.unseen and not each.ruled_out and np.any(each.shifts_arcsec > intervals):
            words, cure = _(each.words), _(remedy(sightings, each.code))
            told = text.format(mistake=words, remedy=cure)
            listed.setdefault(each.code, Unchecked(each.code, told, words, cure))
    return tuple(listed.values())


@dataclass(frozen=True)
class _Planned:
    forecast: Forecast

    def unseen(self, effects: Floats) -> Bools:
        """Whether each would raise the deviance so little, over that of a night as planned."""
        forecast, taken = self.forecast, self.forecast.taken
        hours = (taken.instant - taken.instant.mean()) / 3600
        turning = np.stack([hours * sin(taken.zenith_distance), 0 * hours], axis=1)[:, :, None]
        design = np.column_stack([forecast.design, forecast.whiten(turning)])
        weights = forecast.prior_weights(stated_position=True)
        weights = np.append(weights, priors.TRIPOD_DRIFT_ARCSEC_PER_HOUR**-2)
        count = int(design.any(axis=1).sum())
        normals = ScaledNormals(floats([design.T @ design, np.diag(weights)]), count)
        columns = np.pad(forecast.whiten(effects), ((0, 0), (1, 0)))
        squares = (columns**2).sum(axis=0) + normals.freedom(1.0)
        products = Products(
            floats([squares, 0 * squares])[:, :, None, None],
            floats([1, 0])[:, None, None, None] * (columns.T @ design)[:, None],
        )
        deviance = normals.deviance(products, STATED_FREEDOM)[0]
        return np.asarray(deviance[1:] - deviance[0] < _SURELY_SEEN)

    def shifts(self, effects: Floats) -> Floats:
        """Arcseconds by which each moves each goal."""
        forecast = self.forecast
        goals = [COLUMN[goal] for goal in forecast.goals]
        moves = forecast.covariance[goals] @ forecast.design.T @ forecast.whiten(effects)
        return floats(np.abs(moves).T)


def _sightings(forecast: Forecast) -> Sightings:
    taken, request, visit = forecast.taken, forecast.request, forecast.equations.visit

    def motion(seconds: Floats) -> tuple[Floats, Floats]:
        in_ra, in_dec = np.zeros((2, len(seconds), len(taken)))
        for number, night in enumerate(forecast.nights):
            if np.any(rows := (forecast.night == number) & (taken.semidiameter > 0)):
                moved = night.sky.places.local(
                    taken.which[rows], taken.instant[rows] + seconds, request.station
                )
                turned = taken.hour_angle[rows] + seconds * SIDEREAL_RATE
                in_ra[:, rows] = wrap180(turned - moved.hour_angle)
                in_dec[:, rows] = moved.declination - taken.declination[rows]
        return in_ra, in_dec

    # A pointing is lone if no other of its visit repeats it in the same face.
    keys = np.where(visit < 0, -1 - np.arange(len(visit)), 2 * visit + (taken.face > 0))
    _keys, key_index, count = np.unique(keys, return_inverse=True, return_counts=True)
    limb = np.stack(limb_signs_of(taken), axis=1)
    return Sightings(
        request.station.latitude,
        request.station.longitude,
        taken.hour_angle,
        taken.declination,
        taken.azimuth,
        taken.zenith_distance,
        forecast.equations.path,
        limb,
        taken.semidiameter * limb.any(axis=1),
        np.zeros(len(taken), dtype=bool),
        np.flatnonzero(count[key_index] == 1)[:_MOST_LONE],
        motion,
        gps_less_utc_s(float(taken.instant[0])),
        frozenset(forecast.goals),
        levelled=bool(request.instrument.level_accuracy_arcsec),
        compensator=request.instrument.compensator,
    )
