"""The line to a mark, beside true, grid and magnetic north."""

from math import copysign
from typing import NamedTuple

from meridiana.messages import _
from meridiana.output.charts.shapes import (
    GREY,
    INK,
    MARKED,
    Area,
    Dots,
    Label,
    Lettering,
    Lines,
    Shape,
)
from meridiana.output.text import spell_for
from meridiana.sphere.angles import Floats, cos, floats, sin, wrap180

_LEAST_APART = 20.0  # degrees between two arrows, which leaves room for their labels
_LONGEST_NAME = 14  # characters of the mark's name that fit


class _Look(NamedTuple):
    width: float
    colour: str
    dashes: tuple[float, ...] = ()


def north_sketch(
    mark: str, azimuth: float, grid_north: float | None, magnetic_north: float | None
) -> list[Shape]:
    """Arrows from the station. Angles are from true north; the small ones are exaggerated."""
    arrows = [
        (_("GN"), grid_north, _Look(0.7, INK, (4, 3))),
        (_("MN"), magnetic_north, _Look(0.7, GREY, (1, 2))),
        (mark if len(mark) <= _LONGEST_NAME else _("mark"), azimuth, _Look(1.4, MARKED)),
    ]
    signed = [(float(wrap180(at)), name, look) for name, at, look in arrows if at is not None]
    shapes, last = _arrow(0.0, _("TN"), _Look(0.7, INK)), {1.0: 0.0, -1.0: 0.0}
    for at, name, look in sorted(signed, key=lambda arrow: abs(arrow[0])):
        side = copysign(1, at)
        last[side] = max(abs(at), last[side] + _LEAST_APART)
        shapes += _arrow(side * last[side], name, look)
    return [
        *shapes,
        Dots(floats([[0, 0]]), 4.0),
        Label(floats([0, -0.98]), _("not to scale"), Lettering(6.5, GREY, italic=True)),
    ]


def _arrow(azimuth: float, name: str, look: _Look) -> list[Shape]:
    def at(length: float, aside: float = 0.0) -> Floats:
        return length * floats([sin(azimuth + aside), cos(azimuth + aside)])

    place, rise = at(0.84), float(cos(azimuth))
    if abs(rise) < 0.75 and len(name) > 3:  # past its tip, a long name would leave the square
        place = at(0.45) + floats([0, copysign(0.12, rise) + 0.35 * rise])
    return [
        Lines([floats([at(0), at(0.64)])], *look),
        Area(floats([at(0.72), at(0.62, 2.8), at(0.62, -2.8)]), look.colour),
        Label(place, spell_for(name, "utf-8"), Lettering(7.5, look.colour, bold=True)),
    ]
