"""The layers of a star chart: figures, stars, names, and the rim of the polar one."""

import datetime as dt
from collections.abc import Callable, Collection

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.canvas import FAINT, INK, Canvas, near_side
from meridiana.planner.charts.projection import Polar
from meridiana.planner.charts.star_map import StarMap
from meridiana.sphere.angles import Floats, Number, floats

Project = Callable[[Number, Number], Floats]
"""From right ascension and declination to the chart."""

RA_RING, DATE_RING, TIME_RING = 1.055, 1.135, 1.2
"""The outer edge of each scale on the rim."""

_LED_TO, _NAMED_TO, _LETTERED_TO = 1.6, 2.6, 3.9


def dot_pt(magnitude: Number) -> Floats:
    """A star's diameter."""
    return floats(np.clip(6.2 * 0.76 ** floats(magnitude), 0.9, 8.5))


def draw_stars(canvas: Canvas, sky: StarMap, project: Project, colour: str = INK) -> None:
    canvas.lines((near_side(project(*f)) for f in sky.figures), 0.4, color=FAINT, zorder=1)
    points = project(sky.ra, sky.dec)
    inside = np.hypot(*points.T) < 1
    size = dot_pt(floats([star.magnitude for star in sky.stars]))[inside]
    x, y = points[inside].T
    canvas.ax.scatter(
        x, y, (size + 0.4) ** 2, colour, edgecolors="white", linewidths=0.4, zorder=4, gid="stars"
    )
    canvas.reserve(points[inside], size * 0.42)


def name_stars(
    canvas: Canvas, sky: StarMap, project: Project, skip: Collection[str] = (), **style: str
) -> None:
    """Brightest first; a name that finds no room gives way to the star's letter, or to nothing."""
    points = project(sky.ra, sky.dec)
    shown = [
        (s, p)
        for s, p in zip(sky.stars, points, strict=True)
        if np.hypot(*p) < 1 and s.name not in skip
    ]
    lettered, named = [], np.empty((0, 2))
    for star, point in shown:
        if star.magnitude <= _NAMED_TO:
            if np.any(np.hypot(*(named - point).T) < canvas.pt):  # the lesser star of a pair
                continue
            named = np.vstack([named, point])
        clear = float(dot_pt(star.magnitude)) / 2
        pole_star = abs(star.dec) > 88.5
        proper = pole_star or (star.magnitude <= _NAMED_TO and star.label != star.designation)
        reach = 30 * (pole_star or star.magnitude < _LED_TO)
        if not (proper and canvas.beside(point, clear, star.label, 6.0, reach, **style)):
            lettered += [(star.bayer, point, clear)] * (star.magnitude <= _LETTERED_TO)
    steps = floats([(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1)]) * 8 * canvas.pt
    for name, ra, dec in sky.names:
        canvas.label(list(project(ra, dec) + steps), name, 5.5, color="0.4", style="italic")
    for letter, point, clear in lettered:
        if letter and not style:
            canvas.beside(point, clear, letter, 5.0)


def draw_grid(canvas: Canvas, polar: Polar, sidereal: float) -> None:
    """The equator, and a scale of declination down the circle of 0h."""
    canvas.ring(float(polar.radius(0)), 0.4, ec=FAINT, ls=(0, (6, 3)), zorder=1)
    for dec in range(-60, 90, 30):
        declination = polar.pole * dec
        canvas.label(
            [polar.point(sidereal + turn, declination) for turn in (0, 3, -3, 6)],
            f"{declination:+}°".replace("+0°", "0°"),
            5.0,
            color="0.4",
        )


def draw_rim(
    canvas: Canvas, polar: Polar, sidereal: float, days: list[tuple[dt.date, float]]
) -> None:
    """Right ascension, and each date where the meridian stands at the midnight that ends it."""
    for radius in (1.0, RA_RING, DATE_RING):
        canvas.ring(radius, 0.6)
    minutes = np.arange(0, 1440, 10)
    lengths = np.where(minutes % 30 == 0, 0.018, 0.010)
    radial_ticks(canvas, polar, sidereal - minutes / 4, 1.0, 1.0 + lengths)
    for hour in range(24):
        canvas.on_rim(polar.at(sidereal - 15 * hour, 1.036), f"{hour}h", 6.0)

    months = _("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()
    angles = floats([sidereal - ra for _day, ra in days])
    lengths = floats([0.018 if day.day % 5 == 0 else 0.010 for day, _ra in days])
    radial_ticks(canvas, polar, angles, DATE_RING, DATE_RING - lengths)
    firsts = angles[[day.day == 1 for day, _ra in days]] + 0.5
    radial_ticks(canvas, polar, firsts, RA_RING, DATE_RING - 0.012)
    for (day, _ra), angle in zip(days, angles, strict=True):
        if day.day in (5, 10, 15, 20, 25):
            canvas.on_rim(polar.at(angle, DATE_RING - 0.031), str(day.day), 4.8)
        if day.day == 15:
            canvas.on_rim(
                polar.at(angle, RA_RING + 0.018), months[day.month - 1], 6.0, weight="bold"
            )


def radial_ticks(
    canvas: Canvas, polar: Polar, angles: Floats, inner: Number, outer: Number
) -> None:
    ends = np.stack([polar.at(angles, inner), polar.at(angles, outer)], axis=1)
    canvas.lines(ends, 0.4, clip=False)
