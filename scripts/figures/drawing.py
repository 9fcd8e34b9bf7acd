"""Points, arcs and angles of the celestial sphere, and the views that put them on paper.

A point is a unit vector (east, north, up), and a curve is an array of them. Angles are degrees,
with the signs of docs/conventions.md.
"""

import numpy as np
from matplotlib.figure import Figure

from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin

INK, FAINT, GROUND, RIM = "#1a1a1a", "#8c8c8c", "#f5f3ed", "#dedacd"
BLUE, RED, GREEN = "#1f5fa8", "#c2410c", "#2e7d4f"
STYLE = {
    "svg.hashsalt": "meridiana",
    "font.family": "DejaVu Sans",
    "font.size": 11,
    "text.color": INK,
    "lines.solid_capstyle": "round",
    "savefig.facecolor": "white",
    "savefig.bbox": "tight",
    "savefig.pad_inches": 0.12,
    "savefig.dpi": 100,
}
ZENITH = np.array([0.0, 0.0, 1.0])
_STEPS = 121


def at(azimuth, altitude=0.0):
    """The point, or the curve, of that azimuth and altitude."""
    parts = cos(altitude) * sin(azimuth), cos(altitude) * cos(azimuth), sin(altitude)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def place(latitude, hour_angle, declination):
    """The point, or the curve, of that hour angle and declination."""
    azimuth, zenith_distance = triangle.horizontal(latitude, hour_angle, declination)
    return at(azimuth, 90 - zenith_distance)


def span(first, last):
    return np.linspace(first, last, _STEPS)


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


def toward(start, end):
    """The direction in which the great circle leaves `start` for `end`."""
    return unit(end - start * (start @ end))


def arc(start, end):
    """The shorter arc of the great circle through two points."""
    along = span(0, np.degrees(np.arccos(start @ end)))[:, None]
    return start * cos(along) + toward(start, end) * sin(along)


def foot(point):
    """Where the vertical through a point meets the horizon."""
    return unit(point * [1, 1, 0])


def sheet(width, height):
    """A figure, and its bare axes with one scale in x and y."""
    figure = Figure((width, height))
    return figure, bare(figure.add_axes((0, 0, 1, 1)))


def bare(axes):
    axes.set_aspect("equal")
    axes.set_axis_off()
    return axes


def write(axes, xy, text, offset=(0, 0), colour=INK, **style):
    """Text centred so many points from a place."""
    style = {"ha": "center", "va": "center", "annotation_clip": False, "zorder": 9} | style
    axes.annotate(text, xy, offset, textcoords="offset points", color=colour, **style)


def arrow(axes, start, end, colour=INK, heads="-|>", width=1.2):
    shape = {"arrowstyle": heads, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=shape, annotation_clip=False)


