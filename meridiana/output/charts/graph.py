"""A small graph as shapes, so that a PDF and a page of HTML show the same one."""

import math
from collections.abc import Sequence

import numpy as np

from meridiana.output.charts.shapes import FAINT, INK, Area, Dots, Label, Lettering, Lines, Shape
from meridiana.output.document import Figure
from meridiana.output.text import spell_for
from meridiana.sphere.angles import Floats, floats

WIDTH_PT = 480.0

_SMALL = Lettering(7.5)
_GRID = "#e2e2e2"
_LEFT, _RIGHT, _TOP = 46.0, 10.0, 18.0
_LONGEST_NAME = 16  # characters


class Graph:
    """Axes that hold those values. With `to_scale`, a unit is as long across as it is upward."""

    def __init__(
        self,
        across: Floats,
        upward: Floats,
        height: float = 190.0,
        foot: float = 32.0,
        to_scale: bool = False,
        width: float = WIDTH_PT,
    ) -> None:
        self._size, self._shapes, self._key_at = (width, height), list[Shape](), _LEFT
        self._corner = floats([_LEFT, foot])
        self._room = floats([width - _LEFT - _RIGHT, height - foot - _TOP])
        low, high = floats([(np.min(values), np.max(values)) for values in (across, upward)]).T
        span = 1.12 * np.where(high > low, high - low, 1e-3 if to_scale else 1.0)
        self._span = self._room * (span / self._room).max() if to_scale else span
        self._low = (low + high - self._span) / 2

    def at(self, across: Floats, upward: Floats) -> Floats:
        """Those values as points of the drawing."""
        values = np.stack(np.broadcast_arrays(across, upward), axis=-1)
        return floats(self._corner + (values - self._low) / self._span * self._room)

    def line(self, points: Floats, colour: str = INK, dashes: tuple[float, ...] = ()) -> None:
        self._shapes.append(Lines([points], 0.9, colour, dashes, layer=3))

    def dots(
        self,
        points: Floats,
        colour: str = INK,
        filled: bool = True,
        keys: Sequence[str] = (),
        diameter: float = 4.0,
    ) -> None:
        fill = colour if filled else None
        self._shapes.append(Dots(points, diameter, fill, colour, 0.8, keys=keys))

    def bars(self, across: Floats, upward: Floats, reach: Floats, colour: str = INK) -> None:
        """Error bars, cut short at the frame."""
        limits = self._low[1], self._low[1] + self._span[1]
        ends = [self.at(across, np.clip(upward + sign * reach, *limits)) for sign in (-1, 1)]
        self._shapes.append(Lines(np.stack(ends, axis=1), 0.7, colour, layer=3))

    def arrow(self, start: Floats, step: Floats, colour: str) -> None:
        """From a point of the drawing, so many points long."""
        unit = step / max(float(np.linalg.norm(step)), 1e-9)
        neck, side = start + step - 4.5 * unit, 1.7 * unit[::-1] * [1, -1]
        self.line(floats([start, neck]), colour)
        head = floats([start + step, neck + side, neck - side])
        self._shapes.append(Area(head, colour, layer=4))

    def name(self, point: Floats, text: str, rotation: float = 0.0) -> None:
        """Words that end at a point if they are turned, and else begin there."""
        text = text if len(text) <= _LONGEST_NAME else "…" + text[1 - _LONGEST_NAME :]
        text = spell_for(text, "utf-8")
        self._shapes.append(Label(point, text, _SMALL, "right" if rotation else "left", rotation))

    def key(self, text: str, colour: str) -> None:
        """Words above the frame, in the colour of what they name."""
        place = floats([self._key_at, self._size[1] - 12])
        self._shapes.append(Label(place, spell_for(text, "utf-8"), Lettering(8, colour), "left"))
        self._key_at += 4.6 * len(text) + 10

    def figure(self, across: str, upward: str, names: Sequence[str] = ()) -> Figure:
        """With its frame and its axes' titles. `names` stand under 0, 1, 2… in place of a scale."""
        (left, bottom), (right, top) = self._corner, self._corner + self._room
        frame = floats([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])
        for k, text in enumerate(names):
            self.name(floats([self.at(floats(k), self._low[1])[0] + 2, bottom - 6]), text, 50)
        shapes = [*self._shapes, Lines([frame], 0.5)]
        for axis in (1,) if names else (0, 1):
            for value, text in _ticks(self._low[axis], self._span[axis], self._room[axis]):
                x, y = self.at(floats(value), floats(value))
                rule = [(left, y), (right, y)] if axis else [(x, bottom), (x, top)]
                colour = FAINT if axis and not value else _GRID
                shapes.append(Lines([floats(rule)], 0.5, colour, layer=1))
                place = floats([left - 4, y - 2.5] if axis else [x, bottom - 8])
                shapes.append(Label(place, text, _SMALL, "right" if axis else "center"))
        shapes.append(Label(floats([(left + right) / 2, 9]), across, _SMALL))
        shapes.append(Label(floats([7, (bottom + top) / 2]), upward, _SMALL, rotation=90))
        return Figure(shapes, self._size)


def _ticks(low: float, span: float, room_pt: float) -> list[tuple[float, str]]:
    """Round values with their text: as many as there is room for, and eight at the most."""
    most = min(8, room_pt / 10)
    power = math.floor(math.log10(span / most))
    step = next(k * 10.0**power for k in (1, 2, 5, 10) if span / (k * 10.0**power) <= most)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    values = np.arange(math.ceil(low / step), math.floor((low + span) / step) + 1) * step
    return [(value, f"{value:z.{decimals}f}".replace("-", "−")) for value in values.tolist()]
