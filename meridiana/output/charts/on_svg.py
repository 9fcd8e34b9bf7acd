"""The shapes of a document's drawing as SVG. It neither clips nor hatches, as a sky chart must."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from meridiana.output.charts.shapes import Area, Dots, Label, Lines, Shape
from meridiana.sphere.angles import Floats

_PIXELS_A_POINT = 1.5
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_of(shapes: Sequence[Shape], size: Floats, origin: Floats, scale: Floats) -> str:
    """A place is at origin + scale × place, in points from the lower left of a drawing so large."""
    down_from_top = np.array([origin[0], size[1] - origin[1]]), scale * [1, -1]
    elements = (_element(shape, *down_from_top) for shape in sorted(shapes, key=lambda s: s.layer))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size[0]:g} {size[1]:g}" '
        f'width="{size[0] * _PIXELS_A_POINT:g}" role="img">{"".join(elements)}</svg>'
    )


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
                f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}"/>'
                for (x, y), radius in zip(origin + scale * shape.points, radii, strict=True)
            )
            return (
                f'<g fill="{shape.fill or "none"}" stroke="{shape.edge or "none"}" '
                f'stroke-width="{shape.edge_width:g}">{circles}</g>'
            )
        case Label():
            (x, y), look = origin + scale * shape.point, shape.lettering
            style = ' font-weight="bold"' * look.bold + ' font-style="italic"' * look.italic
            style += ' dominant-baseline="central"' * (shape.anchor == "center")
            return (
                f'<text transform="translate({x:.2f} {y:.2f}) rotate({-shape.rotation:g})" '
                f'font-size="{look.size:g}" fill="{look.colour}" '
                f'text-anchor="{_ANCHORS[shape.anchor]}"{style}>{escape(shape.text)}</text>'
            )


def _path(points: Floats) -> str:
    steps, drawing = [], False
    for x, y in points.tolist():
        if known := math.isfinite(x + y):
            steps.append(f"{'L' if drawing else 'M'}{x:.2f} {y:.2f}")
        drawing = known
    return "".join(steps)
