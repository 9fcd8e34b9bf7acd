"""What is known of each unknown before the pointings: a value and its standard error."""

from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.fieldbook.book import Book
from meridiana.reduction.model.state import STAR_ERRORS, State
from meridiana.reduction.observations.pointings import Session
from meridiana.reduction.observations.timing import keeps_utc
from meridiana.reduction.observations.weather import weather_not_noted
from meridiana.sphere import priors as usual
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, wrap180
from meridiana.sphere.ellipsoid import parallel_scale

_SEXTANT_INDEX_ARCSEC = 120.0  # a sextant's index error is commonly a minute or two

# The azimuth of a transit instrument with no circle. Two stars can determine it, and then it need
# only be as good as a compass sets it. With one star it must be taken as nearly true.
_ROUGH_MERIDIAN_ARCSEC, _TRUE_MERIDIAN_ARCSEC = 1800.0, 30.0

_LEAST_UT1_SIGMA_S = 1e-6  # keeps the weight finite where no clock needs UT1−UTC


@dataclass(frozen=True)
class Priors:
    """The prior of each of `State.unknowns`, in the units of `State.values`."""

    mean: Floats
    stated_sigma: Floats
    """Infinite where nothing is known beforehand."""
    sigma: Floats
    """Infinite too where the session leaves the unknown free."""
    considered: Bools
    """It stays at its stated value, and its standard error only adds to the totals."""

    @classmethod
    def of(cls, session: Session) -> "Priors":
        """The priors that the books state, with the usual ones for what they leave unsaid."""
        state = State.starting(session)
        stated = state.with_vector(np.full(len(state.vector), np.inf))
        stated = stated.with_values(**_sigmas(session, state))
        free = stated.with_unknowns(dict.fromkeys(session.free, np.inf))
        considered = state.of_kinds(session.considered) & np.isfinite(free.vector)
        return cls(state.vector, stated.vector, free.vector, considered)

    @property
    def weight(self) -> Floats:
        """The weight 1/σ² of each prior; 0 for an unknown that is free."""
        return floats(self.sigma**-2.0)

    def held(self, state: State) -> State:
        """The state with each considered unknown at its stated value."""
        return state.with_vector(np.where(self.considered, self.mean, state.vector))

    def departure(self, state: State) -> Floats:
        """Each unknown less its stated value."""
        departure = state.vector - self.mean
        for kind in ("longitude", "orientation"):
            turns = state.columns(kind)
            departure[turns] = wrap180(departure[turns] * ARCSEC) / ARCSEC
        return departure


def position_sigma_arcsec(book: Book, coordinate: str) -> float:
    """The standard error of the book's `latitude` or `longitude`, in arcseconds on the sky."""
    if book.position_accuracy_arcsec:
        return book.position_accuracy_arcsec
    if coordinate in book.rough:
        return usual.ROUGH_POSITION_ARCSEC
    deflection = book.xi_arcsec if coordinate == "latitude" else book.eta_arcsec
    known = book.position == "geodetic" and deflection is not None
    return deflection_sigma_arcsec(book) if known else usual.POSITION_ARCSEC


def deflection_sigma_arcsec(book: Book) -> float:
    """The standard error of a stated deflection component, ξ or η, in arcseconds."""
    return book.deflection_accuracy_arcsec or usual.KNOWN_DEFLECTION_ARCSEC


def ut1_sigma_s(session: Session, instant: float) -> float:
    """The standard error of UT1−UTC in seconds, the largest among the books that need it.

    It is the IERS table's, or for a stated DUT1 that of its rounding: the last digit's unit / √12.
    """

    def sigma(book: Book) -> float:
        if book.dut1_s is None:
            return earth_orientation().ut1_sigma_s(instant)
        digits = next((k for k in (1, 2, 3) if round(book.dut1_s, k) == book.dut1_s), 4)
        return float(10.0**-digits / 12**0.5)

    return max((sigma(book) for book in session.books if keeps_utc(book)), default=0.0)


def _sigmas(session: Session, state: State) -> dict[str, Floats]:
    first = session.books[0]
    by_book = [
        _of_book(book, accuracy)
        for book, accuracy in zip(session.books, session.accuracies_arcsec, strict=True)
    ]
    personal = np.zeros(len(state.values["personal"]))
    personal[session.observers] = [
        (book.personal_equation or usual.PersonalEquation()).sigma_s for book in session.books
    ]
    cos_latitude = parallel_scale(first.latitude)
    return {
        "latitude": floats([position_sigma_arcsec(first, "latitude")]),
        "longitude": floats([position_sigma_arcsec(first, "longitude") / cos_latitude]),
        "orientation": floats([_of_setup(session, k) for k in range(len(session.setups))]),
        **{kind: floats([sigmas[kind] for sigmas in by_book]) for kind in by_book[0]},
        "personal": personal,
        "ut1": floats([max(ut1_sigma_s(session, float(state.epoch.max())), _LEAST_UT1_SIGMA_S)]),
        **dict.fromkeys(STAR_ERRORS, state.star_sigma_arcsec[state.stars]),
    }


def _of_book(book: Book, accuracy_arcsec: float) -> dict[str, float]:
    """The standard errors of the unknowns that each book has for itself."""
    instrument = usual.instrument_priors_arcsec(accuracy_arcsec)
    if book.horizon:
        instrument["index"] = max(instrument["index"], _SEXTANT_INDEX_ARCSEC)
    if book.index_error and (stated := book.index_error.sigma_arcsec):
        instrument["index"] = stated / (2 if book.horizon == "artificial" else 1)
    clock = usual.CHECKED_CLOCK_S if book.clock_checks else usual.UNCHECKED_CLOCK_S
    guessed, lean = weather_not_noted(book), book.levelling(accuracy_arcsec).lean_arcsec
    return {
        **instrument,
        "clock": book.clock_accuracy_s or clock,
        "rate": usual.CLOCK_RATE_S_PER_HOUR,
        "drift": usual.TRIPOD_DRIFT_ARCSEC_PER_HOUR,
        "refraction": usual.GUESSED_REFRACTION_PERCENT if guessed else usual.REFRACTION_PERCENT,
        "tilt north": lean,
        "tilt east": lean,
    }


def _of_setup(session: Session, number: int) -> float:
    """The standard error of a set-up's orientation, in arcseconds; infinite if it is unknown."""
    setup, pointings = session.setups[number], session.pointings
    if setup.meridian:
        several = len(np.unique(pointings.target[pointings.setup == number])) > 1
        return _ROUGH_MERIDIAN_ARCSEC if several else _TRUE_MERIDIAN_ARCSEC
    return np.inf if setup.stated_orientation is None else session.accuracies_arcsec[setup.book]
