"""Files on their way between the page and the public functions. The page names no path."""

import io
import threading
from base64 import b64decode, b64encode
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

Json: TypeAlias = dict[str, Any]

_WRITING = threading.Lock()  # neither reportlab nor matplotlib can serve two threads at once


def opened(name: str, content: bytes) -> io.BytesIO:
    """An open file with that content, which messages call by that name."""
    file = io.BytesIO(content)
    file.name = str(name)
    return file


def uploaded(upload: Json) -> io.BytesIO:
    """A file that the page has sent."""
    return opened(upload["name"], b64decode(upload["content"]))


def download(name: str, suffix: str, write: Callable[[Path], object], command: str) -> Json:
    """What `write` makes of a path with that suffix, for the browser to save under `name`."""
    with _WRITING, TemporaryDirectory() as folder:
        write(path := Path(folder) / f"download{suffix}")
        return {"name": name, "content": b64encode(path.read_bytes()).decode(), "command": command}
