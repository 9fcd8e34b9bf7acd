"""A program as data."""

import datetime as dt
from dataclasses import asdict
from typing import Any

import numpy as np

from meridiana.catalogs.clocks import zone_text
from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.scales import TimeScale
from meridiana.output.records import Record, iso, table_of_columns
from meridiana.planner.program import Event, Program
from meridiana.sphere.limb import limb_of

_ANGLES = ("azimuth", "zenith_distance", "true_zenith_distance", "horizontal", "vertical")
_OPTIONAL = ("from_mark", "horizontal_per_minute", "vertical_per_minute")
_J2000 = np.datetime64("2000-01-01T12:00:00.000")
_TIME_WIDTH = len(str(_J2000))
EVENT_KEYS = (
    *("set", "utc", "local", "sidereal_time", "method", "target", "hip", "magnitude"),
    *("face", "side", "limb", *_ANGLES, "from_mark"),
    *("designation", "horizontal_per_minute", "vertical_per_minute"),
)


def event_record(event: Event) -> Record:
    """An event as a row of CSV or JSON, with angles in degrees."""
    return {
        "set": event.set,
        "utc": iso(event.time.astimezone(dt.UTC)),
        "local": iso(event.time),
        "sidereal_time": round(event.sidereal_time, 7),
        "method": event.method,
        "target": event.target.name,
        "hip": event.target.hip,
        "magnitude": round(event.magnitude, 2),
        "face": event.face,
        "side": event.side,
        "limb": " ".join(event.limb),
        **{name: round(getattr(event, name), 8) % 360 for name in _ANGLES},
        "from_mark": _rounded(event.from_mark),
        "designation": event.target.designation,
        "horizontal_per_minute": _rounded(event.horizontal_per_minute),
        "vertical_per_minute": _rounded(event.vertical_per_minute),
    }


def event_table(program: Program) -> Any:
    """The records of `event_record` as an astropy Table, made a column at a time."""
    events, targets = program.columns, program.columns.target.tolist()
    utc = (
        np.round(earth_orientation().utc(events.instant) * 1000).astype("timedelta64[ms]") + _J2000
    )
    # A program's zone has one offset throughout.
    offset = program.nights[0].start.utcoffset() or dt.timedelta()
    suffix = iso(dt.datetime(2000, 1, 1, tzinfo=dt.timezone(offset)))[_TIME_WIDTH:]
    limbs = np.array(
        [[" ".join(limb_of(right, down)) for down in (0, 1, -1)] for right in (0, 1, -1)]
    )
    columns = vars(events) | {
        "set": _texts(events.set, len(str(events.set.max(initial=0)))),
        "utc": np.strings.add(_texts(utc, _TIME_WIDTH), "Z"),
        "local": np.strings.add(_texts(utc + np.timedelta64(offset, "ms"), _TIME_WIDTH), suffix),
        "sidereal_time": events.sidereal_time.round(7),
        "target": np.array([target.name for target in targets], dtype=str),
        "hip": np.ma.masked_equal(np.fromiter((target.hip or 0 for target in targets), int), 0),
        "magnitude": events.magnitude.round(2),
        "limb": limbs[tuple(events.limb.T.astype(int))],
        "designation": np.array([target.designation for target in targets], dtype=str),
        **{name: getattr(events, name).round(8) % 360 for name in _ANGLES},
        **{name: np.ma.masked_invalid(getattr(events, name).round(8)) for name in _OPTIONAL},
    }
    if isinstance(program.zone, TimeScale):  # whose offset does change
        columns["local"] = np.array([iso(event.time) for event in program.events], dtype=str)
    return table_of_columns({key: columns[key] for key in EVENT_KEYS})


def _texts(values: Any, width: int) -> Any:
    """Numbers or times as text. numpy writes them faster as bytes, which are then widened."""
    return values.astype(f"S{width}").view(np.uint8).astype(np.uint32).view(f"U{width}")


def _rounded(degrees: float | None) -> float | None:
    return None if degrees is None else round(degrees, 8)


def program_data(program: Program) -> dict[str, Any]:
    """The whole program as the dictionary that is saved as JSON."""
    marks = [{"utc": mark.time.astimezone(dt.UTC), "face": mark.face} for mark in program.marks]
    return {
        "station": asdict(program.station),
        "zone": zone_text(program.zone),
        "utc_offset_s": (program.nights[0].start.utcoffset() or dt.timedelta()).total_seconds(),
        "air": asdict(program.air),
        "instrument": asdict(program.instrument),
        "nights": [vars(night) | {"date": str(night.date)} for night in program.nights],
        "setup": {
            "star": list(map(event_record, program.setup.star)),
            "magnetic_declination": program.setup.magnetic_declination,
        },
        "events": list(map(event_record, program.events)),
        "marks": marks,
        "spares": list(map(event_record, program.spares)),
        "predicted": {
            key: sigma for key, sigma in asdict(program.predicted).items() if sigma is not None
        },
        "checks": [
            {"utc": check.time.astimezone(dt.UTC), "kind": check.kind} for check in program.checks
        ],
        "unchecked": [{"code": item.code, "text": item.text} for item in program.unchecked],
        "remarks": list(program.remarks),
        "warnings": list(program.warnings),
    }
