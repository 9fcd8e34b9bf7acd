"""What a page is told of the station, the instrument and the program: see scripts/types.js."""

import datetime as dt
import math
import re
from dataclasses import replace
from typing import Any

from meridiana.catalogs.scales import TimeScale
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.writer import key_lines, spellings
from meridiana.messages import _, language
from meridiana.output.document import Paragraph
from meridiana.output.fieldpage.almanac import page_almanac
from meridiana.output.program.setting_up import setting_up
from meridiana.planner.book import fingerprint, planned_book
from meridiana.planner.program import Event, MarkReading, Program
from meridiana.reduction.adjustment import screening
from meridiana.reduction.adjustment.components import WIDENING_RISK
from meridiana.reduction.adjustment.fit import TESTABLE
from meridiana.reduction.survey.grid_table import GridTable
from meridiana.sphere import priors, significance
from meridiana.sphere.instrument import UNITS_PER_TURN
from meridiana.sphere.levelling import COMMON_ARCSEC
from meridiana.sphere.limb import limb_signs
from meridiana.sphere.methods import METHODS
from meridiana.sphere.visits import VISIT_ARCSEC

_LIMITS = {
    "alpha": significance.ALPHA,
    "critical": significance.CRITICAL,
    "known": significance.KNOWN,
    "fewPlaces": significance.FEW_PLACES,
    "steadying": significance.STEADYING,
    "statedFreedom": significance.STATED_FREEDOM,
    "testable": TESTABLE,
    "separable": screening.SEPARABLE,
    "starts": screening.STARTS,
    "concentrations": screening.CONCENTRATIONS,
    "worthIt": priors.WORTH_IT,
    "wideningRisk": WIDENING_RISK,
}
_WANTED_ARCSEC = 10.0
_DAYS_TO_REHEARSE = 30  # before a program's first night
# Keys that the page writes itself, or leaves out.
_OWN_KEYS = (
    *("latitude", "longitude", "date", "zone", "solve"),
    *("station", "observer", "angles", "vertical"),
)


def program_page_data(program: Program, grid: GridTable | None) -> dict[str, Any]:
    book, first = planned_book(program), program.nights[0]
    # A phone keeps UTC, whatever time scale the program is printed in.
    offset = dt.timedelta() if isinstance(program.zone, TimeScale) else first.start.utcoffset()
    targets = [event.target for event in (*program.events, *program.spares)]
    notes = [block.text for block in setting_up(program, live=True) if isinstance(block, Paragraph)]
    predicted = program.predicted.total_azimuth_arcsec
    return _of_the_book(
        book, grid, program.instrument.image, offset, predicted and math.ceil(2 * predicted)
    ) | {
        "id": fingerprint(program),
        "almanac": page_almanac(
            first.date, program.catalog, targets, _DAYS_TO_REHEARSE, program.air.humidity
        ),
        "program": _program(program),
        "notes": [*program.warnings, *notes],
    }


def open_page_data(
    book: Book, grid: GridTable | None, image: str, catalog: Catalog
) -> dict[str, Any]:
    """For no program. `book` has what is known of the station, and the almanac's first date."""
    notes = [
        _(
            "Level with care. Bring both wires onto the target, touch the screen at that instant, "
            "and then type the circles. The horizontal circle may have any orientation."
        ),
        _("Never look at the Sun without a solar filter on the objective."),
    ]
    return _of_the_book(book, grid, image, None, None) | {
        "id": "page",
        "almanac": page_almanac(book.date, catalog),
        "program": None,
        "notes": notes,
    }


def _of_the_book(
    book: Book,
    grid: GridTable | None,
    image: str,
    offset: dt.timedelta | None,
    wanted_arcsec: float | None,
) -> dict[str, Any]:
    with language("en"):  # the page puts them into its own language as it writes
        lines = [line for line in key_lines(replace(book, explained=False)) if line[1]]
    written = {line[0]: line[1] for line in lines}
    personal = book.personal_equation or priors.PersonalEquation()
    air = {"pressure": book.pressure_hpa, "temperature": book.temperature_c}
    return {
        "settings": {
            **{
                key: written.get(key, "")
                for key in ("station", "observer", "latitude", "longitude")
            },
            "height": f"{book.height:g}",
            "angles": book.angles if book.angles in UNITS_PER_TURN else "degrees",
            "vertical": book.vertical,
            "image": image,
            "accuracy": f"{book.angle_accuracy_arcsec:g}",
            "wanted": f"{book.greatest_sigma_arcsec or wanted_arcsec or _WANTED_ARCSEC:g}",
            "instrument": book.instrument,
            "compensator": book.compensator,
            "levelled": f"{book.level_accuracy_arcsec:g}" if book.level_accuracy_arcsec else "",
            "grid": grid.code if grid else re.sub("(?i)^utm$", "UTM", book.crs),
            "offsetMs": None if offset is None else offset.total_seconds() * 1000,
        },
        "priors": {
            "stated": book.position_accuracy_arcsec,
            "position": priors.POSITION_ARCSEC,
            "roughPosition": priors.ROUGH_POSITION_ARCSEC,
            "clock": book.clock_accuracy_s,
            "checkedClock": priors.CHECKED_CLOCK_S,
            "uncheckedClock": priors.UNCHECKED_CLOCK_S,
            "timing": book.time_accuracy_s,
            "level": book.level_accuracy_arcsec,
            "compensated": COMMON_ARCSEC,
            "coarse": priors.COARSE_ARCSEC,
            "drift": priors.TRIPOD_DRIFT_ARCSEC_PER_HOUR,
            "visit": VISIT_ARCSEC,
            "refraction": priors.REFRACTION_PERCENT,
            "guessedRefraction": priors.GUESSED_REFRACTION_PERCENT,
            "instrument": priors.instrument_priors_arcsec(0),
            "personal": [personal.seconds, personal.sigma_s],
        },
        "limits": _LIMITS,
        "grid": grid and vars(grid),
        "air": None if None in air.values() else air,
        "keys": [line for line in lines if line[0] not in _OWN_KEYS],
        "spellings": spellings(),
    }


def _program(program: Program) -> dict[str, Any]:
    nights = {id(night): k for k, night in enumerate(program.nights)}

    def item(pointing: Event | MarkReading, spare: bool) -> dict[str, Any]:
        line = {
            "ms": round(pointing.time.timestamp() * 1000),
            "night": nights[id(program.night_at(pointing.time))],
            "face": pointing.face,
            "spare": spare,
        }
        if isinstance(pointing, MarkReading):
            blank = dict.fromkeys(("set", "method", "side"), "")
            return {**line, **blank, "target": "mark", "limb": [0, 0], "timed": False}
        return line | {
            "target": program.catalog.plain_name(pointing.target),
            "limb": limb_signs(pointing.limb),
            "set": pointing.set,
            "method": pointing.method,
            "side": pointing.side,
            "timed": not pointing.any_time,
        }

    methods = {event.method for event in (*program.events, *program.spares)}
    return {
        "items": [
            *(item(p, False) for p in program.pointings),
            *(item(p, True) for p in program.spares),
        ],
        "nights": [
            (night.start.timestamp() + night.end.timestamp()) * 500 for night in program.nights
        ],
        "zero": program.azimuth_origin,
        "markAzimuth": program.mark_azimuth,
        "goals": program.goals,
        "methods": {
            name: {
                "needs": [need.split() for need in METHODS[name].readings],
                "fewest": METHODS[name].fewest,
            }
            for name in sorted(methods)
        },
    }
