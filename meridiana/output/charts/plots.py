"""Whole charts, each laid out on a canvas of the extent that is named for it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from meridiana.output.charts import overlay as curves
from meridiana.output.charts import stars
from meridiana.output.charts.canvas import Canvas, ring
from meridiana.output.charts.shapes import (
    FAINT,
    GREY,
    MARKED,
    PLANES,
    Dots,
    Lettering,
    Lines,
)
from meridiana.output.words import word
from meridiana.planner.charts.kit import Kit, Transparency
from meridiana.planner.charts.overhead import Overhead, overhead_point
from meridiana.planner.charts.star_map import star_map
from meridiana.planner.program import Event, Program, stops
from meridiana.sphere.angles import Floats, floats

POLAR_EXTENT = stars.TIME_RING + 0.005
SKY_EXTENT, DOME_EXTENT = 1.12, 1.075

_MARK_PT = 5.0
_SKY_MAGNITUDE = 4.2


def star_chart(canvas: Canvas, kit: Kit, events: Sequence[Event] = ()) -> None:
    """The lower sheet of the kit, out to POLAR_EXTENT, with the stars of `events` ringed."""
    canvas.pivot()
    stars.draw_stars(canvas, kit.sky, kit.project)
    marked = _ring_stars(canvas, kit, events, kit.project)
    stars.name_stars(canvas, kit.sky, kit.project, Lettering(6.0), marked, with_letters=True)
    stars.draw_grid(canvas, kit.polar, kit.sidereal_time)
    stars.draw_rim(canvas, kit.polar, kit.sidereal_time, kit.days)


def overlay_chart(canvas: Canvas, kit: Transparency, in_colour: bool = False) -> None:
    """The upper sheet of the kit, out to POLAR_EXTENT."""
    canvas.pivot()
    canvas.add(Lines(ring(1), 0.4))
    curves.draw_curves(canvas, kit.overlay, kit.polar, in_colour)
    curves.draw_time_scale(canvas, kit.polar)
    curves.label_curves(canvas, kit.overlay, kit.polar, kit.azimuth_origin)


def moment_chart(canvas: Canvas, kit: Kit, events: Sequence[Event]) -> None:
    """The planes on the sky that is up, with the program's stars ringed; out to DOME_EXTENT."""
    stars.draw_stars(canvas, kit.sky, kit.on_dome)
    curves.draw_curves(canvas, kit.overlay, kit.dome, in_colour=True)
    curves.label_horizon(canvas, kit.overlay, kit.dome, kit.azimuth_origin, PLANES)
    marked = _ring_stars(canvas, kit, events, kit.on_dome)
    stars.name_stars(canvas, kit.sky, kit.on_dome, Lettering(7.0), marked)
    curves.label_zenith_distances(canvas, kit.overlay, kit.dome, PLANES)


def sky_chart(canvas: Canvas, program: Program, events: Sequence[Event], instant: float) -> None:
    """Each pointing where it is made, with its set, over faint stars; out to SKY_EXTENT."""
    sky = star_map(program.catalog, _SKY_MAGNITUDE, instant)
    view = Overhead.at(program.station, instant)
    events = [stop[0] for stop in stops(events)]
    horizon_frame(canvas, program.azimuth_origin)
    stars.draw_stars(canvas, sky, view.point, FAINT)
    points = overhead_point(
        *floats([(e.azimuth, e.zenith_distance) for e in events]).reshape(-1, 2).T
    )
    _ring(canvas, points, filled=True)
    # Pointings that fall together share one label.
    together: dict[tuple[str, int], list[int]] = defaultdict(list)
    for k, (event, point) in enumerate(zip(events, points, strict=True)):
        near = (
            key
            for key in together
            if key[0] == event.target.name and np.hypot(*(points[together[key][0]] - point)) < 0.05
        )
        together[next(near, (event.target.name, k))].append(k)
    for rows in together.values():
        sets = list(dict.fromkeys(events[k].set for k in rows))
        numbers = ", ".join(sets) if len(sets) < 4 else f"{sets[0]}…{sets[-1]}"
        for text in (f"{numbers} {events[rows[0]].target.label}", numbers):
            lettering = Lettering(7, bold=True, backed=True)
            if canvas.beside(points[rows[0]], 0.6 * _MARK_PT, text, lettering, 45):
                break
    stars.name_stars(canvas, sky, view.point, Lettering(6.0, GREY), {e.target.name for e in events})


def horizon_frame(canvas: Canvas, origin: float = 0.0, size: float = 7.0) -> None:
    """The horizon and its azimuths from `origin`, with the zenith at the centre."""
    canvas.add(Lines(ring(1), 1.2))
    for z in (30, 60):
        canvas.add(Lines(ring(z / 90), 0.4, FAINT, curves.ALMUCANTAR_DASHES))
    azimuths = floats(np.arange(0, 360, 10))
    ticks = np.stack([overhead_point(azimuths, 90), overhead_point(azimuths, 92)], axis=1)
    canvas.add(Lines(ticks, 0.5))
    canvas.add(Lines(floats([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]]), 0.3, FAINT))
    for azimuth in range(0, 360, 30):
        if azimuth % 90:
            canvas.text(
                overhead_point(azimuth, 98), f"{(azimuth - origin) % 360:g}°", Lettering(size)
            )
        else:
            canvas.text(
                overhead_point(azimuth, 97),
                word("NESW"[azimuth // 90]),
                Lettering(size * 1.5, bold=True),
            )
    for z in (30, 60):
        canvas.label([overhead_point(135, z)], f"z {z}°", Lettering(size - 1, GREY, backed=True))


def _ring_stars(
    canvas: Canvas, kit: Kit, events: Sequence[Event], project: stars.Project
) -> set[str]:
    """Rings and names the events' targets, and returns their names."""
    marked = {event.target.name: event.target for event in events}
    if marked:
        points = project(*kit.places(list(marked.values())))
        _ring(canvas, points)
        for target, point in zip(marked.values(), points, strict=True):
            lettering = Lettering(7.5, MARKED, bold=True, backed=True)
            canvas.beside(point, _MARK_PT, target.label, lettering, 45)
    return set(marked)


def _ring(canvas: Canvas, points: Floats, filled: bool = False) -> None:
    inside = points[np.hypot(*points.T) < 1]
    size, fill = (_MARK_PT, MARKED) if filled else (2 * _MARK_PT, None)
    canvas.add(Dots(inside, size, fill, MARKED, 1.0, layer=5, name="program"))
    canvas.reserve(inside, _MARK_PT * (0.6 if filled else 1))
