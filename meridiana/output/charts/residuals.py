"""The plots of a reduction: where the pointings were, their residuals, and the error ellipse."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse as EllipsePatch

from meridiana.messages import _
from meridiana.output.charts.on_axes import FAMILY, chart_on, text_style
from meridiana.output.charts.page import MARGIN_MM, Box, Page
from meridiana.output.charts.plots import SKY_EXTENT, horizon_frame
from meridiana.output.charts.shapes import FAINT, INK, MARKED, PLANES, Lettering
from meridiana.output.report.figures import mark_name
from meridiana.output.words import face_words, titled
from meridiana.planner.charts.overhead import overhead_point
from meridiana.reduction.classical.working import Working
from meridiana.reduction.results import Ellipse, Reduction
from meridiana.sphere.angles import Floats

_MOST_VECTOR_POINTS = 20_000
_MOST_MARKS = 2  # whose shots the page has room for


def plots_sheet(page: Page, *, result: Reduction) -> None:
    sheet, width = result.sheet, page.width - 2 * MARGIN_MM
    page.heading(
        titled(_("Pointings and residuals"), result.books[0].station),
        _("Residuals are observed less computed, on the sky. Rejected pointings have none."),
    )
    side, top = min(width / 2, 0.31 * page.height), 28
    page.plots.append((Box(MARGIN_MM, top, side, side), partial(plot_pointings, sheet=sheet)))
    if result.ellipse:
        box = Box(page.width / 2 + 20, top + 6, side - 22, side - 22)
        page.plots.append((box, partial(plot_ellipse, ellipse=result.ellipse)))
    else:
        page.write(
            page.width / 2 + 8,
            top + side / 2 - 5,
            _("There is no error ellipse, since latitude and longitude were not both solved."),
            8.5,
        )

    stars = sheet.used & sheet.pointings.in_sky
    minutes = (sheet.instant - sheet.instant[sheet.pointings.in_sky].min()) / 60
    against = (
        (minutes, _("minutes from the first pointing")),
        (sheet.azimuth, _("azimuth, degrees")),
        (sheet.zenith_distance, _("zenith distance, degrees")),
    )
    plots: list[Callable[[Axes], Axes]] = [
        partial(plot_shots, result=result, mark=mark, minutes=minutes)
        for mark in list(result.shots_by_mark)[:_MOST_MARKS]
    ]
    for k, (values, label) in enumerate(against):
        plot = partial(plot_residuals, residuals=sheet.residual_arcsec[stars], keyed=k == 0)
        plots.append(partial(plot, against=values[stars], label=label))
    each = (page.height - top - side - MARGIN_MM - 8) / len(plots)
    for k, draw in enumerate(plots):
        box = Box(MARGIN_MM + 16, top + side + 10 + k * each, width - 18, each - 16)
        page.plots.append((box, draw))


def plot_shots(ax: Axes, result: Reduction, mark: str, minutes: Floats) -> Axes:
    """Each shot's azimuth less the answer, against time. One far out stands at the edge."""
    shots, sheet = result.shots_by_mark[mark], result.sheet
    used, sign = sheet.used[shots.pointing], sheet.pointings.error_sign[shots.pointing]
    reach = 1.5 * max(float(np.abs(shots.residual_arcsec[used]).max(initial=0)), 1.0)
    residuals = np.clip(shots.residual_arcsec, -reach, reach)
    ax.axhline(0, color=FAINT, lw=0.5)
    for chosen, marker, colour, label in (
        (used & (sign > 0), "o", INK, face_words("L")),
        (used & (sign < 0), "+", PLANES, face_words("R")),
        (used & (sign == 0), "s", INK, _("mean of both faces")),
        (~used, "x", MARKED, _("not used; at the edge if beyond it")),
    ):
        if chosen.any():
            x, y = minutes[shots.pointing[chosen]], residuals[chosen]
            dense = len(x) > _MOST_VECTOR_POINTS
            ax.plot(
                x,
                y,
                marker,
                color=colour,
                mfc="none",
                ms=4.5,
                mew=0.8,
                label=label,
                rasterized=dense,
            )
    ax.set_ylim(-1.1 * reach, 1.1 * reach)
    title = _("Shots at {mark}").format(mark=mark_name(mark))
    ax.set_title(title, loc="left", **text_style(Lettering(8)))
    _key_above(ax)
    return _labelled(ax, _("minutes from the first pointing"), _("less the answer, ″"))


def plot_pointings(ax: Axes, sheet: Working) -> Axes:
    chart_on(ax, SKY_EXTENT, partial(horizon_frame, size=6))
    p = sheet.pointings
    points = overhead_point(sheet.azimuth, np.minimum(sheet.zenith_distance, 90))
    kinds = (
        (sheet.used & p.in_sky & (p.face > 0), "o", INK, face_words("L")),
        (
            sheet.used & p.in_sky & (p.face < 0),
            "+",
            PLANES,
            face_words("R"),
        ),
        (sheet.used & ~p.in_sky & ~p.implied, "^", INK, _("mark")),
        (~sheet.used, "x", MARKED, _("not used")),
    )
    for chosen, marker, colour, label in kinds:
        if chosen.any():
            x, y = points[chosen].T
            ax.plot(x, y, marker, color=colour, mfc="none", ms=4.5, mew=0.8, label=label)
    font = {"family": FAMILY, "size": 7}
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0.01),
        ncols=4,
        frameon=False,
        prop=font,
        columnspacing=0.8,
        handletextpad=0,
    )
    return ax


def plot_residuals(ax: Axes, against: Floats, residuals: Floats, label: str, keyed: bool) -> Axes:
    ax.axhline(0, color=FAINT, lw=0.5)
    dense = len(against) > _MOST_VECTOR_POINTS
    for k, (marker, colour, name) in enumerate(
        (("s", PLANES, _("horizontal")), (".", INK, _("vertical")))
    ):
        ax.plot(
            against,
            residuals[:, k],
            marker,
            color=colour,
            mfc=colour if k else "none",
            ms=3.5 + 2 * k,
            mew=0.6,
            label=name,
            rasterized=dense,
        )
    if keyed:
        _key_above(ax)
    return _labelled(ax, label, _("residual, ″"))


def plot_ellipse(ax: Axes, ellipse: Ellipse) -> Axes:
    for scale, dashes in ((1.0, "solid"), (ellipse.factor, "dashed")):
        size = 2 * scale * ellipse.major_arcsec, 2 * scale * ellipse.minor_arcsec
        ax.add_patch(EllipsePatch((0, 0), *size, angle=90 - ellipse.azimuth, fill=False, ls=dashes))
    reach = 1.15 * ellipse.factor * ellipse.major_arcsec
    ax.plot([0], [0], "+", color=INK)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_title(_("Total error: standard ellipse, and 95 % dashed"), **text_style(Lettering(8)))
    return _labelled(ax, _("east, ″ on the sky"), _("north, ″"))


def _key_above(ax: Axes) -> None:
    font = {"family": FAMILY, "size": 7.5}
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, prop=font, borderaxespad=0
    )


def _labelled(ax: Axes, across: str, upward: str) -> Axes:
    ax.set_xlabel(across, **text_style(Lettering(8)))
    ax.set_ylabel(upward, **text_style(Lettering(8)))
    ax.tick_params(labelsize=7)
    ax.ticklabel_format(useOffset=False)
    return ax
