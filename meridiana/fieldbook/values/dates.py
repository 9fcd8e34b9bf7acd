"""Dates in the usual spellings."""

import datetime as dt
import re
from contextlib import suppress
from typing import Literal, TypeAlias

from meridiana.catalogs.designations import fold
from meridiana.catalogs.ephemeris import check_date
from meridiana.fieldbook.values.numbers import plain
from meridiana.fieldbook.values.words import SMALL_WORD
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _

DateOrder: TypeAlias = Literal["dmy", "mdy", ""]

_MONTH = Vocabulary("months")
_ENDINGS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|°)|[ t]0?0:00(?::00(?:\.0+)?)?$| 12:00(?::00)? am$"
)


def parse_date(text: str, order: DateOrder = "") -> dt.date:
    """The date in that text; if day and month could change places, `order` must settle it."""
    readings = _readings(text)
    if order in readings:
        return check_date(readings[order])
    first, *others = dict.fromkeys(readings.values())
    if others:
        message = _(
            "'{text}' may be {first} or {second}: write it so, or in a field book add the key "
            "`date order` with dmy or mdy"
        )
        raise InputError(message.format(text=text, first=first, second=others[0]))
    if order and "" not in readings:
        message = _("'{text}' does not fit the date order {order}")
        raise InputError(message.format(text=text, order=order))
    return check_date(first)


def order_shown(text: str) -> DateOrder:
    """The order that this date proves, if it proves one."""
    try:
        readings = _readings(text)
    except InputError:
        return ""
    return next(iter(readings)) if len(readings) == 1 else ""


def _readings(text: str) -> dict[DateOrder, dt.date]:
    """The date under each order that gives one; under "" where the order does not matter."""
    with suppress(ValueError):  # which spares a plan the words of five languages
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return {"": dt.date.fromisoformat(text)}
    body = _ENDINGS.sub(" ", fold(plain(text))).strip()
    if re.fullmatch(r"[0-9]{5}", body):  # a spreadsheet's count of days, its format lost
        return {"": dt.date(1899, 12, 30) + dt.timedelta(days=int(body))}
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", body))
    parts = [
        part for part in parts if part != "sun" and SMALL_WORD.get(part) not in ("of", "weekday")
    ]
    numbers = [part for part in parts if part.isdigit()]
    months = [int(named) for part in parts if part.isalpha() and (named := _MONTH.get(part))]
    options: dict[DateOrder, tuple[str, int, int]] = {}
    if len(parts) == 3 and len(numbers) == 2 and months:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        options[""] = year, months[0], int(day)
    elif len(parts) == len(numbers) == 3 and ":" not in body:
        a, b, c = map(int, numbers)
        if len(numbers[0]) == 4:
            options[""] = numbers[0], b, c
        else:
            options = {"dmy": (numbers[2], b, a), "mdy": (numbers[2], a, b)}
    dates: dict[DateOrder, dt.date] = {}
    for order, (year, month, day_number) in options.items():
        if len(year) != 4 and not 50 < int(year) < 100:  # 51 to 99 can only be of the 1900s
            raise InputError(_("write the year of '{text}' in four digits").format(text=text))
        with suppress(ValueError, OverflowError):
            dates[order] = dt.date(int(year) + (1900 if len(year) != 4 else 0), month, day_number)
    if not dates:
        message = _("'{text}' is no date of the calendar: write it as 2027-03-14")
        raise InputError(message.format(text=text))
    return dates
