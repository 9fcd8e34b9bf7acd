"""The systematic effects: what the pointings say of each, and what each does to the results."""

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.adjustment.estimates import Solution, as_read, book_name
from meridiana.reduction.results import Ellipse, Influence, Nuisance
from meridiana.sphere.angles import atan2, cos, floats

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
_UNSEEN = {
    "tilt north": (N_("levelling, north-south"), "″"),
    "tilt east": (N_("levelling, east-west"), "″"),
    "personal": (N_("personal equation"), "s"),
}
_PER_BOOK = ("clock", "rate", "index", "collimation", "trunnion", "refraction")
_INFORMED = 0.5  # of a prior's variance: what is left of it once the pointings have had a real say


def nuisances(solution: Solution) -> tuple[Nuisance, ...]:
    """Those that the pointings give better than their priors. The index error is as the key's."""
    fit, listed = solution.fit, []
    for number, book in enumerate(fit.session.books):
        for kind in _PER_BOOK:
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
                value = as_read(book, value) + (book.index_error_arcsec or 0.0)
                sigma = abs(as_read(book, sigma))
            elif kind == "clock":
                value = solution.clock(number).degrees
            name, unit = _PRIORS[kind]
            listed.append(Nuisance(name, book_name(fit, number), value, sigma, unit))
    return tuple(listed)


def sensitivities(solution: Solution) -> tuple[tuple[Influence, ...], tuple[Influence, ...]]:
    """To each prior stated too great by a unit; and to a unit of what no scatter can reveal."""
    fit, state = solution.fit, solution.fit.state
    moves = {
        name: solution.sensitivities(state.column(*wanted.unknown))
        for name, wanted in solution.wanted.items()
        if wanted.unknown[0] != "orientation"
    }

    def influences(kinds: dict[str, tuple[str, str]], sign: int) -> tuple[Influence, ...]:
        return tuple(
            Influence(
                name, unit, {key: sign * float(move[own].sum()) for key, move in moves.items()}
            )
            for kind, (name, unit) in kinds.items()
            if fit.priors.weight[own := state.columns(kind)].any()
            and (sign < 0 or fit.normals.observed[own].any())
        )

    return influences(_PRIORS, 1), influences(_UNSEEN, -1)


def ellipse(solution: Solution) -> Ellipse | None:
    """From the pointings, the stars' places and UT1, as `sigma_arcsec` is."""
    if not {"latitude", "longitude"} <= solution.wanted.keys():
        return None
    state = solution.fit.state
    north, east = state.column("latitude"), state.column("longitude")
    shrink = float(cos(state.station.latitude))
    sums: list[dict[int, float]] = [{north: 1.0}, {east: shrink}, {north: 1.0, east: shrink}]
    first, second, both = floats([solution.estimate(0, s).sigma_arcsec or 0 for s in sums]) ** 2
    product = (both - first - second) / 2
    sizes, axes = np.linalg.eigh(floats([[first, product], [product, second]]))
    minor, major = np.sqrt(np.abs(sizes)).tolist()
    # Fisher's F for 95 % has a closed form where the numerator has two degrees of freedom.
    freedom = max(solution.statistics.freedom, 1) if solution.weighing.basis == "scatter" else 1e6
    factor = float(np.sqrt(freedom * (0.05 ** (-2 / freedom) - 1)))
    return Ellipse(major, minor, float(atan2(axes[1, 1], axes[0, 1]) % 180), factor)
