"""The layers of a star chart: figures, stars, names, and the rim of the polar one."""

import datetime as dt
from collections.abc import Callable, Collection

import numpy as np

from meridiana.catalogs.targets import raised
from meridiana.messages import _
from meridiana.output.charts.canvas import Canvas, near_side, ring
from meridiana.output.charts.shapes import (
    FAINT,
    GREY,
    INK,
    WHITE,
    Dots,
    Lettering,
    Lines,
)
from meridiana.planner.charts.projection import Polar
from meridiana.planner.charts.star_map import POLE_STAR_DEGREES, StarMap
from meridiana.sphere.angles import Floats, Number, floats

Project = Callable[[Number, Number], Floats]
"""From right ascension and declination to the chart."""

RA_RING, DATE_RING, TIME_RING = 1.055, 1.135, 1.2
"""The outer edge of each scale on the rim."""

# Magnitudes to which a star's name is worth a leader line, a name, and a letter.
_LED_TO, _NAMED_TO, _LETTERED_TO = 1.6, 2.6, 3.9


def dot_pt(magnitude: Number) -> Floats:
    """A star's diameter."""
    return floats(np.clip(6.2 * 0.76 ** floats(magnitude), 0.9, 8.5))


def draw_stars(canvas: Canvas, sky: StarMap, project: Project, colour: str = INK) -> None:
    figures = [near_side(project(*figure)) for figure in sky.figures]
    canvas.add(Lines(figures, 0.4, FAINT, clipped=True, layer=1))
    points = project(sky.ra, sky.dec)
    inside = np.hypot(*points.T) < 1
    size = dot_pt(floats([star.magnitude for star in sky.stars]))[inside]
    canvas.add(Dots(points[inside], size + 0.4, colour, WHITE, 0.4, name="stars"))
    canvas.reserve(points[inside], size * 0.42)


def name_stars(
    canvas: Canvas,
    sky: StarMap,
    project: Project,
    lettering: Lettering,
    skip: Collection[str] = (),
    *,
    with_letters: bool = False,
) -> None:
    """Brightest first; a name that finds no room gives way to the star's letter, or to nothing."""
    points = project(sky.ra, sky.dec)
    shown = [
        (s, p)
        for s, p in zip(sky.stars, points, strict=True)
        if np.hypot(*p) < 1 and s.name not in skip
    ]
    lettered = []
    for star, point in shown:
        if star.magnitude > _LETTERED_TO and abs(star.dec) <= POLE_STAR_DEGREES:
            continue
        twins = np.flatnonzero(np.hypot(*(points - point).T) < canvas.pt)
        if sky.stars[twins[0]] is not star:  # the lesser star of a pair that prints as one
            continue
        clear = float(dot_pt(star.magnitude)) / 2
        pole_star = abs(star.dec) > POLE_STAR_DEGREES
        proper = pole_star or (star.magnitude <= _NAMED_TO and star.usual_name != star.designation)
        reach = 30 if pole_star or star.magnitude < _LED_TO else 0
        letter = star.bayer.rstrip("0123456789") if len(twins) > 1 else raised(star.bayer)
        names = [star.label, f"{letter} {star.constellation}"] if letter else [star.label]
        if not (proper and any(canvas.beside(point, clear, n, lettering, reach) for n in names)):
            lettered.append((letter, point, clear))
    steps = floats([(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1)]) * 8 * canvas.pt
    for name, ra, dec in sky.names:
        canvas.label(
            project(ra, dec) + steps, name, Lettering(lettering.size - 0.5, GREY, italic=True)
        )
    for letter, point, clear in lettered:
        if letter and with_letters:
            canvas.beside(point, clear, letter, Lettering(5.0))


def draw_grid(canvas: Canvas, polar: Polar, sidereal: float) -> None:
    """The equator, and a scale of declination down the circle of 0h."""
    canvas.add(Lines(ring(float(polar.radius(0))), 0.4, FAINT, (6, 3), clipped=True, layer=1))
    for dec in range(-60, 90, 30):
        declination = polar.pole * dec
        canvas.label(
            [polar.point(sidereal + turn, declination) for turn in (0, 3, -3, 6)],
            f"{declination:+}°".replace("+0°", "0°"),
            Lettering(5.0, GREY),
        )


def draw_rim(
    canvas: Canvas, polar: Polar, sidereal: float, days: list[tuple[dt.date, float]]
) -> None:
    """Right ascension, and each date where the meridian stands at the midnight that ends it."""
    for radius in (1.0, RA_RING, DATE_RING):
        canvas.add(Lines(ring(radius), 0.6))
    minutes = np.arange(0, 1440, 10)
    lengths = np.where(minutes % 30 == 0, 0.018, 0.010)
    radial_ticks(canvas, polar, sidereal - minutes / 4, 1.0, 1.0 + lengths)
    for hour in range(24):
        canvas.on_rim(polar.at(sidereal - 15 * hour, 1.036), f"{hour}h", Lettering(6.0))

    months = _("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()
    angles = floats([sidereal - ra for _day, ra in days])
    lengths = floats([0.018 if day.day % 5 == 0 else 0.010 for day, _ra in days])
    radial_ticks(canvas, polar, angles, DATE_RING, DATE_RING - lengths)
    firsts = angles[[day.day == 1 for day, _ra in days]] + 0.5
    radial_ticks(canvas, polar, firsts, RA_RING, DATE_RING - 0.012)
    for (day, _ra), angle in zip(days, angles, strict=True):
        if day.day in (5, 10, 15, 20, 25):
            canvas.on_rim(polar.at(angle, DATE_RING - 0.031), str(day.day), Lettering(4.8))
        if day.day == 15:
            canvas.on_rim(
                polar.at(angle, RA_RING + 0.018), months[day.month - 1], Lettering(6.0, bold=True)
            )


def radial_ticks(
    canvas: Canvas, polar: Polar, angles: Floats, inner: Number, outer: Number
) -> None:
    ends = np.stack([polar.at(angles, inner), polar.at(angles, outer)], axis=1)
    canvas.add(Lines(ends, 0.4))
