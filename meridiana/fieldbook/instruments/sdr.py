"""Sokkia SDR33 and SDR20: records in fixed columns, with decimal degrees and no times."""

import re
from itertools import accumulate, pairwise

from meridiana.fieldbook.instruments.records import Download, cut_short, unknown_zero
from meridiana.messages import _
from meridiana.sphere.instrument import AngleUnit, VerticalZero

_UNITS: dict[str, AngleUnit] = {"1": "degrees", "2": "gon", "4": "mil"}
_ZEROS: dict[str, VerticalZero] = {"1": "zenith", " ": "zenith", "2": "altitude"}
# The widths of station, target, distance, vertical, horizontal and code.
_SDR33, _SDR20 = (16, 16, 16, 16, 16, 16), (4, 4, 10, 10, 10, 16)
_UNIT_AT, _ZERO_AT = 40, 50


def recognises(text: str) -> bool:
    """Whether an SDR header record stands near the start."""
    return bool(re.search(r"^\x02?00[A-Z]{2}SDR ?[23]", text[:2000], re.M))


def read(text: str, download: Download) -> None:
    """Add a record for each raw observation (09F1, 09F2); or, if there is none, for each 09MC."""
    widths, has_raw = _SDR33, bool(re.search("^09F[12]", text, re.M))
    for number, line in download.lines(text):
        kind = line[:4]
        cuts = pairwise(accumulate(widths, initial=4))
        station, target, _distance, vertical, horizontal, code = (line[a:b] for a, b in cuts)
        with download.problems.at(number):
            if kind[:2] == "00":
                widths = _SDR33 if re.match("SDR ?3", line[4:]) else _SDR20
                download.state_unit(_UNITS, line[_UNIT_AT : _UNIT_AT + 1])
            elif kind[:2] == "01":
                if (zero := _zero_code(line)) not in _ZEROS:
                    raise unknown_zero(zero)
                download.instrument, download.vertical = line[5:21].strip(), _ZEROS[zero]
            elif kind[:2] in ("02", "07"):
                download.set_up(station)
            elif kind in ("09F1", "09F2") or (kind == "09MC" and not has_raw):
                if not re.search(r"\d\.\d{4}", horizontal) and len(line) < 4 + sum(widths[:5]):
                    raise cut_short()
                if station.strip() != download.station:
                    download.set_up(station)
                readings = download.angle(horizontal), download.angle(vertical)
                download.add(
                    number, target, *readings, code=code, face="R" if kind == "09F2" else ""
                )
            elif not kind.startswith("\3"):  # the closing checksum
                download.note_tilt_correction(line[4:])
                download.passed_over[kind] += 1
    if download.records and not has_raw:
        download.problems.warn(
            _("the file has only MC records, which the instrument may have corrected and meaned")
        )


def _zero_code(line: str) -> str:
    """It ends a run of digits, which a name too long for its columns may have pushed along."""
    run = re.match(r"\d+(?= |$)", line[_ZERO_AT:])
    return run[0][-1] if run else line.ljust(_ZERO_AT + 1)[_ZERO_AT]
