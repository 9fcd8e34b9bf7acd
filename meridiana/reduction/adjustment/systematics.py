"""The systematic effects: what the pointings say of each, and what each does to the results."""

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.adjustment.estimates import (
    Solution,
    as_read,
    book_name,
    stated_correction_s,
)
from meridiana.reduction.model.state import LATITUDE
from meridiana.reduction.observations.timing import clock_second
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


def nuisances(solution: Solution) -> tuple[Nuisance, ...]:
    """The errors of clock, instrument and refraction that the pointings determine.

    The index error includes the book's stated one, and has the sign that the key `index error`
    takes.
    """
    listed = []
    for number, book in enumerate(solution.fit.session.books):
        for kind in _PER_BOOK:
            fit = solution.fit if solution.fit.solves(kind, number) else solution.full.fit
            k, value = fit.state.column(kind, number), fit.state.value((kind, number))
            variance = float(fit.covariance[k, k])
            is_result = (
                kind == "clock" and "clock" in fit.session.solve and len(fit.session.books) == 1
            )
            if (
                is_result
                or (kind == "rate" and not fit.solves(kind, number))
                or variance > _INFORMED * fit.priors.sigma[k] ** 2
            ):
                continue
            sigma = variance**0.5
            if kind == "index":
                value = as_read(book, value) + book.index_error_arcsec
                sigma = abs(as_read(book, sigma))
            elif kind == "clock":
                value = value / clock_second(book) + stated_correction_s(fit, number)
            name, unit = _PRIORS[kind]
            listed.append(Nuisance(name, book_name(fit, number), value, sigma, unit))
    return tuple(listed)


def sensitivities(solution: Solution) -> tuple[tuple[Influence, ...], tuple[Influence, ...]]:
    """The sensitivities of the results: to the priors, and to the systematic effects.

    The first are for a prior stated too great by one unit, the second for one unit of the effect.
    """
    fit, state = solution.fit, solution.fit.state
    by_result = {
        name: wanted.fit.sensitivities[state.column(*wanted.unknown)]
        for name, wanted in solution.wanted.items()
        if wanted.unknown[0] != "orientation"
    }

    def listed(kinds: dict[str, tuple[str, str]], sign: int) -> tuple[Influence, ...]:
        return tuple(
            Influence(
                name,
                unit,
                {key: sign * float(row[columns].sum()) for key, row in by_result.items()},
            )
            for kind, (name, unit) in kinds.items()
            if fit.priors.weight[columns := state.columns(kind)].any()
            and (sign < 0 or fit.normals.observed[columns].any())
        )

    return listed(_PRIORS, 1), listed(_SYSTEMATIC_EFFECTS, -1)


def ellipse(solution: Solution, spread: Spread) -> Ellipse | None:
    """The ellipse of the position's total error; None unless both coordinates are results.

    The covariance of north and east comes from the variance of their sum.
    """
    if not {"latitude", "longitude"} <= solution.wanted.keys():
        return None
    source = solution.source(LATITUDE)
    state = source.fit.state
    north, east = state.column("latitude"), state.column("longitude")
    cos_latitude = float(cos(state.station.latitude))
    sums: list[dict[int, float]] = [
        {north: 1.0},
        {east: cos_latitude},
        {north: 1.0, east: cos_latitude},
    ]
    estimates = [source.estimate(0, weights) for weights in sums]
    north_variance, east_variance, sum_variance = (
        floats([estimate.total_sigma_arcsec or 0 for estimate in estimates]) ** 2
    )
    covariance = (sum_variance - north_variance - east_variance) / 2
    north_variance += spread.of("latitude") ** 2
    east_variance += (spread.of("longitude") * cos_latitude) ** 2
    eigenvalues, axes = np.linalg.eigh(
        floats([[north_variance, covariance], [covariance, east_variance]])
    )
    minor, major = np.sqrt(np.abs(eigenvalues)).tolist()
    # With few degrees of freedom it widens as the coordinates' own intervals do.
    widest = max((e.total_interval_arcsec or 0) / (e.total_sigma_arcsec or 1) for e in estimates)
    factor = chi_square_limit(2, 0.05) ** 0.5 * widest / student(KNOWN)
    return Ellipse(major, minor, float(atan2(axes[1, 1], axes[0, 1]) % 180), factor)
