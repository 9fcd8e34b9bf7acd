"""The adjusted unknowns, as the results that a surveyor asks for."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot

from meridiana.fieldbook.book import Book
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import effects
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.adjustment.components import weigh
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.adjustment.uncertainty import Uncertainty
from meridiana.reduction.model.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.reduction.observations.timing import clock_second
from meridiana.reduction.results import ClockEstimate, Estimate, Results, Share, Spread, Verdict
from meridiana.sphere.angles import ARCSEC, wrap180, wrap360
from meridiana.sphere.instrument import vertical_sense
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, UNDETERMINED_ARCSEC
from meridiana.sphere.significance import KNOWN, student


@dataclass(frozen=True)
class Wanted:
    """A result, with the unknown and the fit that give it."""

    unknown: Unknown
    estimate: Estimate
    fit: Fit

    @property
    def column(self) -> int:
        """The column of its unknown."""
        return self.fit.state.column(*self.unknown)

    @property
    def total(self) -> float:
        """Its total standard error: arcseconds, or seconds for the clock."""
        return self.estimate.total_sigma_arcsec or 0.0

    @property
    def arcsec_per_unit(self) -> float:
        """What makes its errors comparable with the others': a second of the clock is 15″."""
        return ARCSEC_PER_SECOND if self.unknown[0] == "clock" else 1.0

    def less(self, other: "Wanted") -> float:
        """This result less another's: arcseconds, or seconds for the clock."""
        change = self.estimate.degrees - other.estimate.degrees
        return change if self.unknown[0] == "clock" else float(wrap180(change)) / ARCSEC


@dataclass(frozen=True)
class Solution(Uncertainty):
    """The answer of an adjustment. `solved` says which of position and clocks are its results."""

    solved: frozenset[Unknown]
    full: Uncertainty
    """The fit that estimates every systematic effect, and so tells what the readings say of it."""
    checks: frozenset[Unknown] = frozenset()
    """Coordinates that `full` gives as a check of the stated position. No azimuth rests on them."""

    @classmethod
    def of(cls, session: Session, state: State, solved: frozenset[Unknown]) -> "Solution":
        """The answer of a screened session, from a state near it."""
        session = replace(session, considered=frozenset(["drift"]))
        unasked = frozenset[Unknown]()
        if not (session.solve or solved):
            unasked = Geometry(session, state).possible()
        weighing = weigh(replace(session, free=session.free | unasked), state)
        full = Uncertainty(weighing)
        whole = cls(weighing, solved | unasked, full)
        if unasked and not any(name.startswith("azimuth") for name in whole.wanted):
            session, solved, unasked = weighing.fit.session, unasked, frozenset()
        results = [each.column for each in whole.wanted.values() if each.unknown not in unasked]
        session = effects.chosen(weighing.fit, session, results)
        if weighing.close_scale:
            full = Uncertainty(weighing.refitted(weighing.fit.session))
        if effects.is_plain(session):  # its own residuals give its scatter, as they do by hand
            weighing = weigh(session, weighing.fit.state)
            session = weighing.fit.session
        return cls(weighing.refitted(session), solved, full, unasked)

    @cached_property
    def wanted(self) -> dict[str, Wanted]:
        """The results, keyed by latitude, longitude, clock and azimuth:NAME.

        Raises InputError if there are none, or if an azimuth was asked for and is not determined.
        """
        session, wanted = self.fit.session, {}
        for unknown in sorted((self.solved | self.checks) & {LATITUDE, LONGITUDE}):
            source, name = self.source(unknown), unknown[0]
            wanted[name] = _wanted(source, unknown, getattr(source.fit.state.station, name))
        if "clock" in session.solve:
            seconds, second = clock_correction_s(self.fit, 0), clock_second(session.books[0])
            estimate = self.estimate(seconds, {self.fit.state.column("clock"): 1 / second})
            wanted["clock"] = Wanted(("clock", 0), estimate, self.fit)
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

    @property
    def tested(self) -> Fit:
        """The fit whose residuals test the readings, being free of what the priors allow for."""
        return self.fit if effects.is_plain(self.fit.session) else self.full.fit

    def source(self, unknown: Unknown) -> Uncertainty:
        """The fit that gives that unknown."""
        return self.full if unknown in self.checks else self

    def results(
        self, spread: Spread, verdicts: Mapping[str, Verdict]
    ) -> tuple[Results, dict[str, Estimate]]:
        """The results with their verdicts, and the orientation of each set-up."""
        estimates, by_kind = {}, defaultdict[str, dict[str, Estimate]](dict)
        for name, result in self.wanted.items():
            estimate = widened(result.estimate, spread.of(name), spread.source)
            estimates[name] = replace(estimate, verdict=verdicts[name])
            by_kind[result.unknown[0]][name.removeprefix("azimuth:")] = estimates[name]
        if not (orientations := by_kind["orientation"]):
            others = self._directions("orientation", self._setup_names)
            orientations = {name: result.estimate for name, result in others.items()}
        clock = ClockEstimate(*vars(estimates["clock"]).values()) if "clock" in estimates else None
        position = estimates.get("latitude"), estimates.get("longitude")
        return Results(*position, by_kind["mark"], clock), orientations

    def _directions(self, kind: str, names: list[str]) -> dict[str, Wanted]:
        """The azimuths of marks or set-ups that the geometry determines, whatever the scatter."""
        session, degrees = self.fit.session, wrap360(self.fit.state.degrees(kind)).tolist()
        if session.solve and "azimuth" not in session.solve:
            return {}
        limit = UNDETERMINED_ARCSEC
        if self.solved and not session.solve:
            limit = effects.USEFUL * max(session.accuracies_arcsec)
        limit *= max(1.0, *session.components)
        solved = (k for k in range(len(names)) if self.fit.solves(kind, k))
        results = {names[k]: _wanted(self, (kind, k), degrees[k]) for k in solved}
        return {name: w for name, w in results.items() if (w.estimate.sigma_arcsec or 0) <= limit}

    @property
    def _setup_names(self) -> list[str]:
        parts = [
            (book_name(self.fit, setup.book), setup.label, "transit" if setup.meridian else "")
            for setup in self.fit.session.setups
        ]
        return [" ".join(filter(None, part)) or "circle" for part in parts]


def _wanted(source: Uncertainty, unknown: Unknown, degrees: float) -> Wanted:
    estimate = source.estimate(degrees, {source.fit.state.column(*unknown): 1})
    return Wanted(unknown, estimate, source.fit)


def clock_correction_s(fit: Fit, book: int) -> float:
    """That book's clock correction, stated part included, in seconds of its own clock."""
    second = clock_second(fit.session.books[book])
    return fit.state.value(("clock", book)) / second + stated_correction_s(fit, book)


def widened(estimate: Estimate, spread: float, source: str) -> Estimate:
    """The estimate with `spread` added in quadrature to its total, and listed in its budget."""
    if not spread:
        return estimate
    budget = sorted((*estimate.budget, Share(source, spread)), key=lambda share: -share.sigma)
    return replace(
        estimate,
        total_sigma_arcsec=hypot(estimate.total_sigma_arcsec or 0, spread),
        total_interval_arcsec=hypot(estimate.total_interval_arcsec or 0, student(KNOWN) * spread),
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
