"""The kit on a screen: sheets of SVG that lie one over another and turn about their centre."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from meridiana.output.charts import plots
from meridiana.output.charts.canvas import Canvas, near_side
from meridiana.output.charts.on_svg import svg_of
from meridiana.output.charts.shapes import MARKED, Lines
from meridiana.planner.charts.kit import Kit
from meridiana.planner.program import Event
from meridiana.sphere.angles import SIDEREAL_RATE, floats

_SIDE_PT = 640.0  # a little more than on A4, since the two sheets cannot be parted


def star_sheet(kit: Kit, events: Sequence[Event]) -> str:
    """The stars, with those of the events ringed."""
    return _sheet(partial(plots.star_chart, kit=kit, events=events))


def overlay_sheet(kit: Kit) -> str:
    """The overlay, upright."""
    return _sheet(partial(plots.overlay_chart, kit=kit, in_colour=True))


def plane_sheet(kit: Kit) -> str:
    """The overlay's planes alone, in bold."""
    curves = [near_side(kit.polar.point(*curve)) for curve in kit.overlay.planes.values()]
    return _sheet(lambda canvas: canvas.add(Lines(curves, 1.5, MARKED, clipped=True)))


def points(kit: Kit, events: Sequence[Event]) -> list[tuple[str, str, float, float]]:
    """Each target's name and title, and its place right and down as a share of the sheet's side."""
    targets = list(dict.fromkeys([*(event.target for event in events), *kit.sky.stars]))
    places = kit.project(*kit.places(targets))
    shares = 0.5 + places * [1, -1] / (2 * plots.POLAR_EXTENT)
    return [
        (target.name, target.title, x, y)
        for target, (x, y), radius in zip(
            targets, shares.round(5).tolist(), np.hypot(*places.T), strict=True
        )
        if radius < 1
    ]


def clockwise_rate(kit: Kit) -> float:
    """Degrees a second by which the overlay turns over the stars."""
    return kit.polar.pole * SIDEREAL_RATE


def _sheet(lay_out: Callable[[Canvas], object]) -> str:
    lay_out(canvas := Canvas(_SIDE_PT, plots.POLAR_EXTENT))
    size = floats([_SIDE_PT, _SIDE_PT])
    return svg_of(canvas.shapes, size, size / 2, floats([1, 1]) / canvas.pt)
