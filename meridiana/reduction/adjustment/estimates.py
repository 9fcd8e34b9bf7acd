"""The adjusted unknowns, as the results that a surveyor asks for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.messages import N_, InputError, _
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.adjustment.uncertainty import Uncertainty, student
from meridiana.reduction.observations.pointings import Unknown
from meridiana.reduction.observations.timing import clock_second
from meridiana.reduction.results import ClockEstimate, Estimate, Results, Share
from meridiana.sphere.angles import ARCSEC, wrap180, wrap360
from meridiana.sphere.instrument import vertical_sense
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNDETERMINED_ARCSEC

_USEFUL_AZIMUTH = 50  # the greatest dilution of precision of an azimuth that is given unasked
_NO_DIRECTION_ARCSEC = 10 / ARCSEC  # a standard error of 10° is too wide to be worth printing
_NOTABLE = 3.0  # total standard errors: a smaller change is covered by the stated uncertainty


@dataclass(frozen=True)
class Wanted:
    """A result, with the unknown that gives it. Changes are in arcseconds; a clock's in seconds."""

    unknown: Unknown
    estimate: Estimate

    def is_in(self, fit: Fit) -> bool:
        """Whether another solution of the same books has this unknown too."""
        kind, which = self.unknown
        return which < len(fit.state.values[kind]) and bool(
            fit.normals.active[fit.state.column(kind, which)]
        )

    def change(self, before: State, after: State) -> float:
        """The result in `after` less that in `before`: arcseconds, or seconds for the clock."""
        change = after.value(self.unknown) - before.value(self.unknown)
        return change if self.unknown[0] == "clock" else float(wrap180(change * ARCSEC)) / ARCSEC

    def moved(self, change: float) -> float:
        """The result with that change: degrees, or seconds."""
        if self.unknown[0] == "clock":
            return self.estimate.degrees + change
        wrap = wrap360 if self.unknown[0] in ("mark", "orientation") else wrap180
        return float(wrap(self.estimate.degrees + change * ARCSEC))

    def notable_arcsec(self, change: float) -> float:
        """The size of a change in arcseconds, if it exceeds three total standard errors; else 0."""
        if abs(change) <= _NOTABLE * (self.estimate.total_sigma_arcsec or 0):
            return 0.0
        return float(abs(change) * (ARCSEC_PER_SECOND if self.unknown[0] == "clock" else 1))


