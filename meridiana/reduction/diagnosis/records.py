"""What a book records of the observer's own checks, and the record that it still lacks."""

from collections.abc import Sequence

from meridiana.fieldbook.book import Book
from meridiana.messages import _
from meridiana.sphere.sexagesimal import duration, time_of_day

OF_THE_CLOCK, OF_THE_POSITION = ("clock", "hour", "day"), ("position", "sign")


def record(code: str, books: Sequence[Book]) -> str:
    """The check against mistakes of that code which the books record, in words; else nothing."""
    if code in OF_THE_CLOCK:
        each = [_clock(book) for book in books]
    elif code in OF_THE_POSITION:
        each = [_position(books[0])]
    elif code == "level":
        each = [_levelling(book) for book in books]
    elif code == "limb":
        centred = {row.limb for book in books for row in book.rows if row.limb} == {("centre",)}
        each = [_("the pointings were at the disc's centre") if centred else ""]
    else:
        return ""
    return "; ".join(dict.fromkeys(each)) if all(each) else ""


def stated_accuracy(code: str, books: Sequence[Book]) -> tuple[str, str]:
    """The source in a budget that covers mistakes of that code, and its accuracy in words.

    Both are empty unless the book states that accuracy.
    """
    book = books[0]
    if code == "clock" and (seconds := book.clock_accuracy_s):
        return "clock", _("the clock is stated to be good to {size:g} s").format(size=seconds)
    if code == "position" and book.position_accuracy_arcsec:
        return "position", _position(book)
    if code == "level" and book.level_accuracy_arcsec:
        return "levelling", _levelling(book)
    return "", ""


def lacking(code: str, books: Sequence[Book]) -> str:
    """The record that would close that code, asking only for what is missing; else nothing."""
    if code in OF_THE_CLOCK:
        asked = []
        if not all(book.clock_checks for book in books):
            asked.append(_("note a `clock correction` against a time signal, with its time"))
        elif not all(any(check.reading for check in book.clock_checks) for book in books):
            asked.append(_("note when the clock was checked, as +0.4 s at 21:05"))
        if not all(book.clock_source for book in books):
            asked.append(_("name the `clock source`"))
        return "; ".join(asked)
    if code in OF_THE_POSITION and books[0].rough:
        return _("state the position to the second")
    if code in OF_THE_POSITION:
        return _("take the position from GNSS or a control point, and write `position,geodetic`")
    return ""


def _clock(book: Book) -> str:
    timed = [(check.correction_s, check.reading) for check in book.clock_checks if check.reading]
    if not (timed and book.clock_source):
        return ""
    checks = ", ".join(
        _("{correction} at {time}").format(
            correction=duration(seconds), time=time_of_day(reading.seconds)[:5]
        )
        for seconds, reading in timed
    )
    text = _("the clock was compared with {source}: {checks}")
    return text.format(source=book.clock_source, checks=checks)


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
