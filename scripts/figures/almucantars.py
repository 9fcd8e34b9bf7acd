"""The methods that keep the telescope at one altitude."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin
from scripts.figures.drawing import (
    BLUE,
    GREEN,
    INK,
    RED,
    ZENITH,
    Plan,
    View,
    arc,
    arrow,
    at,
    bare,
    foot,
    place,
    sheet,
    span,
    write,
)

CORDOBA, URIANGATO = -31.416667, 20.1425


def corresponding_altitudes():
    dec, half, mark = -57.6561, 21.35, 193.8833
    z = min(z for z in triangle.vertical_crossings(CORDOBA, dec, 180 - half) if z > 0)
    figure, axes = sheet(6.0, 5.0)
    view = View(axes, 180, 38)
    view.dome("ESW")
    view.line(at(span(0, 360), 90 - z), BLUE, 1.2)
    view.note(at(110, 90 - z), "one altitude", (32, -8), BLUE)
    view.line(place(CORDOBA, span(0, 360), dec), GREEN, dashes="--")
    for t in (-60, 75):
        view.motion(place(CORDOBA, span(t - 5, t), dec))
    view.note(place(CORDOBA, -85, dec), "Achernar's\npath", (36, 0), GREEN)
    for side, name in ((-1, "first"), (1, "second")):
        star = at(180 + side * half, 90 - z)
        view.line(arc(ZENITH, foot(star)), INK)
        view.star(star)
        view.callout(star, name, (-72 * side, -10), INK)
        view.measure(arc(at(180), foot(star)), "21°21′", (-4 * side, -14), RED, 0.55)
    view.line(arc(ZENITH, at(mark)), RED, dashes="-.")
    axes.plot(*view.xy(at(mark)), "^", color=RED)
    view.note(at(mark, 3), "mark", (16, 7), RED)
    view.dot(place(CORDOBA, 0, -90), "P′", (10, 0))
    view.dot(ZENITH, "Z", (9, 6))
    return figure


def equal_altitude_pair():
    figure, axes = sheet(5.4, 5.4)
    view = Plan(axes)
    view.dome()
    pole = place(URIANGATO, 0, 90)
    view.line(at(span(0, 360), 90 - 48.41), BLUE, 1.2)
    view.note(at(150, 90 - 48.41), "one altitude", (24, -11), BLUE)
    stars = ((-51.867, 20.5413, "δ Leonis", "E"), (51.626, 19.1703, "ε Tauri", "W"))
    for t, dec, name, letter in stars:
        star, side = place(URIANGATO, t, dec), np.sign(t)
        path = place(URIANGATO, span(t - 22, t) if side < 0 else span(t, t + 22), dec)
        view.line(path, GREEN, dashes="--")
        view.motion(path if side > 0 else path[:50])
        view.side(ZENITH, star, f"z{letter}", (0, -11))
        view.side(pole, star, f"90° − δ{letter}", (-36 * side, 6), INK)
        view.angle(pole, ZENITH, star, "t", (-3 * side, -9), 11)
        view.star(star, name, (-32 * side, -11))
    view.angle(ZENITH, pole, place(URIANGATO, *stars[0][:2]), "A", (7, 7), 12)
    view.dot(pole, "P", (9, 8))
    view.dot(ZENITH, "Z", (-8, -10))
    return figure


def equal_altitudes():
    stars = {
        "β Ara": (25.361583, -55.556672),
        "ν Oph": (22.387528, -9.775953),
        "δ Cap": (-28.302556, -16.009036),
    }
    figure = Figure((8.4, 4.2))
    view = View(bare(figure.add_axes((0, 0, 0.46, 1))), 180, 90)
    view.dome()
    view.line(at(span(0, 360), 60), BLUE, 1.2)
    view.note(at(125, 60), "altitude h", (24, -10), BLUE)
    for (name, star), offset in zip(stars.items(), ((-24, -9), (-24, 9), (28, 5)), strict=True):
        view.line(arc(ZENITH, place(CORDOBA, *star)), INK)
        view.star(place(CORDOBA, *star), name, offset)
    view.angle(ZENITH, at(0), place(CORDOBA, *stars["δ Cap"]), "A", (5, 8), 11)
    view.dot(ZENITH, "Z", (8, -8))
    view.dot(place(CORDOBA, 0, -90), "P′", (10, 0))

    # Each star's line of position, had the altitude been 60° exactly: arcseconds on the sky.
    axes = bare(figure.add_axes((0.53, 0, 0.47, 1)))
    azimuth, z = triangle.horizontal(CORDOBA, *np.array(list(stars.values())).T)
    normals, intercepts = np.stack([sin(azimuth), cos(azimuth)], axis=1), (z - 30) * 3600
    *centre, excess = np.linalg.solve(np.c_[normals, -np.ones(3)], intercepts)
    for name, normal in zip(stars, normals, strict=True):
        touch, along = centre - excess * normal, normal[::-1] * [1, -1]
        axes.plot(*np.array([touch - 21 * along, touch + 21 * along]).T, color=INK, lw=1)
        end = along * (1 if name == "δ Cap" else -1)
        write(axes, touch + 21 * end, name, [20, 10] * end)
    axes.add_patch(Circle(centre, abs(excess), fill=False, color=BLUE, lw=1.4))
    leader = {"arrowstyle": "-", "color": BLUE, "lw": 0.6}
    top = centre + abs(excess) * np.array([0, 1])
    write(axes, top, "radius Δh", (20, 48), BLUE, arrowprops=leader)
    corner = (0, centre[1])
    arrow(axes, (0, 0), corner, RED)
    arrow(axes, corner, centre, RED)
    write(axes, (0, centre[1] / 2), "Δφ", (-13, 0), RED)
    write(axes, corner, "ΔT cos φ", (48, -11), RED)
    axes.plot([0, centre[0]], [0, centre[1]], "o", ms=4, color=INK)
    write(axes, (0, 0), "assumed zenith", (10, 11), fontsize=9)
    return figure


FIGURES = {
    "corresponding-altitudes": corresponding_altitudes,
    "equal-altitude-pair": equal_altitude_pair,
    "equal-altitudes": equal_altitudes,
}
