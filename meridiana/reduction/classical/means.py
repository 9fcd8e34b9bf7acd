"""Classical means: of each face first, so that what changes sign with the face cancels."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from meridiana.catalogs.clocks import SECONDS_PER_DEGREE
from meridiana.reduction.classical.methods.protocol import Solved
from meridiana.reduction.classical.working import Working
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.reduction.results import Determinations
from meridiana.sphere.angles import ARCSEC, Floats, floats, mean_angle, wrap180, wrap360
from meridiana.sphere.arrays import members

_NOTABLE = 0.01 * ARCSEC  # the last digit that is printed; a smaller standard error is ignored

CIRCLE = "circle"
"""Stands for a mark where there is none: the azimuth of the circle's zero."""


def average(
    quantity: Literal["latitude", "longitude", "azimuth", "clock"],
    solved: Solved,
    values: Floats,
    pointings: Pointings,
    mark: str = "",
    mark_sigma_arcsec: float = 0.0,
) -> Determinations:
    """One quantity's values, with their residuals and their means by set, by face and in all.

    `values` are degrees, or seconds for the clock. The standard error of the mark's direction is
    added in quadrature to that of the mean.
    """
    unit = 1.0 if quantity == "clock" else ARCSEC
    offsets = values - values[0] if quantity == "clock" else wrap180(values - values[0])

    def with_origin(offset: Floats | float) -> Any:
        total = floats(values[0] + offset)
        wrapped = {"azimuth": wrap360, "longitude": wrap180}.get(quantity, floats)(total)
        return wrapped.tolist()

    letters = pointings.face_letters
    rows = [group.tolist() for group in solved.rows]
    # A pair in one plane turns the face by plunging, so it goes by its first star.
    faces = np.array([letters[group[0]] if len(group) < 3 else "" for group in rows])
    sets = np.array([pointings.row[group[0]].set for group in rows])
    if solved.weights is None:
        mean, sigma = by_faces(offsets, faces)
        if sigma is None and len(rows[0]) > 1:  # a pair has cancelled its face's errors already
            mean, sigma = by_faces(offsets, np.zeros(len(rows)))
    else:
        mean, sigma = float(np.average(offsets, weights=solved.weights)), None
    if solved.sigma is not None:
        sigma = solved.sigma * (SECONDS_PER_DEGREE if quantity == "clock" else 1)
    if solved.least_sigma > _NOTABLE and quantity != "clock":
        sigma = max(sigma or 0.0, solved.least_sigma)
    numbers = np.unique(sets, return_inverse=True)[1]
    in_sets = sorted(members(numbers), key=lambda group: group[0])
    return Determinations(
        quantity,
        mark,
        solved,
        tuple(with_origin(offsets)),
        tuple(((offsets - mean) / unit).tolist()),
        tuple(sets.tolist()),
        tuple(faces.tolist()),
        tuple(tuple(pointings.row[k].line for k in group) for group in rows),
        {
            str(sets[group[0]]): with_origin(by_faces(offsets[group], faces[group])[0])
            for group in in_sets
            if sets[group[0]]
        },
        {face: with_origin(offsets[faces == face].mean()) for face in "LR" if face in faces},
        with_origin(mean),
        None if sigma is None else float(np.hypot(sigma / unit, mark_sigma_arcsec)),
    )


def by_faces(values: Floats, faces: NDArray[Any]) -> tuple[float, float | None]:
    """The mean of the faces' means, and its standard error; None if no face was repeated.

    With s² the variance pooled within f faces of nᵢ values each, σ = s √(Σ 1/nᵢ) / f.
    """
    groups = [values[faces == face] for face in set(faces.tolist())]
    if len(groups) == len(values):
        return float(values.mean()), None
    squares = sum(((group - group.mean()) ** 2).sum() for group in groups)
    variance = squares / (len(values) - len(groups)) * sum(1 / len(group) for group in groups)
    return float(np.mean([group.mean() for group in groups])), float(variance**0.5 / len(groups))


def mark_directions(session: Session, working: Working) -> dict[str, tuple[Floats, float]]:
    """Each mark's directions in degrees, and the standard error of their mean in arcseconds.

    The array has a row for each set-up, NaN where the mark was not read. Columns 1 and -1 are faces
    left and right, and column 0 is their mean.
    """
    pointings = session.pointings
    if not session.marks:
        return {CIRCLE: (np.zeros((1, 3)), 0.0)} if len(session.setups) == 1 else {}
    by_mark = {}
    for number, name in enumerate(session.marks):
        directions, variances = np.full((len(session.setups), 3), np.nan), []
        for rows in members(
            np.where(working.used & (pointings.mark == number), pointings.setup, -1)
        ):
            centre = mean_angle(working.direction[rows])
            offsets = wrap180(working.direction[rows] - centre)
            signs = pointings.error_sign[rows]
            mean, sigma = by_faces(offsets, signs)
            directions[pointings.setup[rows[0]]] = centre + mean
            for face in set(signs.tolist()) - {0}:
                directions[pointings.setup[rows[0]], int(face)] = (
                    centre + offsets[signs == face].mean()
                )
            variances.append((sigma or 0.0) ** 2)
        by_mark[name] = directions, float(np.sqrt(sum(variances))) / max(len(variances), 1) / ARCSEC
    return by_mark
