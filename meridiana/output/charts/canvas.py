"""Drawing on a round chart: lines by role, and labels that keep out of each other's way."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle
from matplotlib.textpath import TextToPath

from meridiana.output.text import spell_for
from meridiana.sphere.angles import Floats, floats

FONT = "DejaVu Sans"
INK, FAINT, PLANES, MARKED = "black", "0.55", "#1d4e89", "#b3261e"

_GAP_PT = 0.9
_AROUND = floats(
    [(1, 0), (-1, 0), (0, 1), (0, -1)]
    + [(x * a, y * b) for a, b in ((1, 0.5), (0.5, 1), (0.9, 1)) for x in (1, -1) for y in (1, -1)]
)


def lettering(size: float, **style: Any) -> dict[str, Any]:
    """Text settings under which a name such as $x_1$ is only a name."""
    return {
        "fontsize": size,
        "fontfamily": FONT,
        "parse_math": False,
        "usetex": False,
        "color": INK,
    } | style


@cache
def text_width_pt(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(family=[FONT], size=size, weight=weight)
    return float(TextToPath().get_text_width_height_descent(text, font, ismath=False)[0])


class Canvas:
    """An Axes that shows the unit disc, out to `extent`."""

    def __init__(self, ax: Axes | None, extent: float) -> None:
        self.ax = ax or Figure(figsize=(8, 8)).add_axes((0, 0, 1, 1))
        self.ax.set(xlim=(-extent, extent), ylim=(-extent, extent), aspect="equal")
        self.ax.set_axis_off()
        self.ax.apply_aspect()
        self.pt = 2 * extent / (self.ax.bbox.width / self.ax.figure.dpi * 72)
        """One point of type, in the chart's units."""
        self.disc = Circle((0, 0), 1, transform=self.ax.transData)
        self._taken = np.empty((0, 4))
        for text in self.ax.texts:  # of a layer drawn before
            half = self._half(text.get_text(), float(text.get_fontsize()), {})
            centre = floats(text.get_position())
            self._taken = np.vstack([self._taken, np.concatenate([centre - half, centre + half])])

    def lines(
        self, curves: Iterable[Floats], width: float, *, clip: bool = True, **style: Any
    ) -> None:
        style.setdefault("color", INK)
        drawn = LineCollection(list(curves), linewidths=width, **style)
        self.ax.add_collection(drawn, autolim=False)
        if clip:
            drawn.set_clip_path(self.disc)

    def ring(self, radius: float, width: float, **style: Any) -> None:
        self.ax.add_patch(Circle((0, 0), radius, fill=False, lw=width, **({"ec": INK} | style)))

    def pivot(self) -> None:
        """Where the pin goes through both sheets."""
        arm = 7 * self.pt
        cross = floats([[[-arm, 0], [arm, 0]], [[0, -arm], [0, arm]]])
        self.lines(cross, 0.5, zorder=6, gid="pivot")
        self.ring(3.5 * self.pt, 0.5, zorder=6)
        self.reserve(floats([[0, 0]]), 5)

    def reserve(self, points: Floats, radius_pt: float | Floats) -> None:
        reach = np.broadcast_to(floats(radius_pt), len(points))[:, None] * self.pt
        self._taken = np.vstack([self._taken, np.hstack([points - reach, points + reach])])

    def text(self, point: Floats, text: str, size: float, **style: Any) -> None:
        """Centred on the point, come what may."""
        look = lettering(size, ha="center", va="center_baseline", zorder=7) | style
        self.ax.text(float(point[0]), float(point[1]), spell_for(text, "utf-8"), **look)

    def on_rim(self, point: Floats, text: str, size: float, **style: Any) -> None:
        """Upright for one who turns that part of the rim to the top."""
        angle = float(np.degrees(np.arctan2(point[1], point[0]))) - 90
        self.text(point, text, size, rotation=angle, rotation_mode="anchor", **style)

    def label(self, places: Sequence[Floats], text: str, size: float, **style: Any) -> bool:
        """Centred on the first of `places` that is free and in the disc; False if none is."""
        return self._place(places, text, size, style) is not None

    def beside(
        self,
        point: Floats,
        clear_pt: float,
        text: str,
        size: float,
        reach_pt: float = 0,
        **style: Any,
    ) -> bool:
        """Next to a mark of that radius; failing that within `reach_pt`, with a line to it."""
        half = self._half(text, size, style)
        for away in (0.1, 2.0, *np.arange(5, reach_pt, 3.0).tolist()):
            places = point + _AROUND * (half + (clear_pt + away) * self.pt)
            if (place := self._place(list(places), text, size, style)) is not None:
                if away > 2:
                    end = np.clip(point, place - half, place + half)
                    start = point + (end - point) / np.hypot(*(end - point)) * clear_pt * self.pt
                    self.lines([floats([start, end])], 0.5, color=style.get("color", INK), zorder=5)
                    self.reserve(np.linspace(start, end, 6), 0.3)
                return True
        return False

    def _place(
        self, places: Sequence[Floats], text: str, size: float, style: dict[str, Any]
    ) -> Floats | None:
        half = self._half(text, size, style)
        for place in places:
            box = np.concatenate([place - half, place + half])
            clear = (box[2:] < self._taken[:, :2]) | (box[:2] > self._taken[:, 2:])
            if np.hypot(*(np.abs(place) + half)) < 1 and clear.any(axis=1).all():
                self._taken = np.vstack([self._taken, box])
                self.text(place, text, size, **style)
                return place
        return None

    def _half(self, text: str, size: float, style: dict[str, Any]) -> Floats:
        width = text_width_pt(text, size, style.get("weight", "normal"))
        return floats([width / 2 + _GAP_PT, 0.6 * size + _GAP_PT / 2]) * self.pt


def near_side(points: Floats) -> Floats:
    """A curve that passes the far pole jumps across the disc, unless it is broken outside."""
    return np.where(np.hypot(*points.T)[:, None] < 1.1, points, np.nan)


def on_white(**style: Any) -> dict[str, Any]:
    """For a label that lines would cross. A printer leaves white clear on a transparency."""
    return {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.5}} | style
