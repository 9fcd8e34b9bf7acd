"""A reduction as data."""

from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from meridiana.output.records import Record
from meridiana.output.report.figures import each_result
from meridiana.reduction.results import Geodetic, Line, MethodResult, Reduction, Results
from meridiana.reduction.together.nights import first_date

RESULT_KEYS = (
    *("method", "quantity", "mark", "degrees", "sigma_arcsec", "seconds", "sigma_seconds"),
    *("station", "total_sigma_arcsec", "total_sigma_seconds", "verdict", "own_verdict", "arcsec"),
)
_PACKAGES = "meridiana skyfield skyfield-data pyerfa astropy-iers-data numpy pyproj"


def versions() -> dict[str, str]:
    """The installed version of each package that a result depends on."""
    from importlib.metadata import version  # which is slow to load

    return {package: version(package) for package in _PACKAGES.split()}


def reduction_data(result: Reduction) -> dict[str, Any]:
    """The whole reduction as JSON takes it, without the keys that have no value."""
    data = {
        "station": result.books[0].station,
        **_results(result),
        "verdict": result.verdict,
        "findings": list(map(asdict, result.findings)),
        "corrected": list(result.corrected),
        "as_written": dict(result.as_written),
        "rivals": list(map(asdict, result.rivals)),
        "unchecked": list(map(asdict, result.unchecked)),
        "evidence": list(map(asdict, result.evidence)),
        "remarks": list(result.remarks),
        "orientations": {name: asdict(estimate) for name, estimate in result.orientations.items()},
        **_geodetic(result.geodetic),
        "lines": {mark: _line(line) for mark, line in result.lines.items()},
        "shots": list(map(vars, result.shots)),
        "nights": [
            {"date": str(first_date(night.books[0])), **_results(night), "verdict": night.verdict}
            for night in result.nights
        ],
        "accepted": result.accepted,
        "ellipse": result.ellipse and asdict(result.ellipse),
        "nuisances": list(map(asdict, result.nuisances)),
        "held": list(map(asdict, result.held)),
        "unseen": list(map(asdict, result.unseen)),
        "statistics": asdict(result.statistics),
        "rejected": list(map(asdict, result.rejected)),
        "methods": list(map(_method, result.methods)),
        "warnings": list(result.warnings),
        "versions": versions() | {"catalog": result.catalog},
    }
    return {key: value for key, value in data.items() if value not in (None, {})}


def result_records(result: Reduction) -> list[Record]:
    """A record for each quantity: the adjustment's first, then each method's."""
    listed = [("adjustment", *each) for each in each_result(result)]
    listed += [(own.method, *each) for own in result.methods for each in each_result(own)]
    for quantity, by_mark in (
        ("geodetic azimuth", {mark: line.geodetic for mark, line in result.lines.items()}),
        ("grid azimuth", result.geodetic.grid_azimuths),
        ("orientation", {} if result.azimuths else result.orientations),
    ):
        listed += [("adjustment", quantity, mark, each) for mark, each in by_mark.items() if each]
    records: list[dict[str, Any]] = [
        {"method": method, "quantity": quantity, **({"mark": mark} if mark else {}), **asdict(each)}
        for method, quantity, mark, each in listed
    ]
    for name in ("xi", "eta"):
        if (arcsec := getattr(result.geodetic, f"{name}_arcsec")) is not None:
            total = getattr(result.geodetic, f"{name}_sigma_arcsec")
            own = result.latitude if name == "xi" else result.longitude
            records.append({"method": "adjustment" if total else "stated", "quantity": name})
            records[-1] |= {"arcsec": arcsec, "degrees": arcsec / 3600, "total_sigma_arcsec": total}
            records[-1]["verdict"] = own and own.verdict
    shared = {"station": result.books[0].station, "verdict": result.verdict}
    return [record | {"own_verdict": record["verdict"]} | shared for record in records]


def residual_records(result: Reduction) -> list[Record]:
    """A record for each reading of a circle that the adjustment took, used or not."""
    sheet, pointings = result.sheet, result.sheet.pointings
    figures = {
        "residual_arcsec": sheet.residual_arcsec,
        "standardised": sheet.standardised,
        "redundancy": sheet.redundancy,
        "detectable_arcsec": sheet.detectable_arcsec,
    }
    return [
        {
            "file": result.books[pointings.book[k]].file,
            "line": row.line,
            "target": row.target,
            "face": pointings.face_letters[k],
            "circle": circle,
            "used": bool(sheet.used[k]),
            "azimuth": _number(sheet.azimuth[k]),
            "zenith_distance": _number(sheet.zenith_distance[k]),
            **{key: _number(values[k, c]) for key, values in figures.items()},
        }
        for k, row in enumerate(pointings.row)
        for c, circle in enumerate(("horizontal", "vertical"))
        if not pointings.implied[k] and np.isfinite((pointings.direction, pointings.zenith)[c][k])
    ]


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _results(results: Results) -> dict[str, Any]:
    data = {
        name: asdict(estimate)
        for name in ("latitude", "longitude")
        if (estimate := getattr(results, name))
    }
    if results.azimuths:
        data["azimuths"] = {mark: asdict(estimate) for mark, estimate in results.azimuths.items()}
    return data | ({"clock": asdict(results.clock)} if results.clock else {})


def _method(method: MethodResult) -> dict[str, Any]:
    determinations = [
        {
            "quantity": each.quantity,
            **({"mark": each.mark} if each.mark else {}),
            "values": [
                {"set": label, "face": face, "lines": lines, "value": value, "residual": residual}
                for label, face, lines, value, residual in zip(
                    each.sets, each.faces, each.lines, each.values, each.residuals, strict=True
                )
            ],
            "by_set": each.by_set,
            "by_face": each.by_face,
        }
        for each in method.determinations
    ]
    constants = {step.label: float(step.values[0]) * 3600 for step in method.constants}
    return {
        "method": method.method,
        "file": method.file,
        **_results(method),
        **({"constants_arcsec": constants} if constants else {}),
        "determinations": determinations,
    }


def _line(line: Line) -> dict[str, Any]:
    data = vars(line) | {"true_north_reading": line.true_north_reading}
    data["sets"] = list(map(vars, line.sets))
    return {
        key: asdict(value) if is_dataclass(value) and not isinstance(value, type) else value
        for key, value in data.items()
        if value is not None
    }


def _geodetic(geodetic: Geodetic) -> dict[str, Any]:
    values = asdict(geodetic)
    deflection = {
        key: value
        for key, value in values.items()
        if key.startswith(("xi", "eta")) and value is not None
    }
    grid = {
        "crs": geodetic.crs,
        "convergence": geodetic.convergence,
        "position": geodetic.position,
        "azimuths": values["grid_azimuths"],
        "transformation": geodetic.transformation,
        "transformation_accuracy_m": geodetic.transformation_accuracy_m,
    }
    return {
        "deflection": deflection,
        "geoid": values["geoid"],
        "geodetic_azimuths": values["azimuths"],
        "laplace_arcsec": values["laplace_arcsec"],
        "grid": grid if geodetic.crs else None,
    }