@dataclass(frozen=True)
class Solution(Uncertainty):
    """The results of an adjustment. `solved` says which of position and clocks are results."""

    solved: frozenset[Unknown]

    @cached_property
    def wanted(self) -> dict[str, Wanted]:
        """The results, keyed by latitude, longitude, clock and azimuth:NAME.

        Raises InputError if there are none, or if an azimuth was asked for and is not determined.
        """
        session, station = self.fit.session, self.fit.state.station
        wanted = {
            unknown[0]: self._wanted(unknown, degrees)
            for unknown, degrees in ((LATITUDE, station.latitude), (LONGITUDE, station.longitude))
            if unknown in self.solved
        }
        if "clock" in session.solve:
            wanted["clock"] = Wanted(("clock", 0), self.clock(0))
        azimuths = self._directions("mark", list(session.marks))
        asked = "azimuth" in session.solve
        if not azimuths and (asked or not wanted):
            azimuths = self._directions("orientation", self._setup_names)
        if asked and not azimuths:
            message = _(
                "the pointings do not determine an azimuth: it needs horizontal readings of a "
                "star, with its time or away from the meridian"
            )
            raise InputError(message).at(session.place(session.pointings.in_sky))
        if not (wanted or azimuths):
            message = _(
                "the pointings determine nothing by themselves: say what to find with `solve`"
            )
            raise InputError(message).at(session.files)
        return wanted | {f"azimuth:{name}": azimuth for name, azimuth in azimuths.items()}

    def results(self, spread: Mapping[str, float]) -> tuple[Results, dict[str, Estimate]]:
        """The results, and the orientation of each set-up.

        `spread` is how far rival explanations move each result, which widens its total error.
        """
        estimates = {
            name: widened(result.estimate, spread.get(name, 0.0))
            for name, result in self.wanted.items()
        }
        azimuths, orientations = (
            {
                name.removeprefix("azimuth:"): estimates[name]
                for name, result in self.wanted.items()
                if result.unknown[0] == kind
            }
            for kind in ("mark", "orientation")
        )
        others = self._directions("orientation", self._setup_names) if not orientations else {}
        clock = estimates.get("clock")
        return Results(
            estimates.get("latitude"),
            estimates.get("longitude"),
            azimuths,
            ClockEstimate(*vars(clock).values()) if clock else None,
        ), orientations or {name: result.estimate for name, result in others.items()}

    def clock(self, book: int) -> Estimate:
        """That book's clock correction, stated part included, in seconds of its own clock."""
        fit = self.fit
        second = clock_second(fit.session.books[book])
        seconds = fit.state.value(("clock", book)) / second + stated_correction_s(fit, book)
        return self.estimate(seconds, {fit.state.column("clock", book): 1 / second})

    def _wanted(self, unknown: Unknown, degrees: float) -> Wanted:
        return Wanted(unknown, self.estimate(degrees, {self.fit.state.column(*unknown): 1}))

    def _directions(self, kind: str, names: list[str]) -> dict[str, Wanted]:
        """The azimuths of marks or set-ups that the geometry determines, whatever the scatter."""
        session, state = self.fit.session, self.fit.state
        if "azimuth" in session.solve or not (session.solve or self.solved):
            limit = UNDETERMINED_ARCSEC
        else:
            limit = _USEFUL_AZIMUTH * max(session.accuracies_arcsec) * (not session.solve)
        limit *= max(
            1.0,
            *session.components,
            session.pointings.angle_sigma_arcsec.max() / max(session.accuracies_arcsec),
        )
        if limit and session.free - self.solved:  # a mistake freed a prior: show even a poor one
            limit = max(limit, _NO_DIRECTION_ARCSEC)
        degrees = wrap360(state.degrees(kind)).tolist()
        directions = {
            name: self._wanted((kind, k), degrees[k])
            for k, name in enumerate(names)
            if limit and self.fit.solves(kind, k)
        }
        return {
            name: result
            for name, result in directions.items()
            if (result.estimate.sigma_arcsec or 0) <= limit
        }

    @property
    def _setup_names(self) -> list[str]:
        parts = [
            (book_name(self.fit, setup.book), setup.label, "transit" * setup.meridian)
            for setup in self.fit.session.setups
        ]
        return [" ".join(filter(None, part)) or "circle" for part in parts]


def widened(estimate: Estimate, spread: float, source: str = N_("rival explanations")) -> Estimate:
    """The estimate with `spread` added in quadrature to its total, and listed in its budget."""
    if not spread:
        return estimate
    budget = sorted((*estimate.budget, Share(source, spread)), key=lambda share: -share.sigma)
    return replace(
        estimate,
        total_sigma_arcsec=hypot(estimate.total_sigma_arcsec or 0, spread),
        total_interval_arcsec=hypot(estimate.total_interval_arcsec or 0, student(np.inf) * spread),
        budget=tuple(budget),
    )


def book_name(fit: Fit, book: int) -> str:
    """The book's file, to tell it from the others; empty if there is only one."""
    return fit.session.books[book].file if len(fit.session.books) > 1 else ""


def stated_correction_s(fit: Fit, book: int) -> float:
    """The mean of the clock corrections that a book states for its stars, in seconds."""
    pointings = fit.session.pointings
    return float(pointings.clock_correction_s[(pointings.book == book) & pointings.in_sky].mean())


def as_read(book: Book, zenith_distance: float) -> float:
    """A change of zenith distance in face left, as the book's circle or sextant shows it."""
    if book.horizon:
        return -zenith_distance * (2 if book.horizon == "artificial" else 1)
    return zenith_distance * vertical_sense(book.vertical)
