"""The layers of the overlay: planes, almucantars, zones, and its scale of time."""

from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.canvas import Canvas, near_side, ring
from meridiana.output.charts.shapes import (
    INK,
    PLANES,
    Area,
    Lettering,
    Lines,
)
from meridiana.output.charts.stars import DATE_RING, TIME_RING, radial_ticks
from meridiana.output.words import word
from meridiana.planner.charts.overlay import ZENITH_DISTANCES, Overlay
from meridiana.planner.charts.projection import Dome, Polar, Projection
from meridiana.sphere.angles import Floats, floats

ELONGATION_DASHES, ALMUCANTAR_DASHES = (5, 1.5, 1, 1.5), (1, 2.5)

_PALE = "#99afca"
_CLEAR_OF_ZENITH = 10  # points of a curve; nearer in, 36 planes would print as a blot


def zone_areas(latitude: Floats, azimuth: Floats, tinted: bool) -> tuple[Area, Area]:
    """Outlines as the zone of a latitude pair and of an azimuth pair. Clear film takes no tint."""
    if tinted:
        return Area(latitude, "#dce8f5", layer=0), Area(azimuth, "#f6e3b4", layer=0)
    return Area(latitude, INK, hatch=4), Area(azimuth, INK, hatch=6, crossed=True)


def draw_curves(
    canvas: Canvas, overlay: Overlay, projection: Projection, in_colour: bool = False
) -> None:
    """In colour, the zones are tinted and the lesser planes pale, so that the stars stand out."""
    colour = PLANES if in_colour else INK
    for kind, zones in enumerate((overlay.latitude_zones, overlay.azimuth_zones)):
        outlines = (projection.point(*zone) for zone in zones)
        areas = (zone_areas(outline, outline, in_colour)[kind] for outline in outlines)
        canvas.add(*(replace(area, clipped=True) for area in areas))

    def line(curve: Floats, width: float, dashes: tuple[float, ...] = ()) -> Lines:
        points = near_side(projection.point(*curve))
        return Lines([points], width, colour, dashes, clipped=True, layer=3)

    for azimuth, curve in overlay.planes.items():
        main = azimuth % 30 == 0 or len(overlay.planes) < 20
        plane = line(curve[:, _CLEAR_OF_ZENITH:], 0.55 if main else 0.3)
        if in_colour and not main:
            canvas.add(replace(plane, colour=_PALE))
            continue
        ticks = _ticks(near_side(projection.point(*curve)), canvas.pt)
        canvas.add(replace(plane, name=f"plane {azimuth:g}"))
        canvas.add(Lines(ticks, 0.55, colour, clipped=True, layer=3, name=f"ticks {azimuth:g}"))
    canvas.add(*(line(curve, 1.0) for curve in overlay.cardinals.values()))
    for z, curve in overlay.almucantars.items():
        canvas.add(line(curve, 1.4) if z == 90 else line(curve, 0.5, ALMUCANTAR_DASHES))
    if overlay.elongations is not None:
        canvas.add(line(overlay.elongations, 1.1, ELONGATION_DASHES))


def _ticks(points: Floats, pt: float) -> Floats:
    """Across the curve every 10° of zenith distance, and shorter ones at the fives."""
    rows = np.flatnonzero(
        (ZENITH_DISTANCES % 5 == 0) & (ZENITH_DISTANCES > 5) & (ZENITH_DISTANCES < 90)
    )
    along = points[rows + 1] - points[rows - 1]
    across = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
    half = across * (np.where(ZENITH_DISTANCES[rows] % 10 == 0, 1.7, 0.7) * pt)[:, None]
    return np.stack([points[rows] - half, points[rows] + half], axis=1)


def label_curves(canvas: Canvas, overlay: Overlay, polar: Polar, origin: float) -> None:
    """The compass points, then each plane's azimuth from `origin`, then zenith distances."""
    canvas.reserve(polar.point(*overlay.cardinals[0][:, :1]), 4)
    horizon = polar.point(*overlay.almucantars[90])
    for azimuth, name in zip(overlay.cardinals, "NESW", strict=True):
        places = _toward_the_end(
            polar.point(*overlay.cardinals[azimuth]), horizon, azimuth, 9 * canvas.pt
        )
        canvas.label(places, word(name), Lettering(9, bold=True, backed=True))
    for azimuth in sorted(
        overlay.planes.keys() - overlay.cardinals, key=lambda a: (a % 30 != 0, a)
    ):
        places = _toward_the_end(
            polar.point(*overlay.planes[azimuth]), horizon, azimuth, 8 * canvas.pt
        )
        canvas.label(places, f"{(azimuth - origin) % 360:g}°", Lettering(6, backed=True))
    label_zenith_distances(canvas, overlay, polar, INK)


def label_horizon(canvas: Canvas, overlay: Overlay, dome: Dome, origin: float, colour: str) -> None:
    """The compass points and each plane's azimuth from `origin`, round the rim."""
    canvas.add(Lines(ring(1), 1.4, colour, layer=3))
    for azimuth in sorted(overlay.planes.keys() | overlay.cardinals):
        point = dome.from_horizon(azimuth, 90)
        if azimuth in overlay.cardinals:
            canvas.text(
                point * 1.042, word("NESW"[int(azimuth) // 90]), Lettering(11, colour, bold=True)
            )
        else:
            canvas.text(point * 1.045, f"{(azimuth - origin) % 360:g}°", Lettering(6.5, colour))


def label_zenith_distances(
    canvas: Canvas, overlay: Overlay, polar: Projection, colour: str
) -> None:
    for curve in overlay.cardinals.values():
        for z in range(10, 90, 10):
            point = polar.point(*curve[:, z == ZENITH_DISTANCES])[0]
            canvas.label([point], str(z), Lettering(5.5, colour, italic=True, backed=True))


def _toward_the_end(points: Floats, horizon: Floats, azimuth: float, beyond: float) -> list[Floats]:
    """Places for a plane's label: just outside the horizon, or else back along its curve."""
    k = round(azimuth / 360 * (len(horizon) - 1))
    along = horizon[(k + 1) % (len(horizon) - 1)] - horizon[(k - 1) % (len(horizon) - 1)]
    outward = along[::-1] * [1, -1] / max(np.hypot(*along), 1e-12)
    outward *= np.sign(outward @ (points[-1] - points[-3]))
    return [points[-1] + outward * beyond * [1.4, 0.8], *points[-14:40:-3]]


def draw_time_scale(canvas: Canvas, polar: Polar) -> None:
    """Local mean time, to be set against a date; and the pointer that reads sidereal time."""
    canvas.add(Lines(ring(DATE_RING + 0.004), 0.5))
    minutes = np.arange(0, 1440, 10)
    lengths = np.where(minutes % 30 == 0, 0.02, 0.011)
    radial_ticks(canvas, polar, minutes / 4, DATE_RING + 0.004, DATE_RING + 0.004 + lengths)
    for hour in range(24):
        canvas.on_rim(polar.at(15 * hour, TIME_RING - 0.022), f"{hour}:00", Lettering(6.5))
    pointer = floats([[0.0, 1.0], [-0.012, 0.965], [0.012, 0.965]])
    canvas.add(Area(pointer, INK, layer=6))
    canvas.reserve(pointer[:1] - [0, 0.02], 5)
    canvas.beside(pointer[0] - [0, 0.035], 5, _("sidereal time"), Lettering(5.5, backed=True))
