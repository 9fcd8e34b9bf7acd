"""The small drawings of the field pack: the timeline, and a finder chart."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.canvas import ring
from meridiana.output.charts.shapes import FAINT, Area, Dots, Label, Lettering, Lines, Shape, moved
from meridiana.output.document import Figure
from meridiana.output.fonts import text_width_pt
from meridiana.output.words import clock_text, face_words, word
from meridiana.planner.charts.finder import DISC_RADIUS, RADIUS, TELESCOPE_RADIUS, Finder
from meridiana.planner.program import Event, Night, Program
from meridiana.sphere.angles import Floats, floats

# Points: a row's height, the labels' width, the axis's height.
_ROW, _LABELS, _AXIS = 13.0, 74.0, 14.0
_STEPS_MIN = (5, 10, 15, 30, 60, 120, 180)  # between the time axis's ticks
_PALE, _BAND = "#d3d3d3", "#a9a9a9"


def timeline(program: Program, night: Night, width: float) -> Figure:
    """A night's timeline, with a row for each face, the mark, the spares, twilight and the Moon."""
    start, end = night.start - dt.timedelta(minutes=2), night.end + dt.timedelta(minutes=2)
    pointings = program.pointings_of(night)
    events = [pointing for pointing in pointings if isinstance(pointing, Event)]
    ticks = {face_words(face): [e.time for e in events if e.face == face] for face in "LR"}
    ticks[_("mark")] = [pointing.time for pointing in pointings if not isinstance(pointing, Event)]
    ticks[_("spares")] = [event.time for event in program.spares if start <= event.time <= end]
    bands = {_("Moon up"): night.moon_up, _("light sky"): night.light}
    rows = [name for name, items in (ticks | bands).items() if items]
    height, shapes = _ROW * len(rows) + _AXIS + 4, list[Shape]()

    def at(time: dt.datetime, y: float) -> Floats:
        return floats([_LABELS + (width - _LABELS - 12) * ((time - start) / (end - start)), y])

    def upright(times: Sequence[dt.datetime], low: float, high: float) -> Floats:
        return floats([(at(time, low), at(time, high)) for time in times])

    minutes = (end - start).total_seconds() / 60
    step = dt.timedelta(minutes=next((s for s in _STEPS_MIN if minutes / s <= 12), 240))
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    steps = range((start - midnight) // step + 1, (end - midnight) // step + 1)
    scale = [midnight + k * step for k in steps]
    shapes.append(Lines(upright(scale, _AXIS - 2, height), 0.5, _PALE))
    shapes += [Label(at(time, 5), clock_text(time, False), Lettering(8)) for time in scale]
    for k, name in enumerate(reversed(rows)):
        y = _AXIS + k * _ROW
        spans = floats([[at(time, y + _ROW / 2) for time in span] for span in bands.get(name, ())])
        shapes.append(Label(floats([0, y + 3]), name, Lettering(8.5), "left"))
        shapes.append(Lines(upright(ticks.get(name, ()), y + 1.5, y + _ROW - 1.5), 1.5))
        shapes.append(Lines(spans, 6, _BAND))
    return Figure(shapes, (width, height))


def finder_chart(event: Event, finder: Finder, width: float) -> Figure:
    """A finder chart: the wires, the field of view, the neighbours, and the star's motion."""
    radius, heading = width / 2 - 10, f"{event.set}  {event.target.title}"
    details = f"{clock_text(event.time)}  {word(event.face)}  {finder.arcsec_per_second:.1f}″/s"
    size = min(10.5, 10.5 * (width - 4) / text_width_pt(heading, 10.5, bold=True))
    height = 2 * radius + 30
    shapes = [
        Label(floats([width / 2, height - 7]), heading, Lettering(size, bold=True)),
        Label(floats([width / 2, height - 19]), details, Lettering(9)),
        *moved(_field(event, finder), floats([width / 2, radius + 3]), radius / RADIUS),
    ]
    return Figure(shapes, (width, height))


def _field(event: Event, finder: Finder) -> list[Shape]:
    """What the telescope shows, in degrees from the wires' crossing."""
    ahead = floats(finder.motion)
    aside = 0.2 * ahead[::-1] * [1, -1]
    shapes: list[Shape] = [
        Lines(ring(RADIUS), 0.8),
        Lines(RADIUS * floats([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]]), 0.4, FAINT),
        Lines([floats([-2.4 * ahead, -0.5 * ahead])], 0.9, dashes=(3.3, 2.2)),
        Lines([floats([0.5 * ahead, 2 * ahead])], 0.9),
        Area(floats([2.5 * ahead, 2 * ahead + aside, 2 * ahead - aside])),
    ]
    if finder.disc:
        rim = ring(DISC_RADIUS)[0] + DISC_RADIUS * floats(finder.disc)
        return [Area(rim, _PALE, layer=1), Lines([rim], 1.0), *shapes]
    stars = floats([*finder.neighbours, (0.0, 0.0, event.magnitude)])
    diameters = np.clip(8.8 * 0.78 ** stars[:, 2], 1.5, 8.4)
    return [*shapes, Lines(ring(TELESCOPE_RADIUS), 0.5), Dots(stars[:, :2], diameters)]
