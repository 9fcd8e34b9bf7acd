"""From an eccentric instrument and target to the two monuments."""

from dataclasses import dataclass
from math import hypot

from meridiana.messages import InputError, _
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, asin, atan2, cos, sin
from meridiana.sphere.ellipsoid import displacement
from meridiana.sphere.priors import CENTRING_M
from meridiana.sphere.survey import Eccentricity, Length, Mark

_STEPS = (1.0, 0.1, 1 / 60)  # degrees to which the direction to a monument may be rounded


@dataclass(frozen=True)
class Centring:
    """Arcseconds to add to the azimuth as observed, and the standard error of their sum."""

    instrument: float | None = None
    target: float | None = None
    sigma: float = 0.0


def to_station_mark(session: Session, state: State) -> tuple[float, float]:
    """Degrees of latitude and longitude from the instrument to its monument."""
    if not (eccentricity := session.books[0].eccentricity):
        return 0.0, 0.0
    azimuth = _azimuth_of_station_mark(eccentricity, session, state)
    return displacement(session.station.latitude, eccentricity.distance.metres, azimuth)


def centring(
    session: Session, state: State, mark: Mark, observed: float, distance: Length | None
) -> Centring:
    """The corrections that take the azimuth `observed`, in degrees, to the line between monuments.

        sin (A − A′) = (e₂ sin θ₂ − e₁ sin θ₁) / D

    A′ is the azimuth as observed and D the distance between the monuments. Each lies e from its end
    of the line of sight, 1 being the instrument's, at θ clockwise from that line. The instrument's
    correction also has the convergence of the meridians over e₁, Δλ sin φ.
    """
    book, ends = session.books[0], dict[str, tuple[Eccentricity, float]]()
    if book.eccentricity:
        azimuth = _azimuth_of_station_mark(book.eccentricity, session, state)
        ends["instrument"] = book.eccentricity, azimuth - observed + 180  # for its minus sign
    if at_target := mark.eccentricity:
        east = displacement(book.latitude, distance.metres if distance else 0.0, observed)[1]
        arriving = observed + float(east * sin(book.latitude))  # from the mark's own meridian
        ends["target"] = (
            at_target,
            at_target.degrees + (180 if at_target.kind == "angle" else -arriving),
        )
    if not ends and book.centring_accuracy_m is None:
        return Centring()
    if distance is None:
        message = _(
            "centring needs the distance to {mark}: give `mark distance`, or its coordinates"
        )
        raise InputError(message.format(mark=mark.name)).at(book.file)
    if sum(each.distance.metres for each, _angle in ends.values()) > distance.metres / 2:
        message = _("the eccentricity is more than half the distance to {mark}: check their units")
        raise InputError(message.format(mark=mark.name)).at(book.file)

    offsets_m = {
        end: float(each.distance.metres * sin(angle)) for end, (each, angle) in ends.items()
    }
    total, of_instrument = (
        float(asin(metres / distance.metres)) / ARCSEC
        for metres in (sum(offsets_m.values()), offsets_m.get("instrument", 0.0))
    )
    meridians = float(to_station_mark(session, state)[1] * sin(book.latitude)) / ARCSEC
    stated = book.centring_accuracy_m
    errors_m = [CENTRING_M] * len(ends) if stated is None else [stated] * 2
    errors_m.append(sum(offsets_m.values()) * distance.sigma_m / distance.metres)
    for each, angle in ends.values():
        errors_m.append(float(each.distance.sigma_m * sin(angle)))
        errors_m.append(float(each.distance.metres * cos(angle) * sin(_rounding(each.degrees))))
    return Centring(
        of_instrument + meridians if "instrument" in ends else None,
        total - of_instrument if "target" in ends else None,
        float(atan2(hypot(*errors_m), distance.metres)) / ARCSEC,
    )


def _azimuth_of_station_mark(eccentricity: Eccentricity, session: Session, state: State) -> float:
    """The azimuth in degrees from the instrument to its monument, however the book gives it."""
    if eccentricity.kind == "azimuth":
        return eccentricity.degrees
    zeros = state.degrees("mark" if eccentricity.kind == "angle" else "orientation")
    if len(zeros) != 1:
        message = _(
            "the `angle` of an eccentric instrument needs a book with one mark, and its `reading` "
            "one with one set-up: give the monument's direction in another way"
        )
        raise InputError(message).at(session.books[0].file)
    return float(zeros[0] + eccentricity.degrees)


def _rounding(degrees: float) -> float:
    """The standard error in degrees of a direction rounded as it is written: its step / √12."""
    steps = (step for step in _STEPS if abs(degrees / step - round(degrees / step)) < 1e-6)
    return float(next(steps, 0.0) / 12**0.5)
