"""A table of stations with their deflections, saved as any table that a field book may be."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from meridiana.fieldbook.fields import KEYS, style_of
from meridiana.fieldbook.files.delimited import TOO_MANY_CELLS
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import Style, split_label
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _

_NAMES = Vocabulary("station columns")
# The key that each column is read as. Any other is read as `xi` is.
_READ_AS = {
    **{name: name for name in ("station", "observer", "latitude", "longitude")},
    **{f"geodetic {name}": name for name in ("latitude", "longitude")},
    **dict.fromkeys(("xi sigma", "eta sigma", "sigma"), "deflection accuracy"),
}


@dataclass(frozen=True)
class Measured:
    """A station's geodetic position in degrees, and its deflection with total standard errors.

    `personal_arcsec` is the share of η's error that is its observers' personal equation.
    """

    name: str
    latitude: float
    longitude: float
    xi_arcsec: float | None
    eta_arcsec: float | None
    xi_sigma_arcsec: float | None = None
    eta_sigma_arcsec: float | None = None
    observers: tuple[str, ...] = ("",)
    personal_arcsec: float = 0.0


def read_deflections(path: Path) -> tuple[list[Measured], list[str]]:
    """The stations of such a table, and warnings; none if the file is something else."""
    problems = Problems(str(path))
    try:
        lines = read_table(read_bytes(path), _fitness).lines
    except InputError:
        return [], []
    if (top := next((k for k, (_n, cells) in enumerate(lines) if _fitness(cells)), None)) is None:
        return [], []
    number, headings = lines[top]
    columns = {}
    for k, (label, qualifiers) in enumerate(map(split_label, headings)):
        if name := _NAMES.get(label):
            field = KEYS[_READ_AS.get(name, "xi")]
            with problems.at(number, headings[k]):
                columns[k] = name, field, style_of(field, Style(), qualifiers, problems.warn)
    stations = []
    for number, cells in lines[top + 1 :]:
        values, faults = dict[str, Any](), len(problems.faults)
        for k, (name, field, style) in columns.items():
            with problems.at(number, headings[k]):
                values |= {name: field.read(cells[k], style)} if any(cells[k : k + 1]) else {}
        if len(problems.faults) == faults:
            with problems.at(number):
                if any(cells[len(headings) :]):
                    raise InputError(_(TOO_MANY_CELLS))
                if values.keys() & {"xi", "eta"}:
                    stations.append(_station(values, number))
                else:
                    problems.warn(_("this row has no deflection, and was left out"), number)
    problems.raise_faults()
    if not stations:
        raise InputError(_("no row has a deflection")).at(str(path))
    return stations, problems.warnings


def _fitness(cells: list[str]) -> int:
    names = {str(_NAMES.get(split_label(cell)[0])).removeprefix("geodetic ") for cell in cells}
    is_keys = any(cell.lstrip("+-")[:1].isdigit() for cell in cells)
    return int(names >= {"latitude", "longitude"} and bool(names & {"xi", "eta"}) and not is_keys)


def _station(values: dict[str, Any], line: int) -> Measured:
    place = []
    for name in ("latitude", "longitude"):
        if (degrees := values.get(f"geodetic {name}", values.get(name))) is None:
            raise InputError(_("`{name}` is empty").format(name=name))
        place.append(degrees)
    xi_sigma, eta_sigma = (
        values.get(f"{name} sigma", values.get("sigma")) if name in values else None
        for name in ("xi", "eta")
    )
    if abs(personal := values.get("eta personal", 0.0)) > (eta_sigma or abs(personal)):
        raise InputError(_("the personal equation's share is larger than η's whole error"))
    return Measured(
        values.get("station", str(line)),
        place[0],
        place[1],
        values.get("xi"),
        values.get("eta"),
        xi_sigma,
        eta_sigma,
        tuple(values.get("observer", "").split(" + ")),
        abs(personal),
    )