class View:
    """The sphere in parallel projection, seen from outside at that azimuth and altitude."""

    def __init__(self, axes, azimuth, altitude):
        self.axes, self.eye = axes, at(azimuth, altitude)
        self.right = at(azimuth - 90)
        self.up = np.cross(self.eye, self.right)

    def xy(self, points):
        return np.stack([points @ self.right, points @ self.up], axis=-1)

    def faces(self, points):
        """Which points are on the near side."""
        return points @ self.eye > -1e-9

    def line(self, curve, colour=FAINT, width=0.8, dashes="-"):
        """What is above the horizon, and paler on the far side."""
        risen, near = curve[:, 2] > -1e-9, self.faces(curve)
        far = np.convolve(~near, [1, 1, 1], "same") > 0
        for shown, alpha in ((risen & near, 1.0), (risen & far, 0.4)):
            if shown.any():
                x, y = np.where(shown[:, None], self.xy(curve), np.nan).T
                self.axes.plot(x, y, color=colour, lw=width, ls=dashes, alpha=alpha)

    def label(self, point, text, offset=(0, 0), colour=INK, **style):
        write(self.axes, self.xy(point), text, offset, colour, **style)

    def note(self, point, text, offset=(0, 0), colour="#666666", **style):
        """A small label, for what is named and is no symbol."""
        self.label(point, text, offset, colour, fontsize=9, **style)

    def dot(self, point, text="", offset=(0, 0), colour=INK):
        self.axes.plot(*self.xy(point), "o", ms=4, color=colour, zorder=5)
        self.label(point, text, offset, colour)

    def star(self, point, text="", offset=(0, 0), colour=INK):
        self.axes.plot(*self.xy(point), "*", ms=13, color=colour, mec="white", mew=0.5, zorder=6)
        self.label(point, text, offset, colour)

    def measure(self, curve, text="", offset=(0, 0), colour=BLUE, where=0.5):
        """A bold curve with its symbol."""
        self.line(curve, colour, 1.9)
        self.label(curve[int(where * (len(curve) - 1))], text, offset, colour)

    def side(self, start, end, text="", offset=(0, 0), colour=BLUE, where=0.5):
        self.measure(arc(start, end), text, offset, colour, where)

    def angle(self, vertex, first, second, text, offset=(0, 0), radius=9, colour=RED):
        """The spherical angle at `vertex` between the arcs to two points."""
        turn = arc(toward(vertex, first), toward(vertex, second))
        curve = vertex * cos(radius) + turn * sin(radius)
        self.line(curve, colour, 1.4)
        self.label(curve[_STEPS // 2], text, offset, colour)

    def callout(self, point, text, offset, colour=RED):
        """A label that stands clear of its point, on a leader."""
        leader = {"arrowstyle": "-", "color": colour, "lw": 0.6, "shrinkB": 1}
        self.label(point, text, offset, colour, arrowprops=leader)

    def right_angle(self, vertex, first, second, size=0.05):
        one, other = size * toward(vertex, first), size * toward(vertex, second)
        self.line(unit(vertex + np.array([one, one + other, other])), INK)

    def motion(self, curve, colour=GREEN):
        """An arrowhead at the end of a curve."""
        arrow(self.axes, *self.xy(curve[[-2, -1]]), colour)

    def horizon(self, points="NESW"):
        rim = self.xy(at(span(0, 360)))
        self.axes.fill(*rim.T, facecolor=GROUND, edgecolor=RIM, lw=0.6, zorder=0)
        near = np.where(self.faces(at(span(0, 360)))[:, None], rim, np.nan)
        self.axes.plot(*near.T, color=INK, lw=1.0, zorder=1)
        for letter in points:
            xy = self.xy(at(90 * "NESW".index(letter)))
            write(self.axes, xy, letter, 11 * unit(xy))

    def dome(self, points="NESW"):
        """The horizon, the outline of the sky and the meridian."""
        self.horizon(points)
        turn = span(0, 180)
        self.axes.plot(cos(turn), sin(turn), color=FAINT, lw=0.8)
        self.line(at(0, turn), INK)


class Plan(View):
    """The sky from above, as on a map: stereographic, so that angles are true."""

    def __init__(self, axes):
        super().__init__(axes, 180, 90)

    def xy(self, points):
        return points[..., :2] / (1 + points[..., 2:])

    def dome(self, points="NESW"):
        self.horizon(points)
        self.line(at(0, span(0, 180)), INK)


class MeridianPlane(View):
    """The meridian from the east, with north on the right. Points are given by declination."""

    def __init__(self, axes, latitude):
        super().__init__(axes, 90, 0)
        self.latitude = latitude
        self.line(at(0, span(0, 180)), INK, 1.0)
        axes.fill([-1, 1, 1, -1], [0, 0, -0.04, -0.04], color=GROUND, zorder=0)
        axes.plot([-1, 1], [0, 0], color=INK, lw=1.0)
        self.label(at(0), "N", (11, 0))
        self.label(at(180), "S", (-11, 0))
        self.ray(latitude, "Z")
        self.ray(0, "equator", dashes="--")
        self.ray(np.copysign(90, latitude), "P" if latitude > 0 else "P′", dashes="--")

    def point(self, declination):
        return place(self.latitude, 0, declination)

    def ray(self, declination, text, dashes="-", star=False, offset=None):
        """A line from the observer, named at its end."""
        end = self.point(declination)
        self.line(np.array([0 * end, end / 2, end]), INK if star else FAINT, 0.9, dashes)
        (self.star if star else self.dot)(end)
        x, y = self.xy(end)
        align = "center" if abs(x) < 0.2 else "left" if x > 0 else "right"
        self.label(end, text, offset or (10 * x, 14 * y), ha=align)

    def between(self, first, last, radius, text, colour=BLUE, where=0.5):
        """The angle from one declination to another, with its symbol outside it."""
        curve = radius * self.point(span(first, last))
        self.line(curve, colour, 1.5)
        self.motion(curve, colour)
        middle = self.point(first + where * (last - first))
        self.label(radius * middle, text, (9 + len(text)) * self.xy(middle), colour)
