"""Helmert's astronomical levelling: differences of geoid height from deflections along a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
from pyproj import Geod

from meridiana.catalogs.geoids import Geoid
from meridiana.catalogs.grids import WGS84, datum_named
from meridiana.fieldbook.deflections import Measured
from meridiana.messages import InputError, _
from meridiana.messages.display import Displayed
from meridiana.reduction.results import Reduction
from meridiana.reduction.survey.geoid import geoid_slope
from meridiana.sphere.angles import ARCSEC, Floats, Ints, cos, floats, separation, sin
from meridiana.sphere.ellipsoid import KM_PER_DEGREE
from meridiana.sphere.priors import POSITION_ARCSEC

_ELLIPSOID = Geod(ellps="WGS84")
_ONE_PLACE_M = 1.0


@dataclass(frozen=True)
class ProfileStation:
    """A station on the line. Heights are of the geoid, less that at the first station.

    `along_arcsec` is ε, the deflection in the direction of the line. The model is the geoid grid.
    """

    measured: Measured
    distance_m: float
    along_arcsec: float
    height_m: float
    height_sigma_m: float
    model_height_m: float | None = None
    model_xi_arcsec: float | None = None
    model_eta_arcsec: float | None = None


@dataclass(frozen=True)
class Profile(Displayed):
    """The stations in their order, and the covariance of their heights in square metres."""

    kind = "profile"

    stations: tuple[ProfileStation, ...]
    covariance: Floats
    geoid: str = ""
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        last = self.stations[-1]
        return (
            f"<Profile: {len(self.stations)} stations over {last.distance_m / 1000:.1f} km, "
            f"{last.height_m:+.3f} ± {last.height_sigma_m:.3f} m>"
        )


def measured_by(result: Reduction) -> Measured | None:
    """The deflection that a reduction measured, if it did."""
    book, own = result.books[0], result.deflection
    if not own or (own.xi_sigma_arcsec is None and own.eta_sigma_arcsec is None):
        return None
    return Measured(
        result.station.name or Path(book.file).stem,
        *own.position,
        own.xi_arcsec,
        own.eta_arcsec,
        own.xi_sigma_arcsec,
        own.eta_sigma_arcsec,
        tuple(dict.fromkeys(each.observer for each in result.books)),
        own.eta_personal_arcsec,
    )


def level(stations: Sequence[Measured], geoid: Path | None = None) -> Profile:
    """The geoid along the shortest line through the stations, by the trapezoidal rule:

        ΔN = −½ (ε₁ + ε₂) s,   ε = ξ cos α + η sin α

    for each leg of length s, where α is the leg's azimuth at that end.
    """
    if len(stations) < 2:
        raise InputError(_("a profile needs two stations or more"))
    stations = [stations[k] for k in _order(stations)]
    north, east = floats([(each.latitude, each.longitude) for each in stations]).T
    leaving, back, metres = map(floats, _ELLIPSOID.inv(east[:-1], north[:-1], east[1:], north[1:]))
    if len(twice := np.flatnonzero(metres < _ONE_PLACE_M)):
        message = _("{one} and {other} stand at one place: keep one of them")
        one, other = stations[twice[0] : twice[0] + 2]
        raise InputError(message.format(one=one.name, other=other.name))

    # How each leg, and then each height, follows ξ and η of each station.
    count, legs = len(stations), np.arange(len(metres))
    along = np.zeros((count - 1, count, 2))
    along[legs, legs] = np.stack([cos(leaving), sin(leaving)], axis=1)
    along[legs, legs + 1] = -np.stack([cos(back), sin(back)], axis=1)
    steps = -along.reshape(count - 1, -1) * metres[:, None] / 2 * np.radians(ARCSEC)
    design = np.cumsum([np.zeros(2 * count), *steps], axis=0)

    arcsec = floats([(each.xi_arcsec or 0.0, each.eta_arcsec or 0.0) for each in stations])
    covariance = design @ _covariance(stations) @ design.T
    heading = along.sum(axis=0)
    epsilon = (arcsec * heading).sum(axis=1) / np.maximum(np.linalg.norm(heading, axis=1), 1e-9)
    columns = np.cumsum([0, *metres]), epsilon, design @ arcsec.ravel(), np.diag(covariance) ** 0.5
    points = [
        ProfileStation(each, *values)
        for each, values in zip(stations, floats(columns).T.tolist(), strict=True)
    ]
    points = list(_with_model(points, geoid)) if geoid else points
    return Profile(tuple(points), covariance, geoid.name if geoid else "", (*_cautions(stations),))


def _covariance(stations: Sequence[Measured]) -> Floats:
    """Of ξ and η, station by station. An observer's personal equation is one error in all."""
    sigmas = [
        POSITION_ARCSEC if sigma is None else sigma
        for each in stations
        for sigma in (each.xi_sigma_arcsec, each.eta_sigma_arcsec)
    ]
    observers = sorted({name.casefold() for each in stations for name in each.observers})
    personal = np.zeros((len(stations), 2, len(observers)))
    for k, each in enumerate(stations):
        own = [observers.index(name) for name in {name.casefold() for name in each.observers}]
        personal[k, 1, own] = each.personal_arcsec / len(own) ** 0.5
    effects = personal.reshape(len(sigmas), -1)
    covariance = effects @ effects.T
    np.fill_diagonal(covariance, np.square(sigmas))
    return covariance


def _order(stations: Sequence[Measured]) -> Ints:
    """The stations along a line, from the end nearer the first one given.

    From one end it takes the nearest each time, then reverses any stretch if that shortens the way.
    """
    north, east = floats([(each.latitude, each.longitude) for each in stations]).T
    apart = separation(east[:, None], north[:, None], east, north) * KM_PER_DEGREE * 1000
    metres = np.pad(apart, (0, 1))  # a last, imaginary station joins the two ends at no cost
    way = [len(north), int(apart.max(axis=1).argmax())]
    while left := [k for k in range(len(north)) if k not in way]:
        way.append(left[apart[way[-1], left].argmin()])
    way.append(way[0])
    shortened = True
    while shortened:
        shortened = False
        for i, j in combinations(range(1, len(way) - 1), 2):
            a, b, c, d = way[i - 1], way[i], way[j], way[j + 1]
            if metres[a, c] + metres[b, d] < metres[a, b] + metres[c, d] - _ONE_PLACE_M:
                way[i : j + 1], shortened = way[j : i - 1 : -1], True
    order = np.array(way[1:-1])
    return order if apart[0, order[0]] <= apart[0, order[-1]] else order[::-1]


def _with_model(points: Sequence[ProfileStation], path: Path) -> Iterator[ProfileStation]:
    first = None
    for point in points:
        place = point.measured.latitude, point.measured.longitude
        try:
            slope = geoid_slope(path, *place, datum_named(WGS84))
        except InputError as error:
            raise error.at(point.measured.name) from None
        height = float(Geoid.at(path, *place).undulation_m(*place))
        first = height if first is None else first
        yield replace(
            point,
            model_height_m=height - first,
            model_xi_arcsec=slope.xi_arcsec,
            model_eta_arcsec=slope.eta_arcsec,
        )


def _cautions(stations: Sequence[Measured]) -> Iterator[str]:
    for each in stations:
        sigmas = {"ξ": each.xi_sigma_arcsec, "η": each.eta_sigma_arcsec}
        if unknown := [name for name, sigma in sigmas.items() if sigma is None]:
            message = _("{station} has no standard error of {names}, so {sigma:g}″ was taken")
            yield message.format(station=each.name, names=", ".join(unknown), sigma=POSITION_ARCSEC)
