"""The deflection of the vertical, and Laplace's equation.

An *error vector* says how a derived angle follows five errors, each in arcseconds: of the mark's
astronomic azimuth; of the astronomic latitude and longitude, on the sky; and of the ξ and η that
were known beforehand, where the adjustment has not taken them in as priors.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import copysign, hypot

import numpy as np

from meridiana.messages import N_, _
from meridiana.reduction.adjustment.estimates import Solution, widened
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.model.priors import deflection_sigma_arcsec
from meridiana.reduction.model.state import LATITUDE, LONGITUDE
from meridiana.reduction.results import Estimate, Geodetic, Share, Spread
from meridiana.reduction.survey.centring import to_station_mark
from meridiana.reduction.survey.setting import Setting
from meridiana.sphere.angles import ARCSEC, Bools, Floats, cos, floats, sin, tan, wrap180
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC, POSITION_ARCSEC

DEFLECTION = N_("deflection of the vertical")

_COORDINATES = (LATITUDE, LONGITUDE)
# The share of its prior's variance below which a component counts as measured. It is empirical: a
# higher one would report values that are little more than the prior.
_MEASURED = 0.85
_DISAGREEMENT = 3.0  # standard errors between a measured deflection and a stated one
_SAME_SLOPE_ARCSEC = 120.0  # some 4 km from where the geoid was read, its slope may be another
_SAME_COORDINATE = 0.1  # degrees: two values so near each other show no change of sign


@dataclass(frozen=True)
class Deflection:
    """The deflection of the vertical at the station, and the angles that depend on it.

    Each array has the north component ξ and the east component η, in arcseconds on the sky.
    """

    solution: Solution
    spread: Spread
    place: tuple[float, float]
    """The geodetic latitude and longitude of the station's monument."""
    surveyed: Bools
    """The book's coordinate is geodetic, so that the adjustment itself gives that component."""
    used: Floats
    """ξ and η as Laplace's equation takes them: measured, else stated, else zero."""
    stated: Floats
    """ξ and η by the book or the geoid; NaN where neither gives them."""
    stated_sigma: Floats
    cos_latitude: float
    """cos φ, which takes a difference of longitude to an arc on the sky."""

    @classmethod
    def of(cls, solution: Solution, setting: Setting, spread: Spread) -> "Deflection":
        """The deflection of a solution: ξ = Φ − φ and η = (Λ − λ) cos φ.

        Φ and Λ are astronomic, and φ and λ geodetic. Where the book has no geodetic coordinate, the
        stated component gives it from the astronomic one.
        """
        fit, book = solution.fit, setting.book
        written = floats(_with_right_signs(fit))
        scale = floats([1, max(float(cos(written[0])), 1e-6)])
        station = fit.state.station
        plumb = floats([station.latitude, station.longitude]) + to_station_mark(
            fit.session, fit.state
        )
        stated = floats(
            [np.nan if value is None else value for value in (book.xi_arcsec, book.eta_arcsec)]
        )
        only_a_start = [
            coordinate in solution.solved or coordinate[0] in book.rough
            for coordinate in _COORDINATES
        ]
        surveyed = (book.position == "geodetic") & ~(
            setting.presumed_geodetic & np.array(only_a_start)
        )
        used = np.where(surveyed, wrap180(plumb - written) / ARCSEC * scale, np.nan_to_num(stated))
        north, east = np.where(surveyed, written, plumb - used * ARCSEC / scale).tolist()
        sigma = np.where(np.isnan(stated), POSITION_ARCSEC, deflection_sigma_arcsec(book))
        return cls(solution, spread, (north, east), surveyed, used, stated, sigma, float(scale[1]))

    @property
    def as_printed(self) -> tuple[float, float]:
        """`place`, but for what the pointings have moved a coordinate that is no result."""
        fit, columns = self.solution.fit, self._columns(0)[1:]
        stated = ~self.surveyed & np.isfinite(fit.priors.sigma[columns])
        north, east = self.place - fit.priors.departure(fit.state)[columns] * stated * ARCSEC
        return float(north), float(east)

    def components(self) -> Geodetic:
        """ξ and η in arcseconds: as measured, with their sigmas; else as stated; else None."""
        solution, values = self.solution, list[float | None]()
        for k, unknown in enumerate(_COORDINATES):
            unstated = bool(np.isnan(self.stated[k]))
            is_result = unknown in solution.solved | solution.checks
            if self.surveyed[k] and (is_result or (unstated and self._has_a_say(k))):
                own, answer = solution.source(unknown).fit.state, solution.fit.state
                by_check = (own.value(unknown) - answer.value(unknown)) * self._on_sky[k]
                values += [float(self.used[k] + by_check), self._sigma(k)]
            else:
                values += [None if unstated else float(self.stated[k]), None]
        xi, xi_sigma, eta, eta_sigma = values
        return Geodetic(xi, xi_sigma, eta, eta_sigma, place=self.place)

    def laplace(self, azimuth: float, zenith_distance: float) -> tuple[float, Floats]:
        """Laplace's correction α − A in arcseconds, and the error vector of α.

            α − A = −η tan φ − (ξ sin A − η cos A) cot z

        α is the geodetic azimuth. The mark's astronomic azimuth A and zenith distance z are given
        in degrees.
        """
        slope = tan(90 - zenith_distance)
        factors = floats([-sin(azimuth) * slope, cos(azimuth) * slope - tan(self.place[0])])
        errors = floats([1, *(factors * self.surveyed), *(factors * ~self.surveyed)])
        return float(factors @ self.used), errors

    def moved(self, per_arcsec: Floats) -> Floats:
        """The error vector of an angle that gains so much per 1″ north and east of position."""
        return floats([0, *(per_arcsec * ~self.surveyed), *(-per_arcsec * ~self.surveyed)])

    def weighed(self, mark: int, errors: Floats) -> tuple[float, Floats]:
        """The arcseconds that a stated deflection adds to an angle, and its new error vector.

        Where a component is both measured and stated, and the two agree, both count, each by its
        weight. This is the least-squares update of the solution by one more observation.
        """
        if not (both := np.flatnonzero(self._twice_known & ~self._disagrees)).size:
            return 0.0, errors
        columns, scale = self._columns(mark), floats([1, 1, self.cos_latitude])
        covariance = self.solution.fit.total_covariance[np.ix_(columns, columns)]
        covariance *= np.outer(scale, scale)
        of_difference = covariance[np.ix_(both + 1, both + 1)] + np.diag(
            self.stated_sigma[both] ** 2
        )
        weights = np.linalg.solve(of_difference, covariance[both + 1] @ errors[:3])
        errors = errors.copy()
        errors[both + 1] -= weights
        errors[both + 3] += weights
        return float(weights @ (self.stated - self.used)[both]), errors

    def estimate(self, degrees: float, mark: int, errors: Floats) -> Estimate:
        """That angle with its standard errors and budget, propagated from its error vector."""
        session = self.solution.fit.session
        weights = errors[:3] * [1, 1, self.cos_latitude]
        estimate = self.solution.estimate(
            degrees, dict(zip(self._columns(mark), weights, strict=True))
        )
        outside = float(np.linalg.norm(errors[3:] * self.stated_sigma))
        if self.surveyed.all() and not session.books[0].position_accuracy_arcsec:
            # Such a position is in doubt only by its deflection.
            inside = sum(share.sigma for share in estimate.budget if share.source == "position")
            others = tuple(share for share in estimate.budget if share.source != "position")
            whole = (Share(DEFLECTION, hypot(inside, outside)),) if inside or outside else ()
            budget = sorted(others + whole, key=lambda share: -share.sigma)
            estimate = replace(widened(estimate, outside, DEFLECTION), budget=tuple(budget))
        else:
            estimate = widened(estimate, outside, DEFLECTION)
        own = self.spread.of(f"azimuth:{session.marks[mark]}")
        size = hypot(own, self.spread.of("longitude") * weights[2])
        return widened(estimate, size, self.spread.source)

    def warnings(self, setting: Setting) -> list[str]:
        """Warnings of a deflection that is too large, contradicted, or read at another place."""
        warnings, book = [], setting.book
        if np.linalg.norm(self.used) > LARGEST_DEFLECTION_ARCSEC:
            warnings.append(
                _("no deflection of the vertical is so large: check the position and the clock")
            )
        for k in np.flatnonzero(self._disagrees).tolist():
            message = _(
                "{name} is {measured:+.1f}″ by the pointings, which was used, but {stated:+.1f}″ "
                "by the book or the geoid: check the position and the clock"
            )
            warnings.append(
                message.format(name="ξη"[k], measured=self.used[k], stated=self.stated[k])
            )
        apart = wrap180(floats(self.place) - (book.latitude, book.longitude)) * self._on_sky
        if setting.geoid and np.linalg.norm(apart) > _SAME_SLOPE_ARCSEC * ARCSEC:
            warnings.append(
                _("the geoid was read at the book's position, which is not the station's: mend it")
            )
        return warnings

    @cached_property
    def _twice_known(self) -> Bools:
        """Which components are both solved without a prior and stated."""
        fit = self.solution.fit
        free = np.isinf(fit.priors.sigma[self._columns(0)[1:]])
        both: Bools = self.surveyed & free & np.isfinite(self.stated)
        return both

    @cached_property
    def _disagrees(self) -> Bools:
        """Which of those differ from the stated value by more than their errors allow."""
        sigmas = [self._sigma(k) if both else np.inf for k, both in enumerate(self._twice_known)]
        far: Bools = np.abs(self.used - self.stated) > _DISAGREEMENT * np.hypot(
            sigmas, self.stated_sigma
        )
        return far

    @property
    def _on_sky(self) -> Floats:
        """Arcseconds on the sky for one of latitude, and for one of longitude."""
        return floats([1, self.cos_latitude])

    def _columns(self, mark: int) -> list[int]:
        column = self.solution.fit.state.column
        return [column("mark", mark), column(*LATITUDE), column(*LONGITUDE)]

    def _sigma(self, k: int) -> float:
        """The total standard error of a measured component, in arcseconds."""
        scale, name = float(self._on_sky[k]), _COORDINATES[k][0]
        estimate = self.solution.source(_COORDINATES[k]).estimate(
            0, {self._columns(0)[k + 1]: scale}
        )
        return hypot(estimate.total_sigma_arcsec or 0, self.spread.of(name) * scale)

    def _has_a_say(self, k: int) -> bool:
        """Whether the pointings have narrowed a coordinate that has its prior."""
        fit, column = self.solution.fit, self._columns(0)[k + 1]
        prior = _MEASURED * fit.priors.sigma[column] ** 2
        return bool(fit.total_covariance[column, column] < prior < np.inf)


def _with_right_signs(fit: Fit) -> tuple[float, float]:
    """The book's own position, with a sign that the diagnosis has put right."""
    book, station = fit.session.books[0], fit.session.station
    north = book.latitude
    if abs(north) > _SAME_COORDINATE:
        north = copysign(north, station.latitude)
    if abs(wrap180(book.longitude - station.longitude)) < _SAME_COORDINATE:
        return north, book.longitude
    signs = (book.longitude, -book.longitude)
    return north, min(signs, key=lambda degrees: abs(wrap180(degrees - station.longitude)))
