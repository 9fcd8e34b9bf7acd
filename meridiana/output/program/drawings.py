"""The small drawings of the field pack: the timeline, and a finder chart."""

import datetime as dt

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, String
from reportlab.lib import colors
from reportlab.pdfbase.pdfmetrics import stringWidth

from meridiana.messages import _
from meridiana.output.fonts import BOLD, FONT
from meridiana.output.words import clock_text, face_words, word
from meridiana.planner.charts.finder import DISC_RADIUS, RADIUS, TELESCOPE_RADIUS, Finder
from meridiana.planner.program import Event, Night, Program

# Points: a row's height, the labels' width, the axis's height.
_ROW, _LABELS, _AXIS = 13.0, 74.0, 14.0
_STEPS_MIN = (5, 10, 15, 30, 60, 120, 180)  # between the time axis's ticks


def timeline(program: Program, night: Night, width: float) -> Drawing:
    """A night's timeline, with a row for each face, the mark, the spares, twilight and the Moon."""
    start, end = night.start - dt.timedelta(minutes=2), night.end + dt.timedelta(minutes=2)
    pointings = program.pointings_of(night)
    events = [pointing for pointing in pointings if isinstance(pointing, Event)]
    ticks = {
        **{
            face_words(face): [event.time for event in events if event.face == face]
            for face in "LR"
        },
        _("mark"): [pointing.time for pointing in pointings if not isinstance(pointing, Event)],
        _("spares"): [event.time for event in program.spares if start <= event.time <= end],
    }
    bands = {_("Moon up"): night.moon_up, _("light sky"): night.light}
    rows = [name for name, items in (ticks | bands).items() if items]
    drawing = Drawing(width, _ROW * len(rows) + _AXIS + 4)

    def x(time: dt.datetime) -> float:
        return _LABELS + (width - _LABELS - 12) * ((time - start) / (end - start))

    minutes = (end - start).total_seconds() / 60
    step = dt.timedelta(minutes=next((s for s in _STEPS_MIN if minutes / s <= 12), 240))
    hour = start.replace(hour=0, minute=0, second=0, microsecond=0)
    for time in (
        hour + k * step for k in range((start - hour) // step + 1, (end - hour) // step + 1)
    ):
        drawing.add(
            Line(
                x(time),
                _AXIS - 2,
                x(time),
                drawing.height,
                strokeColor=colors.lightgrey,
                strokeWidth=0.5,
            )
        )
        drawing.add(
            String(
                x(time), 2, clock_text(time, False), fontName=FONT, fontSize=8, textAnchor="middle"
            )
        )
    for k, name in enumerate(reversed(rows)):
        y = _AXIS + k * _ROW
        drawing.add(String(0, y + 3, name, fontName=FONT, fontSize=8.5))
        for time in ticks.get(name, ()):
            drawing.add(Line(x(time), y + 1.5, x(time), y + _ROW - 1.5, strokeWidth=1.5))
        for first, last in bands.get(name, ()):
            middle = y + _ROW / 2
            drawing.add(
                Line(x(first), middle, x(last), middle, strokeColor=colors.darkgrey, strokeWidth=6)
            )
    return drawing


def finder_chart(event: Event, finder: Finder, width: float) -> Drawing:
    """A finder chart: the wires, the field of view, the neighbours, and the star's motion."""
    radius = width / 2 - 10
    drawing = Drawing(width, 2 * radius + 30)
    centre = (width / 2, radius + 3)
    scale = radius / RADIUS

    def at(right: float, up: float) -> tuple[float, float]:
        return centre[0] + right * scale, centre[1] + up * scale

    def dot(right: float, up: float, magnitude: float) -> None:
        size = min(4.2, max(0.75, 4.4 * 0.78**magnitude))
        drawing.add(Circle(*at(right, up), size, fillColor=colors.black, strokeColor=None))

    heading = f"{event.set}  {event.target.title}"
    details = f"{clock_text(event.time)}  {word(event.face)}  {finder.arcsec_per_second:.1f}″/s"
    size = min(10.5, 10.5 * (width - 4) / stringWidth(heading, BOLD, 10.5))
    drawing.add(
        String(
            width / 2,
            drawing.height - 11,
            heading,
            fontName=BOLD,
            fontSize=size,
            textAnchor="middle",
        )
    )
    drawing.add(
        String(
            width / 2, drawing.height - 22, details, fontName=FONT, fontSize=9, textAnchor="middle"
        )
    )
    drawing.add(Circle(*centre, radius, fillColor=None, strokeWidth=0.8))
    if finder.disc:
        middle = at(*(side * DISC_RADIUS for side in finder.disc))
        drawing.add(Circle(*middle, DISC_RADIUS * scale, fillColor=colors.lightgrey))
    else:
        drawing.add(Circle(*centre, TELESCOPE_RADIUS * scale, fillColor=None, strokeWidth=0.5))
    for right, up in ((RADIUS, 0.0), (0.0, RADIUS)):
        drawing.add(
            Line(*at(-right, -up), *at(right, up), strokeColor=colors.grey, strokeWidth=0.4)
        )
    for neighbour in () if finder.disc else (*finder.neighbours, (0.0, 0.0, event.magnitude)):
        dot(*neighbour)
    dx, dy = finder.motion
    drawing.add(
        Line(
            *at(-2.4 * dx, -2.4 * dy),
            *at(-0.5 * dx, -0.5 * dy),
            strokeWidth=0.9,
            strokeDashArray=[3, 2],
        )
    )
    drawing.add(Line(*at(0.5 * dx, 0.5 * dy), *at(2 * dx, 2 * dy), strokeWidth=0.9))
    head = [
        *at(2.5 * dx, 2.5 * dy),
        *at(2 * dx - 0.2 * dy, 2 * dy + 0.2 * dx),
        *at(2 * dx + 0.2 * dy, 2 * dy - 0.2 * dx),
    ]
    drawing.add(Polygon(head, fillColor=colors.black, strokeColor=None))
    return drawing
