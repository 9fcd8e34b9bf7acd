"""Carlson RW5 and TDS RAW: a record a line, with a two-letter tag on each field."""

import re
from dataclasses import replace

from meridiana.fieldbook.instruments.records import Download, cut_short
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.times import parse_time
from meridiana.messages import _
from meridiana.sphere.instrument import AngleUnit

_SHOTS = ("SS", "TR", "BD", "FD", "BR", "FR", "RB", "RF")
_UNITS: dict[str, AngleUnit] = {"0": "dd.mmss", "1": "gon"}
_STAMP = re.compile(r"--(?:DT|TM)\d\S*")


def recognises(text: str) -> bool:
    """Whether a line near the start is an RW5 record of a job, a mode, a set-up or a shot."""
    opening = r"^(?:--)?(?:JB,NM|MO,AD\d)|^(?:OC|BK|SS|TR|BD),OP"
    return bool(re.search(opening, text[:20_000], re.M))


def read(text: str, download: Download) -> None:
    """Add a record for each shot, with the date and time of the notes that follow it."""
    if not re.search(r"^(?:--)?MO,.*\bAU", text, re.M):
        download.guess_unit(re.findall(r",(?:AR|ZE)([\d.]+)", text))
    follows_a_shot = False
    for number, line in download.lines(text):
        record, _comma, code = line.strip().partition(",--")
        kind, *cells = record.split(",")
        fields = {cell[:2]: cell[2:].strip() for cell in cells}
        with download.problems.at(number):
            if kind in _SHOTS:
                _shot(number, kind, fields, code, download)
            elif _STAMP.fullmatch(kind):
                _stamp(kind, follows_a_shot, download)
            elif kind in ("OC", "BK"):
                download.set_up(fields.get("OP"))
            elif kind in ("MO", "--MO") and "AU" in fields:
                download.state_unit(_UNITS, fields["AU"])
            elif kind.startswith("--Equipment:") and not download.records:
                download.instrument = " ".join(line.partition(":")[2].split())
            elif kind.removeprefix("--") in _SHOTS:
                download.passed_over[_("disabled shots")] += 1
            elif not kind.startswith("--"):
                download.passed_over[kind[:12]] += 1
        if not kind.startswith("--") or kind[2:] in _SHOTS:
            follows_a_shot = kind in _SHOTS and not download.problems.faults


def _shot(number: int, kind: str, fields: dict[str, str], code: str, download: Download) -> None:
    """`AL` is an angle to the left, and `VA` an altitude."""
    horizontal_tags = [tag for tag in ("AR", "AL", "AZ") if tag in fields]
    vertical_tags = [tag for tag in ("ZE", "VA") if tag in fields]
    if not horizontal_tags or not (vertical_tags or "CE" in fields):
        raise cut_short()
    if fields.get("OP", download.station) != download.station:
        download.set_up(fields["OP"])
    horizontal = download.angle(fields[horizontal_tags[0]])
    vertical = download.angle(fields[vertical_tags[0]]) if vertical_tags else None
    if horizontal is not None and horizontal_tags[0] == "AL":
        horizontal = -horizontal % 360
    if vertical is not None and vertical_tags[0] == "VA":
        vertical = (90 - vertical) % 360
    point = fields.get("FP") or fields.get("BP", "")
    download.add(
        number, point, horizontal, vertical, code=code, face="R" if kind in ("BR", "FR") else ""
    )


def _stamp(note: str, follows_a_shot: bool, download: Download) -> None:
    """A shot's own date and time are the first among the notes that follow it."""
    shot = download.records[-1] if follows_a_shot and download.records else None
    if note.startswith("--DT"):
        if shot and not shot.date:
            download.records[-1] = replace(shot, date=parse_date(note[4:], "mdy"))
    elif shot and not shot.time:
        download.records[-1] = replace(shot, time=parse_time(note[4:]))
    else:
        download.passed_over[_("times of no pointing")] += 1
