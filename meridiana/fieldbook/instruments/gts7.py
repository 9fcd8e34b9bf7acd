"""Topcon GTS-7, which South writes too: a line names the target, and the next has its readings."""

import re
from contextlib import suppress

from meridiana.fieldbook.instruments.records import Download, cut_short
from meridiana.fieldbook.values.measures import parse_pressure, parse_temperature
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit

_UNITS: dict[str, AngleUnit] = {"D": "dd.mmss", "G": "gon"}
_READINGS = re.compile(r"^(?:SD|HV) +([^,\n]*),([^,\n]*)", re.M)


def recognises(text: str) -> bool:
    """Whether a line near the start is a GTS-7 record of units, a station or readings."""
    return bool(re.search(r"^(?:UNITS +[MF],|STN +\S.*,|(?:SD|HV) +[\d.]+,)", text[:5000], re.M))


def read(text: str, download: Download) -> None:
    """Add a record for each SD, HV or HD line, with the target of the BS, FS or SS before it."""
    if not re.search("^UNITS ", text, re.M):
        download.guess_unit(angle for pair in _READINGS.findall(text) for angle in pair)
    target: list[str] = []
    for number, line in download.lines(text):
        kind, _space, rest = " ".join(line.split()).partition(" ")
        cells = [cell.strip() for cell in rest.split(",")]
        with download.problems.at(number):
            if kind in ("BS", "FS", "SS"):
                target = cells
            elif kind in ("SD", "HV", "HD"):
                _pointing(number, kind, cells, target, download)
            elif kind in ("STN", "BKB"):
                download.set_up(cells[0] if kind == "STN" else None)
                target = []
            elif kind == "UNITS":
                download.state_unit(_UNITS, cells[-1])
            elif kind == "INST":
                download.instrument = rest
            elif not (kind == "TEMP" and _weather(cells, download)):
                download.passed_over[kind[:12]] += 1


def _pointing(
    number: int, kind: str, cells: list[str], target: list[str], download: Download
) -> None:
    """`HD` has two distances where the others have the zenith reading."""
    if len(cells) < (2 if kind == "HV" else 3):
        raise cut_short()
    if not target:
        raise InputError(_("no line before these readings names their target"))
    vertical = None if kind == "HD" else download.angle(cells[1])
    download.add(number, target[0], download.angle(cells[0]), vertical, code=" ".join(target[2:]))


def _weather(cells: list[str], download: Download) -> bool:
    """The line has no units, so it is taken only where the pressure can be nothing but hPa."""
    with suppress(InputError):
        pressure, temperature = parse_pressure(cells[-1]), parse_temperature(cells[0], "c")
        download.pressure_hpa, download.temperature_c = pressure, temperature
        return True
    return False
