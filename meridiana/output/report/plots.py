"""The plots of a reduction: its shots, its residuals, where it pointed, and its error ellipse."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.graph import WIDTH_PT, Graph
from meridiana.output.charts.shapes import INK, MARKED, PLANES, Dots, Label, Lettering, Shape, moved
from meridiana.output.document import Block, Figure, Heading, Paragraph
from meridiana.output.report.figures import mark_name
from meridiana.output.report.shots import shot_key
from meridiana.output.words import face_words, titled
from meridiana.reduction.results import Ellipse, Reduction
from meridiana.sphere.angles import Bools, Floats, Ints, cos, floats, sin

_MOST_POINTS = 2000  # of one kind in a plot; a longer book shows every second, third… pointing
_MOST_MARKS = 2  # whose shots are plotted
# Points: the height of a plot on a screen, on paper, and of the sky with the ellipse.
_ON_SCREEN, _ON_PAPER, _SKY = 190.0, 105.0, 190.0


class _Look(NamedTuple):
    """A kind of dot. Its shape tells it from the others, where a printer has no colour."""

    sign: str
    colour: str
    filled: bool
    diameter: float


_BLACK, _BLUE = _Look("●", INK, True, 4.0), _Look("○", PLANES, False, 4.0)
_STRUCK = _Look("◯", MARKED, False, 7.0)
_Kinds = list[tuple[Bools, _Look, str]]


def plots(result: Reduction) -> list[Figure]:
    """Against time: the shots at each mark; or, with none, the residuals."""
    if result.shots_by_mark:
        return list(_shots(result, _ON_SCREEN))
    return list(_residuals(result, *_time_axis(result), _ON_SCREEN))


def plots_page(result: Reduction) -> list[Block]:
    """All the plots, under their heading."""
    sheet, shapes = result.sheet, _sky(result)
    told = _("Residuals are observed less computed, on the sky.")
    if result.ellipse:
        shapes += moved(_ellipse(result.ellipse).shapes, floats([WIDTH_PT / 2, 0]))
    else:
        told += " " + _(
            "There is no error ellipse, since latitude and longitude were not both solved."
        )
    return [
        Heading(titled(_("Pointings and residuals"), result.books[0].station), 1),
        Paragraph(told),
        Figure(shapes, (WIDTH_PT, _SKY)),
        *_shots(result, _ON_PAPER),
        *_residuals(result, *_time_axis(result), _ON_PAPER),
        *_residuals(result, sheet.azimuth, _("azimuth, degrees"), _ON_PAPER),
        *_residuals(result, sheet.zenith_distance, _("zenith distance, degrees"), _ON_PAPER),
    ]


def _time_axis(result: Reduction) -> tuple[Floats, str]:
    instant, in_sky = result.sheet.instant, result.sheet.pointings.in_sky
    return (instant - instant[in_sky].min()) / 60, _("minutes from the first pointing")


def _by_face(sign: Floats) -> _Kinds:
    return [
        (sign > 0, _BLACK, face_words("L")),
        (sign < 0, _BLUE, face_words("R")),
        (sign == 0, _BLACK, _("mean of both faces")),
    ]


def _shots(result: Reduction, height: float) -> Iterator[Figure]:
    minutes, across = _time_axis(result)
    for mark, shots in list(result.shots_by_mark.items())[:_MOST_MARKS]:
        rows, title = shots.pointing, _("Shots at {mark}").format(mark=mark_name(mark))
        kinds = _by_face(result.sheet.pointings.error_sign[rows])
        if graph := _graph(result, rows, minutes, shots.residual_arcsec, kinds, title, height):
            yield graph.figure(across, _("less the answer, ″"))


def _residuals(result: Reduction, against: Floats, across: str, height: float) -> Iterator[Figure]:
    sheet = result.sheet
    rows, circle = np.nonzero(np.isfinite(sheet.residual_arcsec) & sheet.pointings.in_sky[:, None])
    kinds = [(circle == 0, _BLUE, _("horizontal")), (circle == 1, _BLACK, _("vertical"))]
    arcsec = sheet.residual_arcsec[rows, circle]
    if graph := _graph(result, rows, against, arcsec, kinds, _("Residuals"), height):
        yield graph.figure(across, _("residual, ″"))


def _graph(
    result: Reduction,
    rows: Ints,
    against: Floats,
    arcsec: Floats,
    kinds: _Kinds,
    title: str,
    height: float,
) -> Graph | None:
    """A dot for each of those pointings, if any of them is used."""
    if not np.any(used := result.sheet.used[rows]):
        return None
    reach = 1.3 * max(float(np.abs(arcsec[used]).max()), 1.0)
    graph = Graph(against[rows], floats([-reach, reach]), height)
    graph.key(f"{title}:", INK)
    points = graph.at(against[rows], np.clip(arcsec, -reach, reach))
    for own, look, name in _shown(kinds, used, _("not used; at the edge if beyond it")):
        keys = [shot_key(result, k) for k in rows[own]]
        graph.dots(points[own], look.colour, look.filled, keys, look.diameter)
        graph.key(name, look.colour)
    return graph


def _shown(kinds: _Kinds, used: Bools, unused: str) -> Iterator[tuple[Ints, _Look, str]]:
    """The dots to draw of each kind that there is, with its look and its words in the key."""
    counting = [(chosen & used, look, name) for chosen, look, name in kinds]
    for chosen, look, name in [*counting, (~used, _STRUCK, unused)]:
        if len(own := np.flatnonzero(chosen)):
            yield own[:: len(own) // _MOST_POINTS + 1], look, f"{look.sign} {name}"


def _sky(result: Reduction) -> list[Shape]:
    """The sky overhead with a dot for each pointing. The marks lie on its horizon."""
    from meridiana.output.charts.canvas import Canvas  # a screen is spared the fonts
    from meridiana.output.charts.plots import SKY_EXTENT, horizon_frame
    from meridiana.planner.charts.overhead import overhead_point

    sheet, read = result.sheet, ~result.sheet.pointings.implied
    horizon_frame(canvas := Canvas(_SKY, SKY_EXTENT), size=6)
    points = overhead_point(sheet.azimuth, np.minimum(sheet.zenith_distance, 90))[read]
    kinds = _by_face(sheet.pointings.error_sign[read])
    for k, (own, look, name) in enumerate(_shown(kinds, sheet.used[read], _("not used"))):
        fill, key = look.colour if look.filled else None, floats([0.98, 1.02 - 0.13 * k])
        canvas.add(Dots(points[own], look.diameter, fill, look.colour, 0.8))
        canvas.add(Label(key, name, Lettering(7, look.colour), "left"))
    return moved(canvas.shapes, floats([_SKY, _SKY]) / 2, 1 / canvas.pt)


def _ellipse(ellipse: Ellipse) -> Figure:
    turn, reach = floats(np.linspace(0, 360, 121)), ellipse.factor * ellipse.major_arcsec
    along, aside = ellipse.major_arcsec * cos(turn), ellipse.minor_arcsec * sin(turn)
    east = along * sin(ellipse.azimuth) + aside * cos(ellipse.azimuth)
    north = along * cos(ellipse.azimuth) - aside * sin(ellipse.azimuth)
    limits = floats([-reach, reach])
    graph = Graph(limits, limits, _SKY, to_scale=True, width=WIDTH_PT / 2)
    graph.line(graph.at(east, north))
    graph.line(graph.at(ellipse.factor * east, ellipse.factor * north), dashes=(4, 3))
    graph.key(_("Total error; dashed at 95 %"), INK)
    return graph.figure(_("east, ″ on the sky"), _("north, ″"))
