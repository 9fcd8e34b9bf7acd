"""What pointings are worth, by the observation model that the adjustment solves."""

from dataclasses import dataclass

import numpy as np

from meridiana.planner.options import Options
from meridiana.planner.program import Predicted
from meridiana.planner.request import Request
from meridiana.sphere import triangle
from meridiana.sphere.angles import ARCSEC, Floats, Ints, Number, cos, floats
from meridiana.sphere.methods import AT_ONE_ALTITUDE
from meridiana.sphere.pointing import (
    ARCSEC_PER_SECOND,
    NOTABLE_STAR_SHARE,
    UNDETERMINED_ARCSEC,
    UNKNOWNS,
    covariance,
    design_matrix,
    determined,
    path_axes,
    share_of_sets,
    usual_sizes,
    whitening,
)

COLUMNS = (*UNKNOWNS, "azimuth", "almucantar")
COLUMN = {name: k for k, name in enumerate(COLUMNS)}


@dataclass(frozen=True)
class Equations:
    """Whitened, of shape (pointings, 2, columns); `star_axes` are a star's own two errors."""

    design: Floats
    star_axes: Floats


def equations(options: Options, request: Request, sigma_arcsec: Number) -> Equations:
    """Each group's own altitude is eliminated; the one that groups share keeps a column."""
    o, latitude = options, request.station.latitude
    z = o.zenith_distance
    slopes = np.zeros((len(o), 2, len(COLUMNS) + 2))
    refraction = request.air.refraction.at(z) / ARCSEC
    slopes[:, :, : len(UNKNOWNS)] = design_matrix(latitude, o.azimuth, z, o.face, refraction)
    slopes[:, 1, COLUMN["almucantar"]] = o.set < 0
    path = np.stack(triangle.drift(latitude, o.azimuth, z), axis=1)
    slopes[:, :, -2], slopes[:, :, -1] = path_axes(path)

    both = np.ones((len(o), 2), dtype=bool)
    whitener = whitening(
        path * ARCSEC_PER_SECOND, both, sigma_arcsec, request.instrument.time_accuracy_s
    )
    table = whitener @ slopes
    if np.any(own := np.isin(o.method, AT_ONE_ALTITUDE) & (o.set >= 0)):
        offset = whitener[:, :, 1] * own[:, None]
        table -= (
            offset[:, :, None] * share_of_sets(table, offset, np.where(own, o.group, -1))[:, None]
        )
    return Equations(table[:, :, :-2], table[:, :, -2:])


def mark_normal(request: Request, readings: int) -> Floats:
    """Of that many readings of a mark on the horizon, half in each face."""
    design = np.zeros((2, len(COLUMNS)))
    design[:, COLUMN["azimuth"]], design[:, COLUMN["orientation"]] = 1, -1
    design[:, COLUMN["collimation"]] = -1, 1
    return floats(design.T @ design * readings / 2 / request.instrument.angle_accuracy_arcsec**2)


def on_sky(request: Request) -> dict[str, float]:
    """What makes each goal's arcseconds comparable with the others'."""
    return {"latitude": 1.0, "longitude": float(cos(request.station.latitude)), "azimuth": 1.0}


def predicted(
    request: Request, goals: tuple[str, ...], nights: list[tuple[Options, int]], star_sigma: Floats
) -> Predicted:
    """For each night its pointings and its count of mark readings; a sigma for each `which`.

    Each night has its own orientation and almucantar. UT1 is taken as measured, which it will be.
    """
    accuracy = request.instrument.angle_accuracy_arcsec
    notable = np.flatnonzero(star_sigma > NOTABLE_STAR_SHARE * accuracy)
    notable = np.intersect1d(notable, np.concatenate([options.which for options, _marks in nights]))
    shared, stars = len(COLUMNS), len(COLUMNS) + 2 * len(nights)
    normal = np.zeros((stars + 2 * len(notable),) * 2)
    for night, (options, marks) in enumerate(nights):
        columns = np.arange(len(COLUMNS))
        columns[[COLUMN["orientation"], COLUMN["almucantar"]]] = shared + 2 * night + np.arange(2)
        normal += _normal(options, request, columns, notable, len(normal))
        normal[np.ix_(columns, columns)] += mark_normal(request, marks)
    own = np.arange(stars, len(normal))
    normal[own, own] += np.repeat(star_sigma[notable], 2) ** -2.0

    needed = [k for k in range(shared, len(normal)) if normal[k, k] > 0]
    scale = on_sky(request)
    solved = determined(
        normal, needed, [(COLUMN[g], UNDETERMINED_ARCSEC / max(scale[g], 1e-9)) for g in goals]
    )
    solved = determined(
        normal, solved, [(COLUMN[k], size) for k, size in usual_sizes(accuracy).items()]
    )
    if (found := covariance(normal, solved)) is None:
        return Predicted()
    sigmas = dict(zip(solved, np.sqrt(np.diag(found)).tolist(), strict=True))
    return Predicted(**{f"{goal}_arcsec": sigmas.get(COLUMN[goal]) for goal in goals})


def _normal(options: Options, request: Request, columns: Ints, notable: Ints, size: int) -> Floats:
    found = equations(options, request, request.instrument.angle_accuracy_arcsec)
    design = np.zeros((len(options), 2, size))
    design[:, :, columns] = found.design
    for slot, star in enumerate(notable.tolist()):
        start, rows = size - 2 * (len(notable) - slot), options.which == star
        design[rows, :, start : start + 2] = found.star_axes[rows]
    flat = design.reshape(-1, size)
    return floats(flat.T @ flat)
