"""Named time zones, from the newer of two sources: the system's data and the tzdata package."""

import datetime as dt
import re
import zoneinfo
from collections.abc import Iterable
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import tzdata

from meridiana.messages import _


class _Packaged(zoneinfo.ZoneInfo):
    """Read from tzdata, which `ZoneInfo` itself uses only where the system has nothing."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, zoneinfo.ZoneInfo) and other.key == self.key

    def __hash__(self) -> int:
        return hash(zoneinfo.ZoneInfo(self.key))

    def __reduce__(self) -> tuple[Any, ...]:
        return named_zone, (self.key,)


def named_zone(key: str) -> zoneinfo.ZoneInfo:
    """The zone of an IANA name, from the newer source. It raises what `ZoneInfo` does."""
    system = zoneinfo.ZoneInfo(key)
    return system if _system_version() > tzdata.IANA_VERSION else _packaged(key) or system


def offset_text(offset: dt.timedelta | None) -> str:
    """An offset from UTC as text, such as UTC-03:00."""
    moment = dt.datetime(2000, 1, 1, tzinfo=dt.timezone(offset or dt.timedelta()))
    return "UTC" + moment.isoformat().removeprefix("2000-01-01T00:00:00")


def disagreement(zone: dt.tzinfo | None, moments: Iterable[dt.datetime]) -> list[str]:
    """A warning, if the two sources disagree on a named zone's offset at one of those moments."""
    if not (isinstance(zone, zoneinfo.ZoneInfo) and zone.key and (packaged := _packaged(zone.key))):
        return []
    for moment in moments:
        system, by_package = (
            moment.astimezone(source).utcoffset()
            for source in (zoneinfo.ZoneInfo(zone.key), packaged)
        )
        if system != by_package:
            message = _(
                "on {date}, {zone} is {system} by this computer's zone data but {packaged} by the "
                "tzdata package; {used} was used. Check the watch, and give its offset as the zone"
            )
            local = moment.astimezone(zone)
            offsets = {"system": system, "packaged": by_package, "used": local.utcoffset()}
            texts = {name: offset_text(offset) for name, offset in offsets.items()}
            return [message.format(date=local.date(), zone=zone.key, **texts)]
    return []


@cache
def _packaged(key: str) -> zoneinfo.ZoneInfo | None:
    try:
        with resources.files("tzdata.zoneinfo").joinpath(*key.split("/")).open("rb") as file:
            return _Packaged.from_file(file, key)
    except (OSError, ValueError):
        return None


def _system_version() -> str:
    """The version of the system's zone data, as 2025b; empty if the system does not note it."""
    for path in (
        Path(folder, name) for folder in zoneinfo.TZPATH for name in ("tzdata.zi", "+VERSION")
    ):
        if path.is_file():
            with path.open("rb") as file:
                version = re.search(rb"\d{4}[a-z]+", file.readline())
            return version[0].decode() if version else ""
    return ""
