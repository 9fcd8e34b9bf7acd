"""Each pointing's own azimuth of a mark, as a reduction by hand gives it."""

from collections.abc import Iterable

import numpy as np

from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.model.prediction import misclosure, predict, sigmas
from meridiana.reduction.model.state import State
from meridiana.reduction.results import Shots
from meridiana.sphere.angles import ARCSEC, Floats, floats, sin, wrap180


def shots_by_mark(fit: Fit, marks: Iterable[str]) -> dict[str, Shots]:
    """For each mark, the shots of the set-ups that saw it, each less the adjusted azimuth.

    A shot takes the mean of the mark's readings in its own face; failing those, in both.
    """
    pointings, by_mark = fit.session.pointings, {}
    numbers = {name: fit.session.marks.index(name) for name in marks}
    if not numbers:
        return {}
    face, none = pointings.error_sign.astype(np.intp), np.zeros(len(fit.session.books))

    # The instrument's errors are left in where the two faces will cancel them.
    misses = _direction_misclosures(fit, fit.state)
    if pointings.in_both_faces(fit.used & pointings.in_sky):
        as_read = fit.state.with_values(collimation=none, trunnion=none)
        if not fit.equations.counted[pointings.in_sky, 1].any():  # by altitudes, as read too
            as_read = as_read.with_values(index=none)
        cancels = pointings.in_sky | pointings.in_both_faces(fit.used & ~pointings.in_sky)
        misses = np.where(cancels, _direction_misclosures(fit, as_read), misses)
    sky = np.flatnonzero(pointings.in_sky & pointings.read[:, 0] & ~pointings.free[:, 0])
    for name, number in numbers.items():
        rows = np.flatnonzero(fit.used & (pointings.mark == number))
        sums, counts = np.zeros((2, len(fit.session.setups), 3))
        np.add.at(sums, (pointings.setup[rows], face[rows]), misses[rows])
        np.add.at(counts, (pointings.setup[rows], face[rows]), 1)
        means, faces = sums / np.maximum(counts, 1), (counts > 0).sum(axis=1, keepdims=True)
        means = np.where(counts > 0, means, means.sum(axis=1, keepdims=True) / np.maximum(faces, 1))
        shots = sky[faces[pointings.setup[sky], 0] > 0]
        residuals = means[pointings.setup[shots], face[shots]] - misses[shots]
        if len(shots):
            by_mark[name] = Shots(shots, wrap180(residuals * ARCSEC) / ARCSEC)
    return by_mark


def _direction_misclosures(fit: Fit, state: State) -> Floats:
    """Each direction less the computed one, in arcseconds.

    A zenith distance corrects the time as far as their weights allow: a good time hardly at all,
    and a rough one wholly, so that such a shot is by its altitude.
    """
    session = fit.session
    predicted = predict(session.sky, session.pointings, state)
    horizontal, vertical = misclosure(session.pointings, predicted, state).T
    angle, time = sigmas(session.pointings, predicted, session.components)
    across, down = (predicted.path * session.pointings.read * time[:, None]).T
    on_sky = horizontal - vertical * across * down / (down**2 + angle[:, 1] ** 2)
    return floats(on_sky / np.maximum(sin(predicted.zenith_distance), 1e-6))
