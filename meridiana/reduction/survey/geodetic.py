"""From astronomic results to geodetic and grid ones."""

from collections.abc import Mapping
from dataclasses import replace
from math import copysign, hypot

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.estimates import Solution, widened
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.results import Estimate, Geodetic, Results
from meridiana.sphere.angles import ARCSEC, atan2, cos, sin, tan, wrap180, wrap360
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC

_MEASURED = 0.85  # of the prior's variance, at most
_STEP_M = 10.0


def geodetic(
    found: Solution, result: Results, spread: Mapping[str, float], crs: str | None
) -> tuple[Geodetic, list[str]]:
    """ξ = Φ − φ, η = (Λ − λ) cos φ, and Laplace: α = A − η tan φ − (ξ sin A − η cos A) cot z.

    `spread` is how far rival explanations put each result.
    """
    fit, warnings = found.fit, []
    book, state, p = fit.session.books[0], fit.state, fit.session.pointings
    station, surveyed = state.station, book.position == "geodetic"
    # The book's own position, with its sign put right if need be.
    north = (
        copysign(book.latitude, fit.session.station.latitude)
        if abs(book.latitude) > 0.1
        else book.latitude
    )
    east = min(
        (book.longitude, -book.longitude),
        key=lambda degrees: abs(wrap180(degrees - fit.session.station.longitude)),
    )
    shrink = float(cos(north))
    values = Geodetic(xi_arcsec=book.xi_arcsec, eta_arcsec=book.eta_arcsec)
    adjusted = (
        (station.latitude - north) / ARCSEC,
        float(wrap180(station.longitude - east)) / ARCSEC * shrink,
    )
    if surveyed and (result.latitude or (book.xi_arcsec is None and _is_measured(fit, "latitude"))):
        sigma = widened(found.estimate(0, {state.column("latitude"): 1}), spread.get("latitude", 0))
        values = replace(values, xi_arcsec=adjusted[0], xi_sigma_arcsec=sigma.total_sigma_arcsec)
    if surveyed and (
        result.longitude or (book.eta_arcsec is None and _is_measured(fit, "longitude"))
    ):
        sigma = widened(
            found.estimate(0, {state.column("longitude"): shrink}),
            spread.get("longitude", 0) * shrink,
        )
        values = replace(values, eta_arcsec=adjusted[1], eta_sigma_arcsec=sigma.total_sigma_arcsec)
    xi = values.xi_arcsec or 0.0
    if np.hypot(xi, values.eta_arcsec or 0.0) > LARGEST_DEFLECTION_ARCSEC:
        warnings.append(
            _("no deflection of the vertical is so large: check the position and the clock")
        )

    if values.eta_arcsec is not None:
        azimuths, laplace = {}, {}
        for name, astronomic in result.azimuths.items():
            mark = fit.session.marks.index(name)
            slope = float(tan(90 - fit.prediction.zenith_distance[p.mark == mark].mean()))
            per_xi = -float(sin(astronomic.degrees)) * slope
            per_eta = float(cos(astronomic.degrees) * slope - tan(north))
            deflection = adjusted if surveyed else (xi, values.eta_arcsec)
            laplace[name] = per_xi * deflection[0] + per_eta * deflection[1]
            weights = {
                state.column("mark", mark): 1.0,
                state.column("latitude"): per_xi * surveyed,
                state.column("longitude"): per_eta * shrink * surveyed,
            }
            degrees = float(wrap360(astronomic.degrees + laplace[name] * ARCSEC))
            doubt = hypot(
                spread.get(f"azimuth:{name}", 0), spread.get("longitude", 0) * per_eta * shrink
            )
            azimuths[name] = widened(found.estimate(degrees, weights), doubt)
        values = replace(values, azimuths=azimuths, laplace_arcsec=laplace)
    elif result.azimuths and (surveyed or crs):
        message = _(
            "without η there is no Laplace correction, which is {factor:.2f}″ for each 1″ of η: "
            "solve the longitude at a geodetic position, or state `xi` and `eta`"
        )
        warnings.append(message.format(factor=abs(float(tan(book.latitude)))))

    if crs:
        latitude = station.latitude - xi * ARCSEC
        longitude = station.longitude - (values.eta_arcsec or 0.0) * ARCSEC / max(shrink, 1e-6)
        place = (north, east) if surveyed else (latitude, longitude)
        values = _on_grid(values, dict(values.azimuths or result.azimuths), crs, place, warnings)
    return values, warnings


def _is_measured(fit: Fit, coordinate: str) -> bool:
    """Whether the pointings have had a say in a coordinate that has its prior."""
    k = fit.state.column(coordinate)
    return bool(fit.covariance[k, k] < _MEASURED * fit.priors.sigma[k] ** 2 < np.inf)


def _on_grid(
    values: Geodetic,
    azimuths: dict[str, Estimate],
    code: str,
    place: tuple[float, float],
    warnings: list[str],
) -> Geodetic:
    """The grid bearing of a short step along each azimuth, which holds in any projection."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(code)
    except pyproj.exceptions.CRSError:
        crs = None
    if crs is None or not crs.is_projected or (geod := crs.get_geod()) is None:
        message = _("'{code}' is not a map projection that PROJ knows: write it as EPSG:32719")
        raise InputError(message.format(code=code))
    latitude, longitude = place
    project = pyproj.Proj(crs)

    def on_grid(azimuth: float) -> float:
        ends = [project(*geod.fwd(longitude, latitude, azimuth, s * _STEP_M)[:2]) for s in (-1, 1)]
        if not np.isfinite(ends).all():
            raise InputError(_("the station lies outside {crs}").format(crs=crs.name))
        return float(wrap360(atan2(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])))

    if area := crs.area_of_use:
        across = (longitude - area.west) % 360 <= ((area.east - area.west) % 360 or 360)
        if not (across and area.south <= latitude <= area.north):
            warnings.append(_("the station lies outside {crs}").format(crs=crs.name))
    grid = {name: replace(e, degrees=on_grid(e.degrees)) for name, e in azimuths.items()}
    name = f"{code} ({crs.name})"
    return replace(values, crs=name, convergence=float(wrap180(-on_grid(0))), grid_azimuths=grid)
