"""Each line to a mark, from its azimuth as observed to the one that is signed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import hypot, sqrt

import numpy as np

from meridiana.catalogs.grids import WGS84, datum_named, no_transformation
from meridiana.messages import N_, InputError, _
from meridiana.reduction.adjustment.estimates import Solution, widened
from meridiana.reduction.model.state import LONGITUDE
from meridiana.reduction.results import (
    Estimate,
    Geodetic,
    Line,
    Misclosure,
    Results,
    SetAzimuth,
    Spread,
    worst_of,
)
from meridiana.reduction.survey.acceptance import acceptance
from meridiana.reduction.survey.centring import centring, to_station_mark
from meridiana.reduction.survey.grid import OnGrid
from meridiana.reduction.survey.laplace import Deflection
from meridiana.reduction.survey.sets import set_azimuths
from meridiana.reduction.survey.setting import Setting
from meridiana.sphere.angles import ARCSEC, Floats, atan2, tan, wrap180, wrap360
from meridiana.sphere.ellipsoid import SEMI_MAJOR_M, to_geodesic_arcsec
from meridiana.sphere.priors import COORDINATES_M
from meridiana.sphere.survey import LONGEST_SIGHT_M, Length, Mark

CENTRING = N_("centring")

_NOTABLE = 3.0  # standard errors, past which a misclosure is not put down to chance
_NOTABLE_TURN_ARCSEC = 0.1  # a change of datum that turns the grid less is not worth a remark
_SAME_DISTANCE = 0.01  # share of a distance: more than any grid's scale, or any height, explains


@dataclass(frozen=True)
class Survey:
    """The results on the ground: of the station's monument, and of the lines between monuments."""

    results: Results
    geodetic: Geodetic
    lines: Mapping[str, Line]
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]


def survey(
    solution: Solution,
    observed: Results,
    setting: Setting,
    spread: Spread,
    doubtful: bool,
) -> Survey:
    """The results moved to the monuments, with each line taken to the ellipsoid and the grid."""
    fit, deflection = solution.fit, Deflection.of(solution, setting, spread)
    geodetic = deflection.components()
    station = (
        OnGrid.of(setting.grid, setting.datum, deflection.as_printed) if setting.grid else None
    )
    reduced = (
        geodetic.eta_arcsec is not None or setting.book.position == "geodetic" or bool(station)
    )
    steps = _Steps(setting, deflection, station, reduced, doubtful, observed.longitude)
    sets = set_azimuths(fit) if observed.azimuths else {}
    numbers = {name: fit.session.marks.index(name) for name in observed.azimuths}
    lines = {
        name: steps.line(numbers[name], estimate, sets.get(numbers[name], []))
        for name, estimate in observed.azimuths.items()
    }
    geodetic = _with_azimuths(geodetic, lines, setting, station)
    north, east = to_station_mark(fit.session, fit.state)
    results = replace(
        observed,
        latitude=observed.latitude and _plus(observed.latitude, north, signed=True),
        longitude=observed.longitude and _plus(observed.longitude, east, signed=True),
        azimuths={name: line.astronomic for name, line in lines.items()},
    )
    warnings = [
        *setting.warnings,
        *deflection.warnings(setting),
        *_warnings(steps, geodetic, lines),
    ]
    return Survey(
        results, geodetic, lines, tuple(warnings), tuple(_remarks(setting, station, lines))
    )


