"""The methods that observe in the meridian, or close to it."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin
from scripts.figures.drawing import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    RED,
    ZENITH,
    MeridianPlane,
    Plan,
    arrow,
    at,
    bare,
    place,
    sheet,
    span,
    unit,
    write,
)


def meridian_pair():
    latitude, north, south = -31.4136, -16.6003, -59.2297
    figure, axes = sheet(6.4, 3.6)
    view = MeridianPlane(axes, latitude)
    view.ray(north, "Sirius", star=True)
    view.ray(south, "β Crucis", star=True)
    view.between(latitude, north, 0.86, "z₁")
    view.between(latitude, south, 0.86, "z₂")
    view.between(0, north, 0.76, "δ₁", GREEN)
    view.between(0, south, 0.58, "δ₂", GREEN, 0.77)
    view.between(0, latitude, 0.4, "φ", RED, 0.25)
    return figure


def horrebow_talcott():
    latitude, north, south = 39.137, 82.362, -4.1692
    figure = Figure((8.4, 3.4))
    view = MeridianPlane(bare(figure.add_axes((0, 0, 0.66, 1))), latitude)
    view.ray(north, "HIP 36547", star=True)
    view.ray(south, "25 Mon", star=True, offset=(-12, 0))
    view.between(latitude, north, 0.78, "z north")
    view.between(latitude, south, 0.78, "z south")
    view.between(0, latitude, 0.45, "φ", RED)

    # The field of the eyepiece, in minutes of arc.
    axes = bare(figure.add_axes((0.72, 0.1, 0.28, 0.8)))
    half = 30 * ((latitude - south) - (north - latitude))
    axes.add_patch(Circle((0, 0), 10, fill=False, color=INK))
    axes.plot([0, 0], [-10, 10], color=FAINT, lw=0.8)
    for height, name in ((half, "north"), (-half, "south")):
        reach = np.sqrt(100 - height**2)
        axes.plot([-reach, reach], [height, height], color=BLUE, lw=0.9)
        axes.plot(0, height, "*", ms=13, color=INK, mec="white", mew=0.5)
        write(axes, (0, height), f"{name} star", (-8, 10 * np.sign(height)), ha="right", size=9)
    arrow(axes, (3, -half), (3, half), RED, "<|-|>")
    write(axes, (3, 0), "Δz", (14, 0), RED)
    write(axes, (0, -10), "Δz = z south − z north", (0, -14), RED)
    write(axes, (0, 10), "in the eyepiece", (0, 11), size=9)
    return figure


def circummeridian():
    latitude, dec = 20.14233, -18.74325
    figure = Figure((6.4, 3.6))
    axes = figure.add_subplot()

    def below_culmination(minutes):
        return (triangle.horizontal(latitude, minutes / 4, dec)[1] - (latitude - dec)) * 3600

    minutes = span(-6, 6)
    axes.plot(minutes, below_culmination(minutes), color=GREEN, lw=1.6)
    axes.axhline(0, color=INK, lw=0.8, ls="--")
    axes.axvline(0, color=FAINT, lw=0.8)
    write(axes, (-3.6, 0), "z = ζ, at the transit", (0, 9))
    arrow(axes, *((t, below_culmination(t)) for t in (-4.1, -4.0)), GREEN)
    write(axes, (-4, below_culmination(-4)), "the Sun's path", (10, -8), GREEN, ha="left")
    t = 4.4327
    fall = below_culmination(t)
    arrow(axes, (t, fall), (t, 0), RED)
    write(axes, (t, fall / 2), "B m", (17, 0), RED)
    arrow(axes, (0, fall), (t, fall), BLUE)
    write(axes, (t / 2, fall), "t", (0, -9), BLUE)
    axes.plot(t, fall, "o", color=INK, ms=6)
    write(axes, (t, fall), "z", (11, 0))
    axes.set(xlim=(-6.3, 6.3), ylim=(105, -15), xlabel="hour angle t, minutes of time")
    axes.set_ylabel("z − ζ, seconds of arc")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def transit():
    """The line of sight keeps 90° + c from the west end of the axis, which b and k displace."""
    latitude, size = -31.4167, 14
    panels = (
        ("level b", "b cos(φ − δ)", (size, 0, 0)),
        ("azimuth k", "k sin(φ − δ)", (0, size, 0)),
        ("collimation c", "c", (0, 0, size)),
    )
    figure = Figure((8.4, 3.3))
    for number, (name, effect, (b, k, c)) in enumerate(panels):
        view = Plan(bare(figure.add_axes((number * 0.355, 0, 0.29, 1))))
        view.dome()
        west, south = at(270 - k, b), at(180 - k)
        top, turn = unit(np.cross(west, south)), span(0, 180)[:, None]
        sight = (south * cos(turn) + top * sin(turn)) * cos(c) - west * sin(c)
        view.line(sight, RED, 1.9)
        symbol, where = (("b", 60), ("k", 0), ("c", 60))[number]
        off_meridian = sight[where]
        on_meridian = unit(off_meridian * [0, 1, 1])
        view.side(on_meridian, off_meridian, symbol, (0, 10) if where else (-2, 11))
        view.dot(ZENITH, "Z", (-9, 0))
        view.dot(place(latitude, 0, -90), "P′", (-10, 0))
        view.label(at(0), name, (0, 30))
        view.label(at(180), effect, (0, -30), RED)
    return figure


FIGURES = {
    "meridian-pair": meridian_pair,
    "horrebow-talcott": horrebow_talcott,
    "circummeridian": circummeridian,
    "transit": transit,
}
