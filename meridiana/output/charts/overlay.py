"""The layers of the overlay: planes, almucantars, zones, and its scale of time."""

import numpy as np
from matplotlib.patches import Polygon

from meridiana.messages import _
from meridiana.output.charts.canvas import INK, Canvas, near_side, on_white
from meridiana.output.charts.stars import DATE_RING, TIME_RING, radial_ticks
from meridiana.output.words import word
from meridiana.planner.charts.overlay import ZENITH_DISTANCES, Overlay
from meridiana.planner.charts.projection import Polar
from meridiana.sphere.angles import Floats, floats

LATITUDE_HATCH, AZIMUTH_HATCH = "////", "xxxxxx"
ELONGATION_DASHES, ALMUCANTAR_DASHES = (0, (5, 1.5, 1, 1.5)), (0, (1, 2.5))

_CLEAR_OF_ZENITH = 10  # points of a curve; nearer in, 36 planes would print as a blot


def draw_curves(canvas: Canvas, overlay: Overlay, polar: Polar, colour: str = INK) -> None:
    for zones, hatch in (
        (overlay.latitude_zones, LATITUDE_HATCH),
        (overlay.azimuth_zones, AZIMUTH_HATCH),
    ):
        for zone in zones:
            patch = Polygon(
                polar.point(*zone), fill=False, hatch=hatch, ec=colour, lw=0.5, zorder=2
            )
            patch.set_hatch_linewidth(0.25)
            canvas.ax.add_patch(patch).set_clip_path(canvas.disc)
    for azimuth, curve in overlay.planes.items():
        points = near_side(polar.point(*curve))
        width = 0.55 if azimuth % 30 == 0 or len(overlay.planes) < 20 else 0.3
        canvas.lines(
            [points[_CLEAR_OF_ZENITH:]], width, color=colour, zorder=3, gid=f"plane {azimuth:g}"
        )
        canvas.lines(
            _ticks(points, canvas.pt), 0.55, color=colour, zorder=3, gid=f"ticks {azimuth:g}"
        )
    for curve in overlay.cardinals.values():
        canvas.lines([near_side(polar.point(*curve))], 1.0, color=colour, zorder=3)
    for z, curve in overlay.almucantars.items():
        width, dashes = (1.4, "solid") if z == 90 else (0.5, ALMUCANTAR_DASHES)
        canvas.lines([near_side(polar.point(*curve))], width, color=colour, ls=dashes, zorder=3)
    if overlay.elongations is not None:
        points = polar.point(*overlay.elongations)
        canvas.lines([points], 1.1, color=colour, ls=ELONGATION_DASHES, zorder=3)


def _ticks(points: Floats, pt: float) -> Floats:
    """Across the curve every 10° of zenith distance, and shorter ones at the fives."""
    rows = np.flatnonzero(
        (ZENITH_DISTANCES % 5 == 0) & (ZENITH_DISTANCES > 5) & (ZENITH_DISTANCES < 90)
    )
    along = points[rows + 1] - points[rows - 1]
    across = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
    half = across * (np.where(ZENITH_DISTANCES[rows] % 10 == 0, 1.7, 0.7) * pt)[:, None]
    return np.stack([points[rows] - half, points[rows] + half], axis=1)


def label_curves(
    canvas: Canvas, overlay: Overlay, polar: Polar, origin: float, colour: str = INK
) -> None:
    """The compass points, then each plane's azimuth from `origin`, then zenith distances."""
    canvas.reserve(polar.point(*overlay.cardinals[0][:, :1]), 4)
    horizon = polar.point(*overlay.almucantars[90])
    for azimuth, name in zip(overlay.cardinals, "NESW", strict=True):
        places = _toward_the_end(
            polar.point(*overlay.cardinals[azimuth]), horizon, azimuth, 9 * canvas.pt
        )
        canvas.label(places, word(name), 9, **on_white(color=colour, weight="bold"))
    for azimuth in sorted(
        overlay.planes.keys() - overlay.cardinals, key=lambda a: (a % 30 != 0, a)
    ):
        places = _toward_the_end(
            polar.point(*overlay.planes[azimuth]), horizon, azimuth, 8 * canvas.pt
        )
        canvas.label(places, f"{(azimuth - origin) % 360:g}°", 6, **on_white(color=colour))
    for curve in overlay.cardinals.values():
        for z in range(10, 90, 10):
            point = polar.point(*curve[:, z == ZENITH_DISTANCES])[0]
            canvas.label([point], str(z), 5.5, **on_white(color=colour, style="italic"))


def _toward_the_end(points: Floats, horizon: Floats, azimuth: float, beyond: float) -> list[Floats]:
    """Places for a plane's label: just outside the horizon, or else back along its curve."""
    k = round(azimuth / 360 * (len(horizon) - 1))
    along = horizon[(k + 1) % (len(horizon) - 1)] - horizon[(k - 1) % (len(horizon) - 1)]
    outward = along[::-1] * [1, -1] / max(np.hypot(*along), 1e-12)
    outward *= np.sign(outward @ (points[-1] - points[-3]))
    return [points[-1] + outward * beyond * [1.4, 0.8], *points[-14:40:-3]]


def draw_time_scale(canvas: Canvas, polar: Polar, colour: str = INK) -> None:
    """Local mean time, to be set against a date; and the pointer that reads sidereal time."""
    canvas.ring(DATE_RING + 0.004, 0.5, ec=colour)
    minutes = np.arange(0, 1440, 10)
    lengths = np.where(minutes % 30 == 0, 0.02, 0.011)
    radial_ticks(canvas, polar, minutes / 4, DATE_RING + 0.004, DATE_RING + 0.004 + lengths)
    for hour in range(24):
        canvas.on_rim(polar.at(15 * hour, TIME_RING - 0.022), f"{hour}:00", 6.5, color=colour)
    pointer = floats([[0.0, 1.0], [-0.012, 0.965], [0.012, 0.965]])
    canvas.ax.add_patch(Polygon(pointer, fc=colour, lw=0, zorder=6))
    canvas.reserve(pointer[:1] - [0, 0.02], 5)
    canvas.beside(pointer[0] - [0, 0.035], 5, _("sidereal time"), 5.5, **on_white(color=colour))
