"""The formats that are read, a module each; and those that are only known."""

import re
from typing import Protocol

from meridiana.fieldbook.instruments import gsi, gts7, idex, jobxml, m5, nikon, rw5, sdr
from meridiana.fieldbook.instruments.records import Download
from meridiana.messages import InputError, _


class Format(Protocol):
    """What the module of an instrument's format provides."""

    def recognises(self, text: str) -> bool:
        """Whether the text is in this format."""

    def read(self, text: str, download: Download) -> None:
        """Add the file's records, and a fault for each that is damaged."""


FORMATS: dict[str, Format] = {
    "Trimble JobXML": jobxml,
    "Carlson/TDS RW5": rw5,
    "Sokkia SDR": sdr,
    "Trimble M5": m5,
    "Leica IDEX": idex,
    "Nikon RAW": nikon,
    "Topcon GTS-7": gts7,
    "Leica GSI": gsi,
}
_ONLY_KNOWN = {
    "Trimble DC": r"^00NMSC",
    "Trimble .job": r"Trimble (?:General Survey|Survey Controller) Journal",
    "LandXML": r"<LandXML",
    "Leica HeXML": r"<HeXML",
    "Zeiss R4/R5": r"^For[ _]R[45]\|",
    "Topcon GTS-6": r"^\x02?_['+*].*_\(",
    "Geodimeter": r"^(?:\d\d?=.*\n){2}\d\d?=|^50=.*\n\d\d?=",
    "SQLite (Topcon .tsj, .mjf)": r"\ASQLite format 3",
    "RINEX": r"RINEX VERSION / TYPE",
    "ZIP, .xlsx, .ods": r"\APK\x03\x04",
}


def is_instrument_file(text: str) -> bool:
    """Whether the text is in one of the formats that are read."""
    return any(module.recognises(text) for module in FORMATS.values())


def format_of(text: str) -> Format:
    """The format that the text is in, by its content; InputError if it is none that is read."""
    known = [name for name, mark in _ONLY_KNOWN.items() if re.search(mark, text[:2000], re.M)]
    readers = [module for module in FORMATS.values() if module.recognises(text)]
    if readers and not known:
        return readers[0]
    message = (
        _("this is {name}, which is not read: export the job as one of {formats}")
        if known
        else _(
            "this is none of {formats}. A table of readings needs no import: see the key `columns`"
        )
    )
    raise InputError(message.format(name="".join(known[:1]), formats=", ".join(FORMATS)))
