"""Trimble JobXML. Its angles are decimal degrees, whatever unit the controller showed."""

import datetime as dt
import re
from dataclasses import replace

from meridiana.fieldbook.files.limits import check_rows
from meridiana.fieldbook.files.xml import Element, count_of, elements
from meridiana.fieldbook.instruments.records import Download
from meridiana.fieldbook.values.measures import parse_pressure, parse_temperature
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.fieldbook.values.times import parse_stamp
from meridiana.messages import _
from meridiana.sphere.instrument import Face

_FACES: dict[str, Face] = {"Face1": "L", "Face2": "R"}


def recognises(text: str) -> bool:
    """Whether the text has a JOBFile element near its start."""
    return bool(re.search(r"<(?:\w+:)?JOBFile[\s>]", text[:5000]))


def read(text: str, download: Download) -> None:
    """Add a record for each PointRecord that has circle readings, and is not deleted or a mean."""
    check_rows(count_of("Circle", text.encode()))
    download.unit = "degrees"
    known: dict[str, Element] = {}  # stations and atmospheres, which points refer to by ID
    setups: dict[tuple[str, str], int] = {}
    offset = None
    for record in elements(text.lstrip(), within="FieldBook"):
        with download.problems.at(record.line):
            if record.name in ("StationRecord", "AtmosphereRecord"):
                known[record.attributes.get("ID", "")] = known[record.name] = record
            elif record.name == "TimeZoneRecord" and (hours := record.text_of("HoursToUTC")):
                offset = dt.timedelta(hours=-within(parse_number(hours), -14, 14, hours, " h"))
            elif record.name == "InstrumentRecord":
                download.instrument = record.text_of("Model") or record.text_of("Type")
            elif reason := _why_no_pointing(record):
                download.passed_over[reason] += 1
            else:
                _station_and_weather(record, known, setups, download)
                _pointing(record, offset, download)


def _why_no_pointing(record: Element) -> str:
    if record.name != "PointRecord":
        return record.name
    if record.text_of("Deleted") == "true":
        return _("deleted points")
    if record.text_of("Method") == "MeanTurnedAngle" or record.child("MTA"):
        return "MeanTurnedAngle"
    circle = record.child("Circle")
    read = circle and (circle.text_of("HorizontalCircle") or circle.text_of("VerticalCircle"))
    return "" if read else _("points with no circle readings")


def _station_and_weather(
    point: Element,
    known: dict[str, Element],
    setups: dict[tuple[str, str], int],
    download: Download,
) -> None:
    station, air = (
        known.get(point.text_of(f"{kind}ID") or f"{kind}Record")
        for kind in ("Station", "Atmosphere")
    )
    download.station = station.text_of("StationName") if station else ""
    setup = station.attributes.get("ID", "") if station else "", point.text_of("BackBearingID")
    download.setup = setups.setdefault(setup, len(setups) + 1)
    for source in filter(None, (air, point)):
        if pressure := source.text_of("Pressure"):
            download.pressure_hpa = parse_pressure(pressure, "hpa")
        if temperature := source.text_of("Temperature"):
            download.temperature_c = parse_temperature(temperature, "c")


def _pointing(point: Element, offset: dt.timedelta | None, download: Download) -> None:
    circle = point.child("Circle")
    assert circle
    horizontal, vertical = (
        download.angle(circle.text_of(f"{name}Circle")) for name in ("Horizontal", "Vertical")
    )
    stamp = point.attributes.get("TimeStamp")
    date, time = parse_stamp(stamp) if stamp else (None, None)
    if download.zone is None:
        download.zone = offset
    if time and offset is not None and offset != download.zone:  # the clocks have changed since
        time = replace(time, utc_offset_s=round(offset.total_seconds()))
    details = date, time, point.text_of("Code")
    face = _FACES.get(circle.text_of("Face"))
    download.add(point.line, point.text_of("Name"), horizontal, vertical, *details, face or "")