@dataclass(frozen=True)
class _Steps:
    """What the reduction of every line from one station shares."""

    setting: Setting
    deflection: Deflection
    station: OnGrid | None
    to_ellipsoid: bool
    doubtful: bool
    longitude: Estimate | None

    def line(self, number: int, observed: Estimate, sets: list[SetAzimuth]) -> Line:
        """The line to the mark of that number: centred, reduced, checked and tested as asked."""
        fit, book = self.deflection.solution.fit, self.setting.book
        mark = self.setting.mark(fit.session.marks[number])
        distance = self._distance(mark)
        centred = centring(fit.session, fit.state, mark, observed.degrees, distance)
        both = {"eccentric instrument": centred.instrument, "eccentric target": centred.target}
        corrections = {name: arcsec for name, arcsec in both.items() if arcsec is not None}
        astronomic = _plus(observed, sum(corrections.values()) * ARCSEC)
        line = Line(
            observed,
            widened(astronomic, centred.sigma, CENTRING),
            corrections,
            tuple(sets),
            distance_m=distance.metres if distance else None,
            mark_reading=self._reading(number),
            rests_on=(f"azimuth:{fit.session.marks[number]}",),
        )
        if self.to_ellipsoid:
            line = self._reduced(line, number, mark, centred.sigma)
        if mark.latitude is not None and mark.longitude is not None:
            line = replace(line, misclosure=self._misclosure(line, (mark.latitude, mark.longitude)))
        if book.tolerances:
            line = replace(
                line, acceptance=acceptance(book.tolerances, sets, line.final, self.doubtful)
            )
        return line

    def _reduced(self, line: Line, number: int, mark: Mark, centring_sigma: float) -> Line:
        """The line with its geodetic azimuth, and its grid azimuth if there is a grid."""
        deflection, azimuth = self.deflection, line.astronomic.degrees
        z, height_m = self._slope(number, mark, line.distance_m)
        laplace, errors = deflection.laplace(line.observed.degrees, z)
        by_weights, weighed = deflection.weighed(number, errors)
        steps = {"Laplace": laplace + by_weights}
        if height_m is not None:
            steps["height of the mark"] = to_geodesic_arcsec(
                deflection.place[0], azimuth, line.distance_m or 0.0, height_m
            )
        azimuth = float(wrap360(azimuth + sum(steps.values()) * ARCSEC))
        geodetic = widened(deflection.estimate(azimuth, number, weighed), centring_sigma, CENTRING)
        line = replace(line, corrections={**line.corrections, **steps})
        line, geodetic = self._judged(line, geodetic, weighed)
        line = replace(line, geodetic=geodetic)
        if not (station := self.station):
            return line
        on_ellipsoid_m = line.distance_m and line.distance_m / self._scale
        steps = station.corrections(azimuth, on_ellipsoid_m)
        if (by_the_sky := deflection.place) != station.place:
            turn = replace(station, place=by_the_sky).tangent(azimuth) - station.tangent(azimuth)
            steps["position"] = float(wrap180(turn)) / ARCSEC
        errors = weighed + deflection.moved(station.gradient(azimuth))
        on_grid = float(wrap360(azimuth + sum(steps.values()) * ARCSEC))
        counted = station.grid.counted(on_grid)
        north = (
            station.grid_north()
            - (deflection.laplace(0, 90)[0] + steps.get("position", 0)) * ARCSEC
        )
        grid = widened(deflection.estimate(on_grid, number, errors), centring_sigma, CENTRING)
        line, grid = self._judged(line, grid, errors)
        return replace(
            line,
            corrections={**line.corrections, **steps},
            grid=grid,
            as_counted=counted if abs(wrap180(counted - on_grid)) > 1e-9 else None,
            grid_north_reading=float(wrap360(line.true_north_reading + north)),
        )

    def _judged(self, line: Line, estimate: Estimate, errors: Floats) -> tuple[Line, Estimate]:
        """The line with what that estimate rests on, and the estimate with its verdict."""
        if self.longitude and LONGITUDE in self.deflection.solution.solved and errors[2]:
            verdict = worst_of([line.observed.verdict, self.longitude.verdict])
            line = replace(line, rests_on=(line.rests_on[0], "longitude"))
            return line, replace(estimate, verdict=verdict)
        return line, replace(estimate, verdict=line.observed.verdict)

    @property
    def _scale(self) -> float:
        """The ratio 1 + h / a of a length at the station's height to that on the ellipsoid."""
        return 1 + self.setting.book.height / SEMI_MAJOR_M

    def _distance(self, mark: Mark) -> Length | None:
        """The distance to the mark: the more precise of the stated one and the coordinates'.

        Raises InputError if the two disagree.
        """
        if mark.latitude is None:
            return mark.distance
        book = self.setting.book
        ends = *self.deflection.place[::-1], mark.longitude, mark.latitude
        metres = self.setting.datum.geod.inv(*ends)[2] * self._scale
        implied = Length(metres, self._baseline_sigma_m)
        stated = mark.distance or implied
        allowed = _SAME_DISTANCE * metres + _NOTABLE * stated.sigma_m
        if not 1 <= metres <= LONGEST_SIGHT_M or abs(stated.metres - metres) > allowed:
            message = _(
                "the coordinates put {mark} {metres:.1f} m from the station: check them, and any "
                "`mark distance`"
            )
            raise InputError(message.format(mark=mark.name, metres=metres)).at(book.file)
        return min(stated, implied, key=lambda length: length.sigma_m)

    @property
    def _baseline_sigma_m(self) -> float:
        """The standard error of a difference between the two ends' coordinates."""
        stated = self.setting.book.coordinate_accuracy_m
        return sqrt(2) * (COORDINATES_M if stated is None else stated)

    def _slope(self, number: int, mark: Mark, metres: float | None) -> tuple[float, float | None]:
        """The mark's zenith distance in degrees and its height in metres, or None if unknown.

        With the distance D, either gives the other: Δh = D cot z + D² / 2a. Refraction is left out.
        """
        fit, here = self.deflection.solution.fit, self.setting.book.height
        pointings, drop = fit.session.pointings, (metres or 0.0) ** 2 / (2 * SEMI_MAJOR_M)
        read = pointings.zenith[
            fit.used & (pointings.mark == number) & np.isfinite(pointings.zenith)
        ]
        z = float(read.mean()) if len(read) else 90.0
        if not metres:
            return z, mark.height
        if mark.height is None:
            return z, here + float(metres * tan(90 - z)) + (drop if len(read) else 0.0)
        return z if len(read) else float(atan2(metres, mark.height - here - drop)), mark.height

    def _reading(self, number: int) -> float:
        """The circle's reading of the mark, in degrees and face left, in its last set-up."""
        fit = self.deflection.solution.fit
        pointings = fit.session.pointings
        setup = pointings.setup[fit.used & (pointings.mark == number)][-1]
        return float(
            wrap360(fit.state.degrees("mark")[number] - fit.state.degrees("orientation")[setup])
        )

    def _misclosure(self, line: Line, end: tuple[float, float]) -> Misclosure:
        """The final azimuth against the one that the coordinates of the two ends imply."""
        start = self.deflection.place
        if self.station:
            implied = self.station.between(start, end)
        else:
            implied = float(wrap360(self.setting.datum.geod.inv(*start[::-1], *end[::-1])[0]))
        implied_sigma = float(atan2(self._baseline_sigma_m, line.distance_m or 1.0)) / ARCSEC
        arcsec = float(wrap180(line.final.degrees - implied)) / ARCSEC
        return Misclosure(
            implied,
            implied_sigma,
            arcsec,
            hypot(implied_sigma, line.final.total_sigma_arcsec or 0.0),
        )


