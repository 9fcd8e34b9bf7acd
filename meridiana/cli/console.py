"""Results to standard output, warnings to standard error, in whatever encoding they have."""

import sys
from collections.abc import Iterable
from typing import TextIO

from meridiana.messages import _
from meridiana.output.document import Block
from meridiana.output.text import as_text, spell_for


def show(result: str | Iterable[Block]) -> None:
    """Print a document, or ready text such as CSV."""
    _write(
        sys.stdout, result if isinstance(result, str) else as_text(result, _encoding(sys.stdout))
    )


def tell(message: str) -> None:
    _write(sys.stderr, message + "\n")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(_("warning: {message}").format(message=warning))


def wrote(path: object) -> None:
    tell(_("wrote {path}").format(path=path))


def _encoding(stream: TextIO) -> str:
    return stream.encoding or "utf-8"


def _write(stream: TextIO, text: str) -> None:
    stream.write(spell_for(text.replace("\r\n", "\n"), _encoding(stream)))
    stream.flush()
