"""Laying out a round chart: its shapes, and labels that keep out of each other's way."""

from collections.abc import Sequence

import numpy as np

from meridiana.output.charts.shapes import Label, Lettering, Lines, Shape
from meridiana.output.fonts import text_width_pt
from meridiana.output.text import spell_for
from meridiana.sphere.angles import Floats, cos, floats, sin

_GAP_PT = 0.9
_AROUND = floats(
    [(1, 0), (-1, 0), (0, 1), (0, -1)]
    + [(x * a, y * b) for a, b in ((1, 0.5), (0.5, 1), (0.9, 1)) for x in (1, -1) for y in (1, -1)]
)
_TURN = floats(np.linspace(0, 360, 361))


class Canvas:
    """The unit disc, out to `extent`, in a square that is `side_pt` points wide."""

    def __init__(self, side_pt: float, extent: float) -> None:
        self.extent = extent
        self.pt = 2 * extent / side_pt
        """One point of type, in the chart's units."""
        self.shapes: list[Shape] = []
        self._taken = np.empty((0, 4))

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def pivot(self) -> None:
        """Where the pin goes through both sheets."""
        arm = 7 * self.pt
        cross = floats([[[-arm, 0], [arm, 0]], [[0, -arm], [0, arm]]])
        self.add(Lines(cross, 0.5, layer=6, name="pivot"), Lines(ring(3.5 * self.pt), 0.5, layer=6))
        self.reserve(floats([[0, 0]]), 5)

    def reserve(self, points: Floats, radius_pt: float | Floats) -> None:
        """Keeps labels that many points away from each place."""
        reach = np.broadcast_to(floats(radius_pt), len(points))[:, None] * self.pt
        self._taken = np.vstack([self._taken, np.hstack([points - reach, points + reach])])

    def reserve_text(self, point: Floats, text: str, lettering: Lettering) -> None:
        half = self._half(text, lettering)
        self._taken = np.vstack([self._taken, np.concatenate([point - half, point + half])])

    def text(self, point: Floats, text: str, lettering: Lettering, rotation: float = 0.0) -> None:
        """Centred on the point, come what may."""
        self.add(Label(point, spell_for(text, "utf-8"), lettering, rotation=rotation))

    def on_rim(self, point: Floats, text: str, lettering: Lettering) -> None:
        """Upright for one who turns that part of the rim to the top."""
        self.text(point, text, lettering, float(np.degrees(np.arctan2(point[1], point[0]))) - 90)

    def label(self, places: Sequence[Floats] | Floats, text: str, lettering: Lettering) -> bool:
        """Centred on the first of `places` that is free and in the disc; False if none is."""
        return self._place(floats(places), text, lettering) is not None

    def beside(
        self, point: Floats, clear_pt: float, text: str, lettering: Lettering, reach_pt: float = 0
    ) -> bool:
        """Next to a mark of that radius; failing that within `reach_pt`, with a line to it."""
        half = self._half(text, lettering)
        for away in (0.1, 2.0, *np.arange(5, reach_pt, 3.0).tolist()):
            places = point + _AROUND * (half + (clear_pt + away) * self.pt)
            if (place := self._place(places, text, lettering)) is not None:
                if away > 2:
                    end = np.clip(point, place - half, place + half)
                    start = point + (end - point) / np.hypot(*(end - point)) * clear_pt * self.pt
                    self.add(Lines(floats([[start, end]]), 0.5, lettering.colour, layer=5))
                    self.reserve(np.linspace(start, end, 6), 0.3)
                return True
        return False

    def _place(self, places: Floats, text: str, lettering: Lettering) -> Floats | None:
        half, taken = self._half(text, lettering), self._taken
        for place in places[np.hypot(*(np.abs(places) + half).T) < 1]:
            (left, bottom), (right, top) = place - half, place + half
            across = (right >= taken[:, 0]) & (left <= taken[:, 2])
            if not np.any(across & (top >= taken[:, 1]) & (bottom <= taken[:, 3])):
                self.reserve_text(place, text, lettering)
                self.text(place, text, lettering)
                return floats(place)
        return None

    def _half(self, text: str, lettering: Lettering) -> Floats:
        width = text_width_pt(text, lettering.size, lettering.bold)
        return floats([width / 2 + _GAP_PT, 0.6 * lettering.size + _GAP_PT / 2]) * self.pt


def ring(radius: float) -> list[Floats]:
    """The curve of a circle about the centre."""
    return [radius * np.stack([cos(_TURN), sin(_TURN)], axis=1)]


def near_side(points: Floats) -> Floats:
    """A curve that passes the far pole jumps across the disc, unless it is broken outside."""
    return np.where(np.hypot(*points.T)[:, None] < 1.1, points, np.nan)
