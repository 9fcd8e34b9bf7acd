"""The abbreviations of time zones, such as CST. Several stand for more than one."""

import datetime as dt

from meridiana.catalogs.zones import named_zone, offset_text
from meridiana.messages import InputError, _

# Hours east of Greenwich. CET, EET, EST, HST, MST and WET are names in the zone data already.
_HOURS = {
    "NST": -3.5, "NDT": -2.5, "ADT": -3, "EDT": -4, "MDT": -6, "PDT": -7, "AKST": -9, "AKDT": -8,
    "ART": -3, "BRT": -3, "BRST": -2, "UYT": -3, "BOT": -4, "VET": -4, "CLT": -4, "CLST": -3,
    "COT": -5, "PET": -5, "ECT": -5, "WEST": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EEST": 3, "MSK": 3,
    "WAT": 1, "CAT": 2, "SAST": 2, "EAT": 3, "PKT": 5, "NPT": 5.75, "ICT": 7, "WIB": 7, "WITA": 8,
    "WIT": 9, "MYT": 8, "SGT": 8, "HKT": 8, "PHT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5,
    "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip
# For each meaning: its hours, and the longitudes from west to east in which it is kept.
_SEVERAL: dict[str, list[tuple[float, float, float]]] = {
    "CST": [(-6, -118, -82.5), (-5, -85, -74), (8, 73, 135)],  # Central, Cuba, China
    "CDT": [(-5, -118, -82.5), (-4, -85, -74)],
    "PST": [(-8, -141, -114), (8, 116, 127), (5, 60, 78)],  # Pacific, Philippines, Pakistan
    "AST": [(-4, -70, -56), (3, 34, 56)],  # Atlantic, Arabia
    "BST": [(1, -9, 2), (6, 88, 93)],  # Britain, Bangladesh
    "IST": [(1, -11, -5), (2, 34, 36), (5.5, 68, 98)],  # Ireland, Israel, India
    "GST": [(4, 51, 60), (-2, -39, -26)],  # the Gulf, South Georgia
}
# These follow daylight saving.
_NAMED = {
    "ET": "America/New_York",
    "CT": "America/Chicago",
    "MT": "America/Denver",
    "PT": "America/Los_Angeles",
}


def is_abbreviation(text: str) -> bool:
    """Whether it is one of those that the longitude must settle."""
    return text.upper() in _SEVERAL


def abbreviated_zone(text: str, longitude: float | None) -> dt.tzinfo | None:
    """The zone of an abbreviation, or None. InputError lists its meanings if several remain."""
    name = text.upper()
    if text in _NAMED:
        return named_zone(_NAMED[text])
    if name in _HOURS:
        return dt.timezone(dt.timedelta(hours=_HOURS[name]))
    if name not in _SEVERAL:
        return None
    meanings = _SEVERAL[name]
    here = [each for each in meanings if longitude is not None and each[1] <= longitude <= each[2]]
    offsets = [dt.timedelta(hours=hours) for hours, _west, _east in here or meanings]
    if len(offsets) > 1:
        message = _("'{zone}' may be {offsets}: write the one that the watch keeps")
        raise InputError(message.format(zone=text, offsets=", ".join(map(offset_text, offsets))))
    return dt.timezone(offsets[0])
