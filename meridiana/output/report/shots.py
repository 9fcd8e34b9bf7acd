"""The azimuth shot by shot, or in a long book set by set, for a check by hand."""

from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.output.document import Block, Heading, Table
from meridiana.output.report.details import sets_table
from meridiana.output.report.figures import Figures, mark_name
from meridiana.output.words import word
from meridiana.reduction.results import Reduction, Shot
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.sexagesimal import small_angle

_MOST_SHOTS = 24  # lines, for all the marks together: a page of a field book


def shots_or_sets(result: Reduction, figures: Figures) -> list[Block]:
    """For each mark a table of its shots, if they are few, and else of its sets."""
    few, blocks = sum(map(len, result.shots_by_mark.values())) <= _MOST_SHOTS, list[Block]()
    for mark, pointings in result.shots_by_mark.items():
        if few:
            own = [shot for shot in result.shots if shot.mark == mark]
            keys = [shot_key(result, k) for k in pointings.pointing]
            tables: list[Block] = [replace(_shots_table(own, result, figures), keys=keys)]
        else:
            tables = sets_table(result.lines[mark], result, figures)
        if tables and len(result.lines) > 1:
            blocks.append(Heading(_("Shots at {mark}").format(mark=mark_name(mark)), 3))
        blocks += tables
    return blocks


def shot_key(result: Reduction, pointing: int) -> str:
    """For a page: whether that pointing is used, its line, and its book's file."""
    pointings = result.sheet.pointings
    state = "used" if result.sheet.used[pointing] else "struck"
    return f"{state} {pointings.row[pointing].line} {result.books[pointings.book[pointing]].file}"


def _shots_table(shots: list[Shot], result: Reduction, figures: Figures) -> Table:
    answer = result.lines[shots[0].mark].observed.degrees

    def cells(residual: float) -> list[str]:
        return [
            figures.value("azimuth", answer + residual * ARCSEC),
            small_angle(residual * ARCSEC),
        ]

    rows = [
        [
            f"{shot.file} {shot.line}" if len(result.books) > 1 else str(shot.line),
            result.target_labels[shot.target],
            word(shot.face),
            *cells(shot.residual_arcsec),
            "" if shot.used else _("struck out"),
        ]
        for shot in shots
    ]
    faces = {shot.face for shot in shots if shot.used}
    means = {
        face: float(
            np.mean([shot.residual_arcsec for shot in shots if shot.used and shot.face == face])
        )
        for face in sorted(faces)
    }
    if len(means) > 1:
        rows += [[_("mean"), "", word(face), *cells(mean), ""] for face, mean in means.items()]
    if means:
        apart = ""
        if faces == {"L", "R"}:
            apart = f"{word('L')} − {word('R')}: " + small_angle((means["L"] - means["R"]) * ARCSEC)
        rows.append([_("mean"), "", "", *cells(sum(means.values()) / len(means)), apart])
    return Table(
        [_("line"), _("target"), _("face"), _("azimuth"), _("residual"), ""], rows, "<<<>><"
    )
