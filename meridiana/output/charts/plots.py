"""Whole charts, each on one Axes."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from meridiana.output.charts import overlay as curves
from meridiana.output.charts import stars
from meridiana.output.charts.canvas import FAINT, INK, MARKED, PLANES, Canvas, on_white
from meridiana.output.words import word
from meridiana.planner.charts.kit import Kit
from meridiana.planner.charts.overhead import Overhead, overhead_point
from meridiana.planner.charts.star_map import StarMap
from meridiana.planner.program import Event, stops
from meridiana.sphere.angles import Floats, floats

POLAR_EXTENT = stars.TIME_RING + 0.005
SKY_EXTENT = 1.12

_MARK_PT = 5.0


def plot_stars(ax: Axes | None, kit: Kit) -> Axes:
    canvas = Canvas(ax, POLAR_EXTENT)
    canvas.pivot()
    stars.draw_stars(canvas, kit.sky, kit.project)
    stars.name_stars(canvas, kit.sky, kit.project)
    stars.draw_grid(canvas, kit.polar, kit.sidereal_time)
    stars.draw_rim(canvas, kit.polar, kit.sidereal_time, kit.days)
    return canvas.ax


def plot_overlay(ax: Axes | None, kit: Kit) -> Axes:
    canvas = Canvas(ax, POLAR_EXTENT)
    canvas.pivot()
    canvas.ring(1, 0.4)
    curves.draw_curves(canvas, kit.overlay, kit.polar)
    curves.draw_time_scale(canvas, kit.polar)
    curves.label_curves(canvas, kit.overlay, kit.polar, kit.azimuth_origin)
    return canvas.ax


def plot_moment(ax: Axes | None, kit: Kit, events: Sequence[Event]) -> Axes:
    """The overlay turned on the chart, with the program's stars ringed and named."""
    canvas = Canvas(ax, POLAR_EXTENT)
    stars.draw_stars(canvas, kit.sky, kit.project)
    stars.draw_rim(canvas, kit.polar, kit.sidereal_time, kit.days)
    curves.draw_curves(canvas, kit.overlay, kit.polar, PLANES)
    curves.draw_time_scale(canvas, kit.polar, PLANES)
    marked = {event.target.name: event for event in events}
    points = kit.places([event.target for event in marked.values()])
    _ring(canvas, points)
    curves.label_curves(canvas, kit.overlay, kit.polar, kit.azimuth_origin, PLANES)
    for event, point in zip(marked.values(), points, strict=True):
        canvas.beside(
            point, _MARK_PT, event.target.label, 6.5, 45, **on_white(color=MARKED, weight="bold")
        )
    stars.name_stars(canvas, kit.sky, kit.project, skip=marked, color=INK)
    return canvas.ax


def plot_sky(
    ax: Axes | None,
    sky: StarMap,
    view: Overhead,
    events: Sequence[Event],
    origin: float,
) -> Axes:
    """The pointings, each where it is made and with its set, over faint stars."""
    events = [stop[0] for stop in stops(events)]
    canvas = horizon_frame(ax, origin)
    stars.draw_stars(canvas, sky, view.point, "0.6")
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
            if canvas.beside(
                points[rows[0]], 0.6 * _MARK_PT, text, 7, 45, **on_white(weight="bold")
            ):
                break
    stars.name_stars(canvas, sky, view.point, skip={e.target.name for e in events}, color="0.4")
    return canvas.ax


def horizon_frame(ax: Axes | None, origin: float = 0.0, size: float = 7.0) -> Canvas:
    canvas = Canvas(ax, SKY_EXTENT)
    canvas.ring(1, 1.2)
    for z in (30, 60):
        canvas.ring(z / 90, 0.4, ec=FAINT, ls=curves.ALMUCANTAR_DASHES)
    azimuths = floats(np.arange(0, 360, 10))
    ticks = np.stack([overhead_point(azimuths, 90), overhead_point(azimuths, 92)], axis=1)
    canvas.lines(ticks, 0.5, clip=False)
    canvas.lines(floats([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]]), 0.3, color=FAINT)
    for azimuth in range(0, 360, 30):
        if azimuth % 90:
            canvas.text(overhead_point(azimuth, 98), f"{(azimuth - origin) % 360:g}°", size)
        else:
            canvas.text(
                overhead_point(azimuth, 97), word("NESW"[azimuth // 90]), size * 1.5, weight="bold"
            )
    for z in (30, 60):
        canvas.label([overhead_point(135, z)], f"z {z}°", size - 1, **on_white(color="0.4"))
    return canvas


def _ring(canvas: Canvas, points: Floats, filled: bool = False) -> None:
    inside = points[np.hypot(*points.T) < 1]
    size, face = (_MARK_PT**2, MARKED) if filled else ((2 * _MARK_PT) ** 2, "none")
    canvas.ax.scatter(
        inside[:, 0],
        inside[:, 1],
        s=size,
        facecolors=face,
        edgecolors=MARKED,
        linewidths=1.0,
        zorder=5,
        gid="program",
    )
    canvas.reserve(inside, _MARK_PT * (0.6 if filled else 1))
