"""A program as data."""

import datetime as dt
from dataclasses import asdict
from typing import Any

from meridiana.catalogs.clocks import zone_text
from meridiana.output.records import Record, iso
from meridiana.planner.program import Event, Program

_ANGLES = ("azimuth", "zenith_distance", "true_zenith_distance", "horizontal", "vertical")
EVENT_KEYS = (
    *("set", "utc", "local", "sidereal_time", "method", "target", "hip", "magnitude"),
    *("face", "side", "limb", *_ANGLES, "from_mark"),
)


def event_record(event: Event) -> Record:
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
        "from_mark": None if event.from_mark is None else round(event.from_mark, 8),
    }


def program_data(program: Program) -> dict[str, Any]:
    marks = [{"utc": mark.time.astimezone(dt.UTC), "face": mark.face} for mark in program.marks]
    return {
        "station": asdict(program.station),
        "zone": zone_text(program.zone),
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
        "predicted": {key: v for key, v in asdict(program.predicted).items() if v is not None},
        "warnings": list(program.warnings),
    }
