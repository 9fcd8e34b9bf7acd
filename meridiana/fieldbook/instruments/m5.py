"""Zeiss and Trimble M5: a label, then three blocks of tag, value and unit, between bars."""

import re
from dataclasses import replace

from meridiana.fieldbook.instruments.records import Download, cut_short, unknown_zero
from meridiana.fieldbook.values.measures import parse_pressure, parse_temperature
from meridiana.fieldbook.values.times import parse_time
from meridiana.messages import _
from meridiana.sphere.instrument import AngleUnit

_UNITS: dict[str, AngleUnit] = {
    "DMS": "dd.mmss",
    "DEG": "degrees",
    "GRD": "gon",
    "GON": "gon",
    "MIL": "mil",
}
_NEW_STATION = re.compile(r"STAT")
_TIME = re.compile(r"\d\d?:\d\d:\d\d")  # in the label, where the instrument is set to record it
_CIRCLE_SET = re.compile(r"HOLD|Hz *=")


def recognises(text: str) -> bool:
    """Whether the text opens with M5's format mark."""
    return bool(re.match(r"\s*For[ _]M5\|", text))


def read(text: str, download: Download) -> None:
    """Add a record for each PI line that has a horizontal or a vertical reading."""
    opened = 0  # the first record of this station, whose name comes only after its backsight
    for number, line in download.lines(text):
        if line.strip() == "END":
            continue
        with download.problems.at(number):
            if len(cells := line.split("|")) < 7:
                raise cut_short()
            kind, label = cells[2][:2], cells[2][4:].split()
            blocks = {cell[:2].strip(): cell[2:].split() for cell in cells[3:6] if cell.strip()}
            _weather(blocks, download)
            if kind == "TI" and _NEW_STATION.search(cells[2]):
                download.set_up("")
                opened = len(download.records)
            elif "Om" in blocks or (kind == "TI" and _CIRCLE_SET.search(cells[2])):
                download.set_up()
            elif kind == "PI" and any(tag == "Hz" or tag[0] == "V" for tag in blocks):
                _pointing(number, label, blocks, download)
            elif kind == "PI" and label[:-1] == ["S"]:
                download.station = label[-1]
                download.records[opened:] = [
                    replace(record, station=record.station or label[-1])
                    for record in download.records[opened:]
                ]
            else:
                download.passed_over[_("coordinates") if kind == "PI" else kind] += 1


def _pointing(
    number: int, label: list[str], blocks: dict[str, list[str]], download: Download
) -> None:
    """V1 counts from the zenith, V2 and V3 up from the horizon; V4 is a slope."""

    def angle(tag: str) -> float | None:
        if tag not in blocks:
            return None
        if len(blocks[tag]) != 2:
            raise cut_short()
        download.state_unit(_UNITS, blocks[tag][1].upper())
        return download.angle(blocks[tag][0])

    tag = next((tag for tag in blocks if tag[0] == "V"), "V1")
    if tag not in ("V1", "V2", "V3"):
        raise unknown_zero(tag)
    if (vertical := angle(tag)) is not None and tag != "V1":
        vertical = (90 - vertical) % 360
    times = [parse_time(word) for word in label if _TIME.fullmatch(word)]
    *code, point = [word for word in label if not _TIME.fullmatch(word)] or [""]
    time = times[0] if times else None
    download.add(number, point, angle("Hz"), vertical, time=time, code=" ".join(code))


def _weather(blocks: dict[str, list[str]], download: Download) -> None:
    if "T_" in blocks:
        download.temperature_c = parse_temperature(" ".join(blocks["T_"]))
    if "P" in blocks:
        download.pressure_hpa = parse_pressure(" ".join(blocks["P"]))
