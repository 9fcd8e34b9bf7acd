"""What a book records of the observer's own checks, and the record that it still lacks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from meridiana.fieldbook.book import Book
from meridiana.messages import _
from meridiana.sphere.sexagesimal import duration, time_of_day


class Records(NamedTuple):
    """What stands against one code of mistake, in words. Each is empty where there is none."""

    check: str = ""
    lacking: str = ""
    """The record that would close the code, asking only for what is missing."""
    accuracy: str = ""
    source: str = ""
    """The source in a budget that the stated `accuracy` goes into."""


def records(code: str, books: Sequence[Book]) -> Records:
    """What the books record against mistakes of that code."""
    book = books[0]
    if code in ("clock", "hour", "day"):
        seconds = book.clock_accuracy_s if code == "clock" else None
        good = _("the clock is stated to be good to {size:g} s")
        accuracy = good.format(size=seconds) if seconds else ""
        return Records(_of_all(map(_clock, books)), _clock_lacks(books), accuracy, "clock")
    if code in ("position", "sign"):
        lacking = _("take the position from GNSS or a control point, and write `position,geodetic`")
        lacking = _("state the position to the second") if book.rough else lacking
        accuracy = _position(book) if code == "position" and book.position_accuracy_arcsec else ""
        return Records(_position(book), lacking, accuracy, "position")
    if code == "level":
        accuracy = _levelling(book) if book.level_accuracy_arcsec else ""
        return Records(_of_all(map(_levelling, books)), "", accuracy, "levelling")
    limbs = (row.limb for book in books for row in book.rows if row.limb)
    centred = code == "limb" and set(limbs) == {("centre",)}
    return Records(_("the pointings were at the disc's centre") if centred else "")


def _of_all(checks: Iterable[str]) -> str:
    """The books' checks together; nothing unless every book has one."""
    distinct = dict.fromkeys(checks)
    return "; ".join(distinct) if all(distinct) else ""


def _clock_lacks(books: Sequence[Book]) -> str:
    asked = []
    if not all(book.clock_checks for book in books):
        asked.append(_("note a `clock correction` against a time signal, with its time"))
    elif not all(any(check.reading for check in book.clock_checks) for book in books):
        asked.append(_("note when the clock was checked, as +0.4 s at 21:05"))
    if not all(book.clock_source for book in books):
        asked.append(_("name the `clock source`"))
    return "; ".join(asked)


def _clock(book: Book) -> str:
    at = _("{correction} at {time}")
    checks = ", ".join(
        at.format(correction=duration(each.correction_s), time=time_of_day(when.seconds)[:5])
        for each in book.clock_checks
        if (when := each.reading)
    )
    text, source = _("the clock was compared with {source}: {checks}"), book.clock_source
    return text.format(source=source, checks=checks) if checks and source else ""


def _position(book: Book) -> str:
    if arcsec := book.position_accuracy_arcsec:
        return _("the position is stated to be good to {size:.1f}″").format(size=arcsec)
    if book.rough:
        return ""
    if book.position == "geodetic":
        return _("the position is stated to be geodetic, as from GNSS or a control point")
    return _("the position is stated to be astronomic") if book.surely_astronomic else ""


def _levelling(book: Book) -> str:
    if book.compensator == "dual":
        return _("a dual-axis compensator was on")
    if arcsec := book.level_accuracy_arcsec:
        return _("the levelling is stated to be good to {size:g}″").format(size=arcsec)
    if any(row.level_arcsec is not None for row in book.rows):
        return _("the plate level was read")
    return _("a compensator corrected the vertical circle") if book.compensator == "single" else ""
