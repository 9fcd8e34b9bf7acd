"""The field pack: everything that goes into the field on paper."""

from functools import partial
from typing import Any

from reportlab import platypus
from reportlab.lib.units import mm

from meridiana.messages import _
from meridiana.output.charts.files import render
from meridiana.output.charts.sheets import sky_sheet
from meridiana.output.document import Block, Heading, Paragraph
from meridiana.output.paper import PAPER_MM, Paper
from meridiana.output.pdf import build_pdf, flowables, joined, text_width
from meridiana.output.program import document
from meridiana.output.program.booking import booking_sheets
from meridiana.output.program.drawings import finder_chart, timeline
from meridiana.output.program.setting_up import setting_up
from meridiana.output.program.table import pointings_table
from meridiana.output.program.torch import torch_table
from meridiana.output.words import word
from meridiana.planner.charts.finder import RADIUS, TELESCOPE_RADIUS, finders
from meridiana.planner.program import Event, Program, stops

_NEARLY_EMPTY = 0.6  # of a page's height, still free
_FINDER_PT = 120  # the least width of a finder chart


def field_pack(program: Program, paper: Paper) -> bytes:
    """The pack as a PDF: the program, finder charts, booking sheets and a chart of each night.

    A list of every event gets only its first page and its tables.
    """
    story, width = _first_page(program, paper), text_width(paper)
    for k, (heading, lines) in enumerate(document.parts(program)):
        story.append(platypus.CondPageBreak(200) if k else _new_part(paper))
        story += _heading(heading, paper)
        story.append(torch_table(pointings_table(program, lines, wide=False), width))
    if not program.events or program.lists_all:
        return build_pdf(story, document.title(program), paper)

    story += [_new_part(paper), *_finder_pages(program, paper)]
    story += [_new_part(paper), *booking_sheets(program, paper)]
    skies = []
    for night in program.nights:
        if events := [each for each in program.pointings_of(night) if isinstance(each, Event)]:
            middle = (events[0].instant + events[-1].instant) / 2
            skies.append(partial(sky_sheet, program=program, events=events, instant=middle))
    return joined(build_pdf(story, document.title(program), paper), render(skies, paper, ".pdf"))


def _new_part(paper: Paper) -> Any:
    """A new page, unless that would leave most of this one empty."""
    return platypus.CondPageBreak(_NEARLY_EMPTY * PAPER_MM[paper][1] * mm)


def _heading(text: str, paper: Paper) -> list[Any]:
    """A heading that is not tied to what follows, or a long table would move to the next page."""
    (heading,) = flowables([Heading(text)], paper)
    heading.keepWithNext = False
    return [heading]


def _first_page(program: Program, paper: Paper) -> list[Any]:
    blocks: list[Block] = [Heading(document.title(program), 1), document.facts(program)]
    blocks += document.prospects(program)
    if program.warnings:
        blocks += [
            Heading(_("Warnings")),
            *(Paragraph(f"{text[0].upper()}{text[1:]}.") for text in program.warnings),
        ]
    story = flowables([*blocks, *setting_up(program)], paper)
    for night in program.nights if program.events else ():
        heading = Heading(_("Timeline of {date}").format(date=night.date))
        story += flowables([heading, timeline(program, night, text_width(paper))], paper)
    return story + flowables(document.pairs(program), paper)


def _finder_pages(program: Program, paper: Paper) -> list[Any]:
    # The Sun and the Moon need a chart for each face, since the limbs differ.
    all_stops = stops((*program.events, *program.spares))
    events = [event for stop in all_stops for event in {e.limb: e for e in stop[::-1]}.values()]
    events.sort(key=lambda event: (event in program.spares, event.instant))
    width = text_width(paper)
    caption = _(
        "The image is {image}. Each chart is {wide:g}° across, with the vertical upright; the "
        "small circle is a telescope's field of {field:g}°. The star moves along the arrow. A "
        "disc is drawn as it touches the wires, and not to scale."
    ).format(image=word(program.instrument.image), wide=2 * RADIUS, field=2 * TELESCOPE_RADIUS)
    per_row = int(width // _FINDER_PT)
    each = zip(events, finders(program, events), strict=True)
    charts = flowables(finder_chart(event, finder, width / per_row) for event, finder in each)
    charts += [""] * (-len(charts) % per_row)
    rows = [charts[k : k + per_row] for k in range(0, len(charts), per_row)]
    style: list[Any] = [
        (f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "BOTTOM")
    ]
    style.append(("TOPPADDING", (0, 0), (-1, -1), 4))  # so that a title goes with its own chart
    grid = platypus.Table(rows, [width / per_row] * per_row, style=style)
    return [*flowables([Heading(_("Finder charts")), Paragraph(caption)], paper), grid]
