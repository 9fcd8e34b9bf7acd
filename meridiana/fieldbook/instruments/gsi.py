"""Leica GSI-8 and GSI-16: a line of words, each an index, four flags, a sign and the data."""

import datetime as dt
import re

from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.instruments.records import Download
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.times import parse_time
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit
from meridiana.sphere.levelling import Compensator

_OPENING = re.compile(r"^\*?\d\d[\d.]{4}[-+].{8}", re.M)
_UNITS: dict[str, tuple[AngleUnit, int]] = {  # by the sixth character: the unit and its decimals
    "2": ("gon", 5),
    "3": ("degrees", 5),
    "4": ("dd.mmss", 5),
    "5": ("mil", 4),
}
_WITH_A_POINT = re.compile(r"(\d+)(\d{4})\.(\d+)", re.A)  # some put one after the whole seconds
_STATION_WORDS = {"25", "84", "85"}
_STATION_CODES = ("2", "20", "21")  # of a code block; offices may choose others
_TIME_WORDS = {"17", "18", "19", "560", "561", "562"}


def recognises(text: str) -> bool:
    """Whether a line near the start opens with a GSI word."""
    return bool(_OPENING.search(text[:2000]))


def read(text: str, download: Download) -> None:
    """Add a record for each line that has a horizontal (word 21) or vertical (22) reading."""
    padded_last = _word_18_start(text, download.year) == 0
    download.instrument, date = "Leica", None
    for number, line in download.lines(text):
        with download.problems.at(number):
            words = _words(line.strip())
            if "18" in words and padded_last:
                words["18"] = words["18"][:-1]
            date = _date(words, date, download.year)
            point, block = _label(words.get("11", "")), _label(words.get("41", ""))
            if "21" in words or "22" in words:
                horizontal, vertical = (_angle(words.get(k), download) for k in ("21", "22"))
                code, download.tilt_correction = _label(words.get("71", "")), _compensator(words)
                download.add(number, point, horizontal, vertical, date, _time(words), code)
            elif _STATION_WORDS & words.keys() or ("88" in words and "81" not in words):
                download.set_up(point or None)
            elif block in _STATION_CODES and "42" in words:
                download.set_up(_label(words["42"]))
            elif block:
                download.passed_over[_("code block {code}").format(code=block)] += 1
            elif _time(words):
                download.passed_over[_("times of no pointing")] += 1
            elif not _TIME_WORDS & words.keys():
                download.passed_over[_("words {words}").format(words=" ".join(words))] += 1


def _words(line: str) -> dict[str, str]:
    """A line's words by their index. Some instruments leave out flags, or double the spaces."""
    width = 16 if line.startswith("*") else 8
    with_a_point = rf"(?=\d+\.\d)[\d.]{{{width + 1}}}"  # which takes no digit's place
    word = re.compile(rf"(\d\d[^-+ ]{{0,4}})([-+](?:.{{{width}}}|{with_a_point}))(?: +|$)")
    line, words = line.removeprefix("*").ljust(len(line) + 15), {}
    end, start = len(line.rstrip()), 0
    while start < end:
        if not (match := word.match(line, start)) or (match.end(2) > end and match[1][:2] != "71"):
            raise InputError(
                _("'{text}' is not a whole GSI word").format(text=line[start:end][:23])
            )
        index = match[1][:3] if match[1][:3] in _TIME_WORDS else match[1][:2]
        words[index], start = match[1].ljust(6, ".") + match[2], match.end()
    return words


def _compensator(words: dict[str, str]) -> Compensator:
    """A reading's fourth character is for the automatic index, and its fifth for Hz's."""
    index, correction = words.get("22", "....")[3], words.get("21", ".....")[4]
    if index in "13":
        return "dual" if correction == "2" else "single"
    return "none" if index == "0" else ""


def _label(word: str) -> str:
    return word[7:].strip().lstrip("0") or ("0" if word else "")


def _digits(word: str, count: int) -> str:
    if not (word[7:].isascii() and word[7:].isdigit()):
        raise InputError(_("'{text}' is not a whole GSI word").format(text=word))
    return word[-count:]


def _angle(word: str | None, download: Download) -> float | None:
    if word is None or (set(word[7:]) <= set("0-") and "-" in word[7:]):
        return None
    if word[5] not in _UNITS:
        raise InputError(_("the GSI word '{text}' has no angle unit").format(text=word))
    download.unit, decimals = _UNITS[word[5]]
    if download.unit == "dd.mmss" and (parts := _WITH_A_POINT.fullmatch(word[7:])):
        return download.angle(f"{word[6]}{parts[1]}.{parts[2]}{parts[3]}")
    digits = _digits(word, len(word) - 7)
    return download.angle(f"{word[6]}{digits[:-decimals]}.{digits[-decimals:]}")


def _word_18_start(text: str, year: int | None) -> int:
    """Where the seven digits YYSSmmm begin among word 18's last eight; the file must show it."""
    fields = re.findall(r"(?<!\S)18\S{4}\+\d*(\d{8})(?!\S)", text)
    starts = [
        start
        for start, padding in ((0, 7), (1, 0))
        if all(field[padding] == "0" and field[start + 2] < "6" for field in fields)
    ]
    if fields and len(starts) > 1:
        starts = [k for k in starts if year and int(fields[0][k : k + 2]) == year % 100]
    if not starts:
        raise InputError(_("the year and the seconds in GSI word 18 are unclear: give --date"))
    return starts[0]


def _date(words: dict[str, str], last: dt.date | None, year: int | None) -> dt.date | None:
    """Word 17 (DDMMYYYY); or 561 (mmdd00) or 19 (MMDDhhmm), with the year of 562 or 18."""
    if "17" in words:
        digits = _digits(words["17"], 8)
        return parse_date(f"{digits[4:]}-{digits[2:4]}-{digits[:2]}")
    if "562" in words:
        year = int(_digits(words["562"], 4))
    elif "18" in words:
        short = int(_digits(words["18"], 7)[:2])
        year = short + (1900 if short > 50 else 2000)
    elif last:
        year = last.year
    if "561" in words:
        day = _digits(words["561"], 6).removeprefix("00")
    elif "19" in words:
        day = _digits(words["19"], 8)
    else:
        return last
    return parse_date(f"{year}-{day[:2]}-{day[2:4]}") if year else None


def _time(words: dict[str, str]) -> Reading | None:
    """Word 560 (hhmmss), or 19 (MMDDhhmm) with the seconds of 18 (YYSSmmm)."""
    if "560" in words:
        digits = _digits(words["560"], 6)
        return parse_time(f"{digits[:2]}:{digits[2:4]}:{digits[4:]}")
    if "19" not in words:
        return None
    minute = _digits(words["19"], 4)
    text = f"{minute[:2]}:{minute[2:]}"
    if "18" in words:
        digits = _digits(words["18"], 7)
        text += f":{digits[2:4]}.{digits[4:]}"
    return parse_time(text)
