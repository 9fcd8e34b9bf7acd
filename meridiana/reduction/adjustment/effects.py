"""Which systematic effects the answer estimates, and which it only considers.

A considered effect stays at its stated value, so it cannot move the answer. Its prior reaches the
total through the answer's sensitivity to it (the consider covariance of orbit determination).
"""

from dataclasses import replace

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.adjustment.normals import DAMPING
from meridiana.reduction.model.prediction import sigmas
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import STAR_ERRORS
from meridiana.reduction.observations.pointings import Components, Session, Unknown
from meridiana.sphere.angles import Floats, floats, sin
from meridiana.sphere.priors import WORTH_IT

EFFECTS = {
    N_("star places"): STAR_ERRORS,
    N_("refraction"): ("refraction",),
    N_("trunnion tilt"): ("trunnion",),
    N_("collimation"): ("collimation",),
    N_("index error"): ("index",),
    N_("levelling"): ("tilt north", "tilt east"),
    N_("personal equation"): ("personal",),
    "UT1": ("ut1",),
    N_("clock"): ("clock", "rate"),
    N_("position"): ("latitude", "longitude"),
}
"""The kinds of unknown in each effect. The first are the first to be left to their priors."""

FACE_ERRORS = ("index error", "collimation", "trunnion tilt")
"""The effects that change their sign with the face."""

USEFUL = 50
"""The most times a pointing's error that an angle is worth finding to, as an azimuth is from a star
1° off the zenith."""


def is_plain(session: Session) -> bool:
    """Whether one book has one circle on one body, which is reduced to the mean of its shots."""
    pointings = session.pointings
    sky = pointings.in_sky & ~pointings.rejected
    return _one_target(session) and not pointings.read[sky].any(axis=0).all()


def chosen(full: Fit, session: Session, results: list[int]) -> Session:
    """The session of the answer. `full` estimates every effect; `results` are the answer's columns.

    The errors that both faces show are always estimated. The others are considered, one after
    another, for as long as estimating them would not cut any result's total by a fifth.
    """
    session = replace(session, components=full.session.components)
    shown = _shown_by_faces(session)
    candidates = [kinds for kinds in EFFECTS.values() if (kinds[0], 0) not in shown]
    best = _totals(full, Priors.of(session), results)

    def is_enough(trial: Session) -> bool:
        return bool(np.all(WORTH_IT * _totals(full, Priors.of(trial), results) < best))

    # With one target the faces are simply averaged, unless that costs a coordinate its result.
    averaged = _with_faces_free(full, session, shown) if _one_target(session) else session
    if averaged is not session and (not session.free or is_enough(averaged)):
        session = averaged
        best = _totals(full, Priors.of(session), results)
    simplest = replace(session, considered=session.considered.union(*candidates))
    if is_plain(session):
        return _weighed_alike(full, simplest)
    if is_enough(simplest):
        return simplest
    for kinds in candidates:
        if is_enough(simpler := replace(session, considered=session.considered.union(kinds))):
            session = simpler
    return session


def _with_faces_free(full: Fit, session: Session, shown: set[Unknown]) -> Session:
    """The session with those errors free of their priors, if the readings tell them apart."""
    useful = USEFUL * max(session.accuracies_arcsec) * max(session.components)
    for unknown in sorted(shown):
        freed = replace(session, free=session.free | {unknown})
        if _totals(full, Priors.of(freed), [full.state.column(*unknown)]) < useful:
            session = freed
    return session


def _one_target(session: Session) -> bool:
    pointings = session.pointings
    targets = pointings.target[pointings.in_sky & ~pointings.rejected]
    return len(session.books) == 1 and bool(np.all(targets == targets[0]))


def _shown_by_faces(session: Session) -> set[Unknown]:
    """The errors of the instrument that readings in both faces show, in any of the books."""
    pointings, kept = session.pointings, ~session.pointings.rejected
    at_sky = pointings.in_both_faces(kept & pointings.in_sky & pointings.read[:, 0])
    at_marks = pointings.in_both_faces(kept & ~pointings.in_sky)
    shown = {
        "index": pointings.in_both_faces(kept & pointings.read[:, 1]),
        "collimation": at_sky or at_marks,
        "trunnion": at_sky and at_marks,  # the marks give the collimation, and the sky this
    }
    return {(kind, 0) for kind, is_shown in shown.items() if is_shown}


def _totals(full: Fit, priors: Priors, results: list[int]) -> Floats:
    """The results' total standard errors with other priors, from the normal matrix of `full`."""
    normal, held = full.of_pointings, priors.considered
    weight = np.where(np.isfinite(priors.sigma), priors.weight, DAMPING)
    estimated = (normal + np.diag(weight))[np.ix_(~held, ~held)]
    unit = np.eye(len(normal))[~held][:, results]
    rows = np.linalg.solve(estimated, unit).T
    shares = rows @ normal[np.ix_(~held, held)] * priors.sigma[held]
    shares[:, full.state.of_kinds(["drift"])[held]] = 0
    return floats(np.sqrt((rows * unit.T).sum(axis=1) + (shares**2).sum(axis=1)))


def _weighed_alike(full: Fit, session: Session) -> Session:
    """The session with one weight for every shot's direction, unless their own are worth it."""
    pointings, prediction = session.pointings, full.prediction
    shots = full.used & pointings.in_sky & pointings.read[:, 0]
    if not shots.any():
        return session
    # What visits share would weigh them unequally, so each set-up is taken as one.
    pointings = replace(pointings, visit=np.where(shots, pointings.setup, -1))
    angle, time = sigmas(pointings, prediction, Components())
    on_sky = np.hypot(angle[:, 0], prediction.path[:, 0] * time)
    variances = (on_sky / sin(prediction.zenith_distance))[shots] ** 2
    if np.mean(1 / variances) ** -0.5 <= WORTH_IT * variances.mean() ** 0.5:
        return session
    factor = pointings.error_factor.copy()
    factor[shots] *= np.sqrt(variances.mean() / variances)
    return replace(session, pointings=replace(pointings, error_factor=factor))
