"""The page's files, joined with its data into one."""

import base64
import hashlib
import html
import json
import re
from graphlib import TopologicalSorter
from pathlib import Path
from string import Template
from typing import Any

from meridiana.messages import InputError, _, current_language
from meridiana.output.fieldpage.texts import TEXTS

MOST_BYTES = 980_000  # which leaves room under a megabyte for an app's other files

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+)\.js";\n|^import "\./(\w+)\.js";\n', re.M)
_APP_LINKS = (
    '<link rel="manifest" href="manifest.webmanifest">\n<link rel="icon" href="icon-192.png">\n'
    '<link rel="apple-touch-icon" href="icon-192.png">'
)


def page_html(data: dict[str, Any], title: str, *, as_app: bool = False) -> str:
    """Its security policy lets it make no request, but for an app's own files."""
    texts = {key: _(text) for key, text in TEXTS.items()}
    script, rescue = _linked("app"), source("rescue.js")
    digests = (hashlib.sha256(each.encode()).digest() for each in (script, rescue))
    # With no < left in it, no name can close the element that holds the data.
    packed = json.dumps(data | {"texts": texts}, separators=(",", ":")).replace("<", "\\u003c")
    page = Template(source("page.html")).substitute(
        {key: html.escape(text) for key, text in texts.items()},
        language=current_language(),
        title=html.escape(title),
        style=source("page.css"),
        data=packed,
        script=script,
        rescue=rescue,
        digests=" ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests),
        allowed="img-src 'self'; manifest-src 'self'; worker-src 'self'"
        if as_app
        else "img-src data:",
        links=_APP_LINKS if as_app else '<link rel="icon" href="data:,">',
    )
    if len(page.encode()) > MOST_BYTES:
        raise InputError(
            _("this program is too long for one field page: plan each night by itself")
        )
    return page


def source(name: str) -> str:
    return (_HERE / name).read_text("utf-8")


def _linked(main: str) -> str:
    """The modules as one script, each after those that it imports.

    A page opened from a file may load no module. So they share one scope, and no two of them may
    have a top-level name in common.
    """
    texts, needs, waiting = dict[str, str](), dict[str, list[str]](), [main]
    while waiting:
        if (name := waiting.pop()) not in texts:
            texts[name] = source(f"scripts/{name}.js")
            needs[name] = ["".join(found) for found in _IMPORT.findall(texts[name])]
            waiting += needs[name]
    ordered = (_IMPORT.sub("", texts[name]) for name in TopologicalSorter(needs).static_order())
    return '"use strict";\n' + re.sub(r"^export ", "", "\n".join(ordered), flags=re.M)
