"""Shapes as SVG, for a screen. An area that paper has hatched is filled."""

from collections.abc import Sequence
from html import escape
from itertools import zip_longest

import numpy as np

from meridiana.output.charts.shapes import Area, Dots, Label, Lines, Shape, pen_moves
from meridiana.sphere.angles import Floats

_PIXELS_A_POINT = 1.5
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_of(shapes: Sequence[Shape], size: Floats, origin: Floats, scale: Floats) -> str:
    """A place is at origin + scale × place, in points from the lower left of a drawing so large."""
    down_from_top = np.array([origin[0], size[1] - origin[1]]), scale * [1, -1]
    elements = (_clipped(shape, *down_from_top) for shape in sorted(shapes, key=lambda s: s.layer))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size[0]:g} {size[1]:g}" '
        f'width="{size[0] * _PIXELS_A_POINT:g}">{"".join(elements)}</svg>'
    )


def key_attribute(key: str | None) -> str:
    """The attribute that tells a page's script what an element stands for."""
    return f' data-key="{escape(key)}"' if key else ""


def _clipped(shape: Shape, origin: Floats, scale: Floats) -> str:
    element = _element(shape, origin, scale)
    if not (isinstance(shape, Lines | Area) and shape.clipped):
        return element
    disc = f"circle({scale[0]:.2f}px at {origin[0]:.2f}px {origin[1]:.2f}px) view-box"
    return f'<g style="clip-path: {disc}">{element}</g>'


def _element(shape: Shape, origin: Floats, scale: Floats) -> str:
    match shape:
        case Lines():
            path = "".join(_path(origin + scale * curve) for curve in shape.curves)
            dashes = " ".join(f"{length * shape.width:g}" for length in shape.dashes) or "none"
            return (
                f'<path d="{path}" fill="none" stroke="{shape.colour}" '
                f'stroke-width="{shape.width:g}" stroke-dasharray="{dashes}"/>'
            )
        case Area():
            return f'<path d="{_path(origin + scale * shape.points)}Z" fill="{shape.colour}"/>'
        case Dots():
            radii = np.broadcast_to(shape.diameters / 2, len(shape.points))
            circles = "".join(
                f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}"{key_attribute(key)}/>'
                for (x, y), radius, key in zip_longest(
                    origin + scale * shape.points, radii, shape.keys
                )
            )
            return (
                f'<g fill="{shape.fill or "none"}" stroke="{shape.edge or "none"}" '
                f'stroke-width="{shape.edge_width:g}">{circles}</g>'
            )
        case Label():
            (x, y), look = origin + scale * shape.point, shape.lettering
            style = ' font-weight="bold"' if look.bold else ""
            style += ' font-style="italic"' if look.italic else ""
            style += ' dominant-baseline="central"' if shape.anchor == "center" else ""
            style += ' stroke="white" stroke-width="2" paint-order="stroke"' if look.backed else ""
            return (
                f'<text transform="translate({x:.2f} {y:.2f}) rotate({-shape.rotation:g})" '
                f'font-size="{look.size:g}" fill="{look.colour}" '
                f'text-anchor="{_ANCHORS[shape.anchor]}"{style}>{escape(shape.text)}</text>'
            )


def _path(points: Floats) -> str:
    return "".join(f"{'L' if drawn else 'M'}{x:.2f} {y:.2f}" for x, y, drawn in pen_moves(points))
