"""The page in the current language: `page.html`, with its texts and its forms."""

from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from string import Template

from meridiana.fieldbook.blanks import KINDS
from meridiana.fieldbook.fields import COLUMNS
from meridiana.fieldbook.files.limits import MOST_BYTES
from meridiana.fieldbook.layout.headings import IGNORED
from meridiana.fieldbook.values.words import COLUMN_NAMES
from meridiana.messages import N_, _, current_language
from meridiana.workbench.forms import Form
from meridiana.workbench.screens.books import examples

_TEXTS = {
    "plan": N_("Plan"),
    "chart": N_("Chart"),
    "reduce": N_("Reduce"),
    "same": N_("The same as a command"),
    "copy": N_("Copy"),
    "close": N_("Close"),
    "more": N_("More options"),
    "download": N_("Download"),
    "working": N_("Working…"),
    "stopped": N_("The workbench has stopped. Start `meridiana app` again: your edits are kept."),
    "not_kept": N_("This browser cannot keep your edits. Download the book before you reload."),
    # Plan
    "make": N_("Plan the night"),
    "clear": N_("Clear"),
    "no_plan": N_("Give the station's latitude and longitude, and the night is planned."),
    "try": N_("Try an example station"),
    "pack": N_("Field pack (PDF)"),
    "blank_book": N_("Blank book (Excel)"),
    "calendar": N_("Calendar"),
    "phone": N_("Phone page"),
    # Chart
    "no_chart": N_("The chart is drawn for the station and the date of the plan."),
    "to_plan": N_("Go to the plan"),
    "sky": N_("The star chart. Drag the overlay to turn it, and point at a star."),
    "time": N_("Time"),
    "closer": N_("Zoom in"),
    "farther": N_("Zoom out"),
    "kit": N_("Printed kit (PDF)"),
    "find": N_("Find a star"),
    "plane": N_("Vertical plane, by its azimuth"),
    "program": N_("Program"),
    "stars": N_("Stars in the plane"),
    "pairs": N_("Pairs"),
    "no_plane": N_("Give the azimuth of a vertical plane, as 40 or 12 30."),
    # Reduce
    "drop": N_("Drop field books here"),
    "kinds": N_("A sheet (CSV, .xlsx, .ods, .xls), a total station's file, or several books."),
    "unchanged": N_("Your files are never changed, and nothing leaves this computer."),
    "open": N_("Open files…"),
    "blank": N_("A blank book…"),
    "example": N_("An example…"),
    "undo": N_("Undo"),
    "insert": N_("Insert a line"),
    "delete": N_("Delete the line"),
    "strike": N_("Strike out or restore"),
    "mended": N_("Book (CSV)"),
    "sign": N_("Page to sign (PDF)"),
    "table": N_("All books (Excel)"),
    "options": N_("Options"),
    "cells": N_("Type over a cell, or press Enter to change it. Esc leaves the table."),
    "shots": N_("Click a shot to strike it out or to restore it."),
    "line": N_("line"),
    "unknown": N_("What is under this heading?"),
    "no_answer": N_("There is no answer until these faults are mended."),
    "discard": N_("Close this book, and lose the edits that you have not downloaded?"),
    "instrument": N_("An instrument's file"),
    "points": N_("Give each point that is a star its name, as Sirius or Sun left."),
    "times": N_("Times from a stopwatch or logger, one a line, in the order of the pointings."),
    "as_book": N_("Open as a book"),
    "cancel": N_("Cancel"),
}
_OTHER_LANGUAGE = {"en": ("es", "Español"), "es": ("en", "English")}


def page_html(forms: Mapping[str, Form]) -> str:
    """The whole page. It has nothing of the user's in it."""
    too_large = _("{path} is larger than the limit of {limit} MB: split it")
    texts = {name: _(text) for name, text in _TEXTS.items()} | {
        "too_large": too_large.format(path="{path}", limit=MOST_BYTES // 10**6)
    }
    columns = [(name, COLUMN_NAMES.written(name)) for name in COLUMNS if "planned" not in name]
    parts = {
        "blanks": _choices((kind, KINDS.written(kind).capitalize()) for kind in KINDS.words),
        "examples": _choices((name, name.removesuffix(".csv")) for name in examples()),
        "columns": _choices([*columns, (IGNORED, _("nothing of use"))]),
    }
    for name, form in forms.items():
        parts |= {
            f"{name}_in_view": form.html(in_view=True),
            f"{name}_more": form.html(in_view=False),
        }
    other_code, other_name = _OTHER_LANGUAGE[current_language()]
    return Template(Path(__file__).with_name("page.html").read_text("utf-8")).substitute(
        {name: escape(text) for name, text in texts.items()} | parts,
        language=current_language(),
        other_code=other_code,
        other_name=other_name,
        most_bytes=MOST_BYTES,
    )


def _choices(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join(f'<option value="{value}">{escape(text)}</option>' for value, text in pairs)
