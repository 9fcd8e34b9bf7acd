"""Results to standard output, warnings to standard error, in whatever encoding they have."""

import codecs
import io
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from meridiana.api.saving import save
from meridiana.catalogs.designations import GREEK
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.writer import book_text
from meridiana.messages import _
from meridiana.messages.progress import listening
from meridiana.output.document import Block
from meridiana.output.text import as_text, spell_for

PATIENCE_S = 1.0


def show(result: str | Iterable[Block]) -> None:
    """Print a document, or ready text such as CSV."""
    encoding = _encoding(sys.stdout)
    _write(sys.stdout, result if isinstance(result, str) else as_text(result, encoding))
    if isinstance(result, str) and _loses_letters(result, encoding):
        message = _("letters that {encoding} lacks were spelt out; a file from -o keeps them")
        warn([message.format(encoding=encoding)])


def _loses_letters(text: str, encoding: str) -> bool:
    """A Greek letter spelt out still names its star, so it is no loss."""
    return any(
        c.isalpha() and c not in GREEK and not c.encode(encoding, "ignore") for c in set(text)
    )


def tell(message: str) -> None:
    _write(sys.stderr, message + "\n")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(_("warning: {message}").format(message=warning))


def wrote(path: object) -> None:
    tell(_("wrote {path}").format(path=path))


def on_one_screen() -> bool:
    return sys.stdout.isatty() and sys.stderr.isatty()


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, once work has taken a while, one line says what is being done."""
    began, width = time.monotonic(), 0

    def overwrite(text: str) -> None:
        nonlocal width
        text = spell_for(text, _encoding(sys.stderr))
        sys.stderr.write(f"\r{text:<{width}}\r")
        sys.stderr.flush()
        width = len(text)

    def listener(step: str) -> None:
        if sys.stderr.isatty() and (seconds := time.monotonic() - began) > PATIENCE_S:
            overwrite(f"{seconds:3.0f} s  {step}…")

    try:
        with listening(listener):
            yield
    finally:
        if width:
            overwrite("")


def deliver_book(book: Book, path: Path | None) -> None:
    if path:
        save(book, path)
        wrote(path)
    elif sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        show(book_text(book))
    else:  # redirected, it is a file: UTF-8, whatever the console's code page
        sys.stdout.buffer.write(book_text(book).encode())
        sys.stdout.buffer.flush()
    warn(book.warnings)


def spell_out_help() -> None:
    """Help and usage errors are printed by click, which must not fail in a legacy code page."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spell_for(error.object[error.start : error.end], "ascii"), error.end


def _encoding(stream: TextIO) -> str:
    return stream.encoding or "utf-8"


def _write(stream: TextIO, text: str) -> None:
    stream.write(spell_for(text.replace("\r\n", "\n"), _encoding(stream)))
    stream.flush()
