"""Which rows are reduced together, and whether each method has what it needs."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from meridiana.catalogs.designations import fold, name_key
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import _
from meridiana.sphere.methods import METHODS


def method_of(row: Row, book: Book) -> str:
    """The name of the row's method, or else the book's; empty for a mark or for none."""
    return "" if row.mark else row.method or book.method


def usable_rows(book: Book, problems: Problems) -> tuple[list[Row], list[str]]:
    """The rows that were observed, and for each a name of its set that is unique in the book."""
    unlabelled: Counter[str] = Counter()
    labelled, sets = [], defaultdict(list)
    for row in book.rows:
        method, label = method_of(row, book), fold(row.set)
        if not label and METHODS[method].fewest == 2 and not row.wire:  # such rows go two by two
            label, unlabelled[method] = f"#{unlabelled[method] // 2}", unlabelled[method] + 1
        labelled.append((row, f"{method} {label}"))
        sets[method, label].append(row)

    dropped = {id(row) for row in book.rows if not _is_complete(row, book, problems)}
    for (method, _label), rows in sets.items():
        seen = [row for row in rows if id(row) not in dropped]
        if seen and _stars(seen, method) < METHODS[method].fewest:
            place = book.place(*(row.line for row in seen))
            if len(seen) < len(rows):
                message = _("the rest of this {method} set was not observed, so it was left out")
                problems.warnings.append(f"{place}: {message.format(method=method)}")
                dropped |= {id(row) for row in seen}
            else:
                problems.fault(_too_few(method), seen[0].line, "set")
    kept = [(row, label) for row, label in labelled if id(row) not in dropped]
    return [row for row, _label in kept], [label for _row, label in kept]


def _stars(rows: Sequence[Row], method: str) -> int:
    """How many of a set's rows count toward its fewest: its different stars, if that matters."""
    if not METHODS[method].distinct_stars:
        return len(rows)
    names = [(name_key(row.target), row.dec) for row in rows if row.target != UNKNOWN_TARGET]
    return len(set(names)) + len(rows) - len(names)


def _too_few(method: str) -> str:
    if (fewest := METHODS[method].fewest) > 2:
        return _("{method} needs {count} stars or more in a set").format(
            method=method, count=fewest
        )
    if METHODS[method].mirrored:
        return _("this set has one pointing: it needs one east and one west, with the same `set`")
    return _("this {method} has one star: give its two stars the same `set`").format(method=method)


def _is_complete(row: Row, book: Book, problems: Problems) -> bool:
    """Whether a row has the readings that its method needs. If not, `problems` is told why."""
    if not row.observed:
        noted = any(
            value is not None for value in (row.pressure_hpa, row.temperature_c, row.humidity)
        )
        if not (row.planned_time or row.mark or noted):
            problems.warn(_("this row has no reading and was left out"), row.line)
        return False
    method = method_of(row, book)
    needs = ("horizontal",) if row.mark else METHODS[method].readings
    if any(all(getattr(row, name) is not None for name in need.split()) for need in needs):
        return True
    wanted = _(" or ").join(need.replace(" ", " + ") for need in needs)
    if row.mark or row.planned_time or row.use == "no":
        message = _("this row was left out, since it needs {readings}")
        problems.warn(message.format(readings=wanted), row.line)
    else:
        problems.fault(_("this row needs {readings}").format(readings=wanted), row.line)
    return False
