"""Leica IDEX: nested sections, where each SLOPE table holds the pointings of one set-up."""

import csv
import re
from dataclasses import dataclass, field

from meridiana.fieldbook.instruments.records import Download, cut_short, unknown_zero
from meridiana.fieldbook.values.dates import DateOrder
from meridiana.fieldbook.values.times import parse_stamp
from meridiana.messages import _
from meridiana.sphere.instrument import AngleUnit, VerticalZero

_UNITS: dict[str, AngleUnit] = {
    "DMS": "dd.mmss",
    "DEGREE": "degrees",
    "DEGREES": "degrees",
    "GRADS": "gon",
    "GON": "gon",
    "MIL": "mil",
    "MILS": "mil",
}
_ZEROS: dict[str, VerticalZero] = {"ZENITH": "zenith", "NADIR": "nadir", "HORIZON": "altitude"}
_TABLE = re.compile(r"([A-Z]+) ?\((.*)\)")


@dataclass
class _State:
    settings: dict[str, str] = field(default_factory=dict)
    table: str = ""
    columns: list[str] = field(default_factory=list)


def recognises(text: str) -> bool:
    """Whether the text opens with IDEX's HEADER section."""
    return text.lstrip().startswith("HEADER")


def read(text: str, download: Download) -> None:
    """Add a record for each row of each SLOPE table."""
    state = _State()
    for number, raw in download.lines(text):
        line = " ".join(raw.split())
        with download.problems.at(number):
            if line.startswith("END "):
                state.table = ""
            elif opening := _TABLE.fullmatch(line):
                state.table, state.columns = opening[1], opening[2].replace(" ", "").split(",")
                if state.table == "SLOPE":
                    download.set_up(state.settings.get("STN_ID", ""))
            elif state.table in ("SLOPE", "INSTRUMENTS"):
                _table_row(number, line, state, download)
            elif state.table:
                download.passed_over[state.table] += 1
            else:
                key, _space, value = line.partition(" ")
                if key == "STN_ID" or key not in state.settings:
                    state.settings[key] = value.strip('";')
    if state.table == "SLOPE":
        download.problems.fault(_("the file ends inside a table: download it again"))
    download.observer = state.settings.get("OPERATOR", "")


def _table_row(number: int, line: str, state: _State, download: Download) -> None:
    cells = next(csv.reader([line.rstrip(";")[:5000]], skipinitialspace=True), [])
    if len(cells) != len(state.columns):
        raise cut_short()
    row = {name: cell.strip() for name, cell in zip(state.columns, cells, strict=True)}
    if state.table == "INSTRUMENTS":
        download.instrument = row.get("Name", "")
        if (zero := row.get("V_TYPE", "ZENITH")) not in _ZEROS:
            raise unknown_zero(zero)
        download.vertical = _ZEROS[zero]
        return
    download.state_unit(_UNITS, state.settings.get("ANGULAR", ""))
    horizontal, vertical = (download.angle(row.get(name, "")) for name in ("Hz", "Vz"))
    order: DateOrder = "mdy" if state.settings.get("TIME") == "MDY" else "dmy"
    date, time = parse_stamp(row["Date"], order) if row.get("Date") else (None, None)
    download.add(number, row.get("TgtID", ""), horizontal, vertical, date, time)
