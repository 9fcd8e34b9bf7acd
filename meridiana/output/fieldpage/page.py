"""The page's files, joined with the program's data."""

import base64
import hashlib
import html
import json
from pathlib import Path
from string import Template

from meridiana.messages import InputError, _, current_language
from meridiana.output.fieldpage.data import page_data
from meridiana.output.fieldpage.texts import TEXTS
from meridiana.output.program.document import title
from meridiana.planner.program import Program

MOST_BYTES = 1_000_000

_HERE = Path(__file__).parent
_SCRIPTS = ("readings", "log", "book", "finder", "signals", "entry", "app")


def field_page(program: Program) -> str:
    if not program.events or program.lists_all:
        raise InputError(_("a field page needs a program: not an empty one, nor the list of --all"))
    texts = {key: _(text) for key, text in TEXTS.items()}
    script = "\n".join(_read(f"{name}.js") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # With no < left in it, no name can close the element that holds the data.
    data = json.dumps(page_data(program) | {"texts": texts}, separators=(",", ":"))
    page = Template(_read("page.html")).substitute(
        {key: html.escape(text) for key, text in texts.items()},
        language=current_language(),
        title=html.escape(title(program)),
        style=_read("page.css"),
        data=data.replace("<", "\\u003c"),
        script=script,
        digest=digest,
    )
    if len(page.encode()) > MOST_BYTES:
        raise InputError(
            _("this program is too long for one field page: plan each night by itself")
        )
    return page


def _read(name: str) -> str:
    return (_HERE / name).read_text("utf-8")