def _plus(estimate: Estimate, degrees: float, *, signed: bool = False) -> Estimate:
    wrap = wrap180 if signed else wrap360
    return (
        replace(estimate, degrees=float(wrap(estimate.degrees + degrees))) if degrees else estimate
    )


def _with_azimuths(
    geodetic: Geodetic, lines: Mapping[str, Line], setting: Setting, station: OnGrid | None
) -> Geodetic:
    if geodetic.eta_arcsec is not None:
        geodetic = replace(
            geodetic,
            azimuths={name: line.geodetic for name, line in lines.items() if line.geodetic},
            laplace_arcsec={name: line.corrections["Laplace"] for name, line in lines.items()},
        )
    if slope := setting.geoid:
        sigma = setting.book.deflection_accuracy_arcsec or slope.sigma_arcsec
        geodetic = replace(geodetic, geoid=replace(slope, sigma_arcsec=sigma))
    if not station:
        return geodetic
    return replace(
        geodetic,
        crs=station.grid.title,
        convergence=station.convergence,
        position=station.place,
        coordinates=station.coordinates,
        unit=station.grid.unit,
        untransformed=station.datum != setting.datum,
        on_the_grid=station.grid.covers(*station.place),
        grid_azimuths={name: line.grid for name, line in lines.items() if line.grid},
        transformation=station.shift.name if station.shift else "",
        transformation_accuracy_m=station.shift.accuracy_m if station.shift else None,
    )


def _warnings(steps: _Steps, geodetic: Geodetic, lines: Mapping[str, Line]) -> Iterator[str]:
    place, station = steps.deflection.place, steps.station
    if lines and steps.to_ellipsoid and geodetic.eta_arcsec is None:
        yield _(
            "without η there is no Laplace correction, which is {factor:.2f}″ for each 1″ of η; "
            "the total allows for a usual η. Give --geoid, state `xi` and `eta`, or solve the "
            "longitude at a geodetic position"
        ).format(factor=abs(float(tan(place[0]))))
    if station and not geodetic.on_the_grid:
        yield _("the station lies outside {crs}").format(crs=station.grid.crs.name)
    if station and geodetic.untransformed:
        yield no_transformation(steps.setting.datum, station.datum)
    for name, line in lines.items():
        if (check := line.misclosure) and abs(check.arcsec) > _NOTABLE * check.sigma_arcsec:
            yield _(
                "the azimuth of {mark} misses that of its coordinates by {miss:+.1f}″, which is "
                "{count:.0f} standard errors"
            ).format(mark=name, miss=check.arcsec, count=abs(check.arcsec) / check.sigma_arcsec)
    if steps.setting.book.tolerances and not lines:
        yield _("the tolerances were not applied, since no mark has an azimuth")


def _remarks(setting: Setting, station: OnGrid | None, lines: Mapping[str, Line]) -> Iterator[str]:
    if setting.presumed_geodetic:
        yield _("the position was taken as geodetic: if it is not, add `position,astronomic`")
    wgs84 = datum_named(WGS84) if station else None
    if not (station and wgs84) or setting.datum == wgs84 or setting.book.datum:
        return
    from_gnss = OnGrid.of(station.grid, wgs84, station.place)
    if not from_gnss.shift:
        yield no_transformation(wgs84, station.datum)
    turn = float(wrap180(from_gnss.tangent(0) - station.tangent(0))) / ARCSEC
    if lines and abs(turn) >= _NOTABLE_TURN_ARCSEC:
        yield _(
            "the position was taken as on {datum}. If it is from GNSS, add `position,geodetic`: "
            "the change of datum then adds {turn:+.1f}″ to the grid azimuth"
        ).format(datum=station.datum.name, turn=turn)
