"""The adjusted unknowns, as the results that a surveyor asks for."""

import numpy as np

from meridiana.messages import N_, InputError, _
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.adjustment.state import PER_BOOK
from meridiana.reduction.adjustment.uncertainty import Uncertainty, response, tilts, timing_error
from meridiana.reduction.observations.timing import clock_second
from meridiana.reduction.results import (
    Answers,
    ClockEstimate,
    Ellipse,
    Estimate,
    Influence,
    Nuisance,
)
from meridiana.sphere.angles import Floats, atan2, cos, floats, wrap360
from meridiana.sphere.instrument import vertical_sense
from meridiana.sphere.pointing import UNDETERMINED_ARCSEC

_USEFUL_AZIMUTH = 50  # times the angle accuracy, for an azimuth that nobody asked for
_ERRORS = {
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


def estimate(found: Uncertainty, degrees: float, weights: dict[int, float]) -> Estimate:
    sigma = found.sigma(weights)
    return Estimate(degrees, sigma, sigma * found.interval_factor)


def answers(found: Uncertainty, accuracy_arcsec: float) -> tuple[Answers, dict[str, Estimate]]:
    """The answers, and the circle's orientations. `accuracy_arcsec` is that of the books."""
    fit = found.fit
    state, session, station = fit.state, fit.session, fit.state.station
    asked = "azimuth" in session.solve
    limit = (
        UNDETERMINED_ARCSEC if asked else _USEFUL_AZIMUTH * accuracy_arcsec * (not session.solve)
    )

    def coordinate(kind: str, degrees: float) -> Estimate | None:
        return estimate(found, degrees, {state.column(kind): 1}) if fit.solves(kind) else None

    def directions(kind: str, names: list[str]) -> dict[str, Estimate]:
        values = wrap360(state.degrees(kind)).tolist()
        solved = [k for k in range(len(names)) if fit.solves(kind, k)]
        every = {names[k]: estimate(found, values[k], {state.column(kind, k): 1}) for k in solved}
        return {name: e for name, e in every.items() if (e.sigma_arcsec or 0) <= limit}

    result = Answers(
        coordinate("latitude", station.latitude),
        coordinate("longitude", station.longitude),
        directions("mark", list(session.marks)),
        _clock(found, 0) if "clock" in session.solve else None,
    )
    orientations = directions("orientation", setup_names(fit))
    if asked and not (result.azimuths or orientations):
        message = _(
            "the pointings do not determine an azimuth: it needs horizontal readings of a star, "
            "with its time or away from the meridian"
        )
        raise InputError(message).at(session.place(session.pointings.in_sky))
    if result == Answers() and not orientations:
        message = _("the pointings determine nothing by themselves: say what to find with `solve`")
        raise InputError(message).at(session.files)
    return result, orientations


def setup_names(fit: Fit) -> list[str]:
    session = fit.session
    parts = [
        (_book_name(fit, setup.book), setup.label, "transit" * setup.meridian)
        for setup in session.setups
    ]
    return [" ".join(filter(None, part)) or "circle" for part in parts]


def _book_name(fit: Fit, book: int) -> str:
    return fit.session.books[book].file if len(fit.session.books) > 1 else ""


def stated_correction_s(fit: Fit, book: int) -> float:
    p = fit.session.pointings
    return float(p.clock_correction_s[(p.book == book) & p.in_sky].mean())


def _clock(found: Uncertainty, book: int) -> ClockEstimate:
    fit = found.fit
    second = clock_second(fit.session.books[book])
    seconds = float(fit.state.values["clock"][book]) / second + stated_correction_s(fit, book)
    sigma = found.sigma({fit.state.column("clock", book): 1 / second})
    return ClockEstimate(seconds, sigma, sigma * found.interval_factor)


def nuisances(found: Uncertainty) -> tuple[Nuisance, ...]:
    """The index error is told as the book's key is: what the circle reads too much."""
    fit, listed = found.fit, []
    for number, book in enumerate(fit.session.books):
        for kind in (kind for kind in PER_BOOK if fit.solves(kind, number)):
            value = float(fit.state.values[kind][number])
            if kind == "index":
                value = value * vertical_sense(book.vertical) + (book.index_error_arcsec or 0.0)
            elif kind == "clock":
                if "clock" in fit.session.solve and len(fit.session.books) == 1:
                    continue
                value = _clock(found, number).seconds
            sigma = found.sigma({fit.state.column(kind, number): 1})
            name, unit = _ERRORS[kind]
            listed.append(Nuisance(name, _book_name(fit, number), value, sigma, unit))
    return tuple(listed)


def influences(fit: Fit, result: Answers) -> tuple[tuple[Influence, ...], tuple[Influence, ...]]:
    """Of each value that was held too great by a unit; and of what the scatter cannot reveal."""
    state, p = fit.state, fit.session.pointings
    columns = {
        **{
            kind: state.column(kind)
            for kind in ("latitude", "longitude", "clock")
            if getattr(result, kind)
        },
        **{
            f"azimuth:{m}": state.column("mark", fit.session.marks.index(m))
            for m in result.azimuths
        },
    }

    def effects(change: Floats) -> dict[str, float]:
        return {name: float(change[fit.solved.index(k)]) for name, k in columns.items()}

    held = []
    for kind, (name, unit) in _ERRORS.items():
        own = [
            state.column(kind, k) for k in range(len(state.values[kind])) if not fit.solves(kind, k)
        ]
        if kind == "orientation":
            own = [k for k in own if np.any(~p.free[p.setup == k - state.column(kind), 0])]
        column = fit.equations.design[:, own].sum(axis=1)
        if np.abs(column).max() > 1e-9:
            held.append(Influence(name, unit, effects(-fit.gain @ column)))
    north, east = tilts(fit)
    unseen = (
        Influence(N_("levelling, north-south"), "″", effects(response(fit, north))),
        Influence(N_("levelling, east-west"), "″", effects(response(fit, east))),
        Influence(N_("personal equation"), "s", effects(-response(fit, timing_error(fit)))),
    )
    return tuple(held), unseen


def ellipse(found: Uncertainty) -> Ellipse | None:
    fit = found.fit
    if not (fit.solves("latitude") and fit.solves("longitude")):
        return None
    both = [fit.solved.index(fit.state.column(kind)) for kind in ("latitude", "longitude")]
    shrink = floats([1.0, float(cos(fit.state.station.latitude))])
    sizes, axes = np.linalg.eigh(found.covariance[np.ix_(both, both)] * np.outer(shrink, shrink))
    minor, major = np.sqrt(np.abs(sizes)).tolist()
    return Ellipse(major, minor, float(atan2(axes[1, 1], axes[0, 1]) % 180), found.ellipse_factor)
