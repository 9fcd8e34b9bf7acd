"""Chosen options as the events of a program, with the settings of both circles."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from meridiana.catalogs.clocks import datetimes_of
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.planner.options import Options
from meridiana.planner.program import Event
from meridiana.planner.request import Request
from meridiana.planner.scene import Scene
from meridiana.sphere.angles import Floats, Number, sin
from meridiana.sphere.instrument import turn_face, vertical_reading
from meridiana.sphere.limb import limb_offsets

_LIMBS = {
    (1, 1): ("lower", "right"),
    (-1, -1): ("upper", "left"),
    (-1, 1): ("lower", "left"),
    (1, -1): ("upper", "right"),
}
_DISC = 0.1  # degrees of semidiameter from which a limb is pointed at
_OFF_MERIDIAN = 1e-3


class SetNumbers:
    """Sets are numbered as they come, on through the nights and the spares."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], str] = {}

    def label(self, *key: object) -> str:
        return self._numbers.setdefault(key, str(len(self._numbers) + 1))


def horizontal_setting(request: Request, azimuth: Number, face: Number) -> Floats:
    return turn_face(azimuth - 180 * (request.azimuth_from == "south"), face)


def events_of(
    scene: Scene, options: Options, zone: dt.tzinfo, numbers: SetNumbers, role: str = ""
) -> Sequence[Event]:
    request, o = scene.request, options.take(np.argsort(options.instant, kind="stable"))
    refraction = request.air.refraction
    # Opposite limbs in the two faces; for corresponding altitudes, mirrored about the meridian.
    down = o.face * (o.semidiameter > _DISC)
    right = np.where(o.method == "corresponding-altitudes", -np.sign(o.hour_angle) * down, down)
    limb = limb_offsets(o.zenith_distance, o.semidiameter, right, down)
    aimed = o.azimuth + limb[0]
    touched = refraction.observed(o.zenith_distance + limb[1])
    mark = request.mark_azimuth
    columns = {
        "instant": o.instant,
        "sidereal_time": sidereal_time(o.instant, request.station.longitude),
        "magnitude": scene.brightness.magnitude[o.which],
        "method": o.method,
        "face": np.where(o.face > 0, "L", "R"),
        "azimuth": o.azimuth,
        "zenith_distance": refraction.observed(o.zenith_distance),
        "true_zenith_distance": o.zenith_distance,
        "horizontal": horizontal_setting(request, aimed, o.face),
        "vertical": vertical_reading(touched, o.face, request.instrument.vertical),
        "from_mark": np.full(len(o), None) if mark is None else turn_face(aimed - mark, o.face),
        "side": np.select(
            [sin(o.azimuth) > _OFF_MERIDIAN, sin(o.azimuth) < -_OFF_MERIDIAN], ["E", "W"], ""
        ),
    }
    night = scene.span.date
    sets = (
        numbers.label(night, role, group, number) if number >= 0 else numbers.label(night)
        for group, number in zip(o.group.tolist(), o.set.tolist(), strict=True)
    )
    limbs = (_LIMBS.get(signs, ()) for signs in zip(right.tolist(), down.tolist(), strict=True))
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        Event(
            time=time,
            target=scene.targets[k],
            set=label,
            limb=names,
            **dict(zip(columns, row, strict=True)),
        )
        for time, k, label, names, row in zip(
            datetimes_of(o.instant, zone), o.which.tolist(), sets, limbs, rows, strict=True
        )
    ]
