"""What the error of a time does to the two equations of a pointing."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

from meridiana.sphere import triangle
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from scripts.figures.drawing import BLUE, GREEN, INK, RED, arrow, bare, unit, write


def time_error():
    latitude, azimuth, z, sigma = 40, 250, 50, 2.0
    velocity = np.array(triangle.drift(latitude, azimuth, z)) * [1, -1] * ARCSEC_PER_SECOND
    along = unit(velocity)
    square = along[::-1] * [-1, 1]
    slant = np.degrees(np.arctan2(along[1], along[0]))
    figure = Figure((8.4, 3.4))
    panels = ((0.1, "τ = 0.1 s"), (0.5, "τ = 0.5 s"), (360, "a time to the minute"))
    for number, (tau, title) in enumerate(panels):
        axes = bare(figure.add_axes((number / 3, 0, 0.32, 1)))
        axes.set(xlim=(-8, 8), ylim=(-8, 8), title=title)
        slack = np.hypot(sigma, np.linalg.norm(velocity) * tau)
        size = 2 * min(slack, 200), 2 * sigma  # any longer is a band all the same
        axes.add_patch(Ellipse((0, 0), *size, angle=slant, fc="#e3ecf7", ec=BLUE, lw=1.2))
        axes.plot(*np.array([-11 * along, 9 * along]).T, color=GREEN, lw=0.9, ls="--")
        arrow(axes, 9 * along, 9.8 * along, GREEN)
        axes.plot(0, 0, "*", ms=13, color=INK, mec="white", mew=0.5, zorder=6)
        arrow(axes, (0, 0), sigma * square, RED)
        write(axes, sigma * square, "σ", 9 * square, RED)
        if slack < 8:
            arrow(axes, (0, 0), slack * along, RED)
            write(axes, slack * along, "√(σ² + v²τ²)", (-10, -17), RED, ha="right")
        if not number:
            write(axes, -7 * along, "the star's path", (10, 2), GREEN, ha="left", size=9)
            arrow(axes, (4, 7), (7, 7))
            arrow(axes, (4, 7), (4, 4))
            write(axes, (7, 7), "x", (7, 0))
            write(axes, (4, 4), "y", (8, 0))
    return figure


FIGURES = {"time-error": time_error}
