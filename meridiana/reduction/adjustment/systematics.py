"""The systematic effects: what the pointings say of each, and what each does to the results."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.adjustment.estimates import (
    Solution,
    as_read,
    book_name,
    clock_correction_s,
)
from meridiana.reduction.model.state import LATITUDE
from meridiana.reduction.results import Ellipse, Influence, Nuisance, Spread
from meridiana.sphere.angles import atan2, cos, floats
from meridiana.sphere.significance import KNOWN, chi_square_limit, student

_PRIORS = {
    "latitude": (N_("latitude"), "″"),
    "longitude": (N_("longitude"), "″"),
    "clock": (N_("clock correction"), "s"),
    "rate": (N_("clock rate"), "s/h"),
    "orientation": (N_("orientation"), "″"),
    "index": (N_("index error"), "″"),
    "collimation": (N_("collimation"), "″"),
    "trunnion": (N_("trunnion tilt"), "″"),
    "refraction": (N_("refraction scale"), "%"),
}
# No scatter of the pointings reveals these.
_SYSTEMATIC_EFFECTS = {
    "tilt north": (N_("levelling, north-south"), "″"),
    "tilt east": (N_("levelling, east-west"), "″"),
    "personal": (N_("personal equation"), "s"),
}
_PER_BOOK = ("clock", "rate", "index", "collimation", "trunnion", "refraction")

# An unknown is reported when its variance is at most this share of its prior's: the pointings then
# weigh at least as much as the prior.
_INFORMED = 0.5


def nuisances(solution: Solution) -> Iterator[Nuisance]:
    """The errors of clock, instrument and refraction that the pointings determine.

    The index error includes the book's stated one, with the sign that the key `index error` takes.
    """
    session = solution.fit.session
    told = {"clock"} if "clock" in session.solve and len(session.books) == 1 else set()
    for (number, book), kind in product(enumerate(session.books), _PER_BOOK):
        fit = solution.fit if solution.fit.solves(kind, number) else solution.full.fit
        k, value = fit.state.column(kind, number), fit.state.value((kind, number))
        sigma = float(fit.covariance[k, k]) ** 0.5
        is_informed = sigma**2 <= _INFORMED * fit.priors.sigma[k] ** 2
        if kind == "index":
            value, sigma = as_read(book, value) + book.index_error_arcsec, abs(as_read(book, sigma))
        elif kind == "clock":
            value = clock_correction_s(fit, number)
        if is_informed and kind not in told and (kind != "rate" or fit.solves(kind, number)):
            yield Nuisance(_PRIORS[kind][0], book_name(fit, number), value, sigma, _PRIORS[kind][1])


def sensitivities(solution: Solution) -> tuple[tuple[Influence, ...], tuple[Influence, ...]]:
    """The sensitivities of the results: to the priors, and to the systematic effects.

    The first are for a prior stated too great by one unit, the second for one unit of the effect.
    """
    fit, state = solution.fit, solution.fit.state
    by_result = {
        name: wanted.fit.sensitivities[wanted.column]
        for name, wanted in solution.wanted.items()
        if wanted.unknown[0] != "orientation"
    }

    def listed(kinds: dict[str, tuple[str, str]], sign: int) -> Iterator[Influence]:
        for kind, (name, unit) in kinds.items():
            own = state.columns(kind)
            if fit.priors.weight[own].any() and (sign < 0 or fit.observed[own].any()):
                effects = {key: sign * float(row[own].sum()) for key, row in by_result.items()}
                yield Influence(name, unit, effects)

    return tuple(listed(_PRIORS, 1)), tuple(listed(_SYSTEMATIC_EFFECTS, -1))


def ellipse(solution: Solution, spread: Spread) -> Ellipse | None:
    """The ellipse of the position's total error; None unless both coordinates are results.

    The covariance of north and east comes from the variance of their sum.
    """
    if not {"latitude", "longitude"} <= solution.wanted.keys():
        return None
    source = solution.source(LATITUDE)
    state = source.fit.state
    scale = float(cos(state.station.latitude))
    to_north, to_east = {state.column("latitude"): 1.0}, {state.column("longitude"): scale}
    estimates = [source.estimate(0, weights) for weights in (to_north, to_east, to_north | to_east)]
    north, east, both = floats([estimate.total_sigma_arcsec or 0 for estimate in estimates]) ** 2
    covariance = np.diag([north, east]) + (both - north - east) / 2 * (1 - np.eye(2))
    covariance += np.diag([spread.of("latitude"), spread.of("longitude") * scale]) ** 2
    eigenvalues, axes = np.linalg.eigh(covariance)
    minor, major = np.sqrt(np.abs(eigenvalues)).tolist()
    # With few degrees of freedom it widens as the coordinates' own intervals do.
    widest = max((e.total_interval_arcsec or 0) / (e.total_sigma_arcsec or 1) for e in estimates)
    factor = chi_square_limit(2, 0.05) ** 0.5 * widest / student(KNOWN)
    return Ellipse(major, minor, float(atan2(axes[1, 1], axes[0, 1]) % 180), factor)
