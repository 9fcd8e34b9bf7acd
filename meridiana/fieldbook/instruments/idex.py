"""Leica IDEX: nested sections, where each SLOPE table holds the pointings of one set-up."""

import csv
import re
from dataclasses import dataclass, field

from meridiana.fieldbook.findings import Findings
from meridiana.fieldbook.instruments.records import Download, Record
from meridiana.fieldbook.values.angles import parse_reading
from meridiana.fieldbook.values.dates import DateOrder
from meridiana.fieldbook.values.times import parse_stamp
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit

_UNITS: dict[str, AngleUnit] = {
    "DMS": "dd.mmss",
    "DEGREE": "degrees",
    "DEGREES": "degrees",
    "GRADS": "gon",
    "GON": "gon",
    "MIL": "mil",
    "MILS": "mil",
}
_TABLE = re.compile(r"([A-Z]+) ?\((.*)\)")


@dataclass
class _State:
    settings: dict[str, str] = field(default_factory=dict)
    table: str = ""
    columns: list[str] = field(default_factory=list)
    setup: int = 0


def recognises(text: str) -> bool:
    return text.lstrip().startswith("HEADER")


def read(text: str, findings: Findings) -> Download:
    download, state = Download(), _State()
    for number, raw in enumerate(text.split("\n"), 1):
        line = " ".join(raw.split())
        with findings.at(number):
            if line.startswith("END "):
                state.table = ""
            elif opening := _TABLE.fullmatch(line):
                state.table, state.columns = opening[1], opening[2].replace(" ", "").split(",")
                state.setup += state.table == "SLOPE"
            elif line and state.table in ("SLOPE", "INSTRUMENTS"):
                _table_row(number, line, state, download)
            elif not state.table:
                key, _space, value = line.partition(" ")
                state.settings.setdefault(key, value.strip('";'))
    if state.table == "SLOPE":
        findings.fault(_("the file ends inside a table: download it again"))
    download.station = state.settings.get("STN_ID", "")
    download.observer = state.settings.get("OPERATOR", "")
    return download


def _table_row(number: int, line: str, state: _State, download: Download) -> None:
    cells = next(csv.reader([line.rstrip(";")[:5000]], skipinitialspace=True), [])
    if len(cells) != len(state.columns):
        raise InputError(_("this record is cut short"))
    row = {name: cell.strip() for name, cell in zip(state.columns, cells, strict=True)}
    if state.table == "INSTRUMENTS":
        download.instrument = row.get("Name", "")
        if (zero := row.get("V_TYPE", "ZENITH")) not in ("ZENITH", "NADIR", "HORIZON"):
            raise InputError(_("the vertical zero '{text}' is not known").format(text=zero))
        download.vertical = (
            "zenith" if zero == "ZENITH" else "nadir" if zero == "NADIR" else "altitude"
        )
        return
    if (unit := _UNITS.get(angular := state.settings.get("ANGULAR", ""))) is None:
        raise InputError(_("the angle unit '{text}' is not known").format(text=angular))
    download.angles = "degrees" if unit == "dd.mmss" else unit
    horizontal, vertical = (
        parse_reading(row[k], unit) if row.get(k) else None for k in ("Hz", "Vz")
    )
    order: DateOrder = "mdy" if state.settings.get("TIME") == "MDY" else "dmy"
    date, time = parse_stamp(row["Date"], order) if row.get("Date") else (None, None)
    point = row.get("TgtID", "")
    download.records.append(
        Record(number, point, horizontal, vertical, date, time, "", state.setup)
    )
