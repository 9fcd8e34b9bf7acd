"""Fetching newer Earth orientation data: the only code that touches the network."""

import http.client
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import astropy_iers_data
import certifi

from meridiana.catalogs.orientation import (
    Finals,
    date_text,
    earth_orientation,
    parse_finals,
    updated_finals_path,
)
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.messages import InputError, _
from meridiana.output.files import write_file

SOURCES = (astropy_iers_data.IERS_A_URL, astropy_iers_data.IERS_A_URL_MIRROR)

_MOST_BYTES = 20_000_000
_SILENCE_S, _LONGEST_S = 30, 600
_FIRST_MJD = 41684  # where finals2000A.all begins
_FEWEST_PREDICTED_DAYS = 300  # a whole table has a year of them


@dataclass(frozen=True)
class Update:
    """`path` is None if the table in use was as new already."""

    path: Path | None
    measured_to: str
    predicted_to: str


def update(urls: Sequence[str] = SOURCES) -> Update:
    """Try each source in turn. Unless one gives a whole and newer table, nothing changes."""
    faults = []
    for url in urls:
        try:
            data, measured = _download(url)
            return _keep(data, _whole(data, measured))
        except (OSError, ValueError, http.client.HTTPException) as error:
            faults.append(f"{url}: {error}")
    message = _("no new table was fetched, and the old one stays in use: {faults}")
    raise InputError(message.format(faults="; ".join(faults)))


def _download(url: str) -> tuple[bytes, bool]:
    """The table, and whether its length was told."""
    if not url.startswith(("http://", "https://")):
        return read_bytes(Path(url)), False  # a table carried to an offline machine
    data, deadline = bytearray(), time.monotonic() + _LONGEST_S
    try:
        response = urllib.request.urlopen(url, timeout=_SILENCE_S, context=_trust())
    except urllib.error.HTTPError as refusal:
        refusal.close()
        raise
    with response:
        while chunk := response.read1(65536):
            data += chunk
            if len(data) > _MOST_BYTES or time.monotonic() > deadline:
                raise InputError(_("the download is too large or too slow"))
        if len(data) != int(response.headers.get("Content-Length", len(data))):
            raise InputError(_("the download was cut off"))
    return bytes(data), "Content-Length" in response.headers


def _trust() -> ssl.SSLContext:
    """The system's certificates and certifi's, since python.org's macOS build comes with none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _whole(data: bytes, measured: bool) -> Finals:
    """A whole table ends with days that have a date and no values yet."""
    finals = parse_finals(data)
    starts_late = finals.rows[0, 0] > _FIRST_MJD
    ends_early = not measured and len(data.rstrip().splitlines()) < len(finals.rows) + 2
    if (
        starts_late
        or ends_early
        or finals.rows[-1, 0] - finals.last_measured_mjd < _FEWEST_PREDICTED_DAYS
    ):
        raise InputError(_("the download was cut off"))
    return finals


def _keep(data: bytes, finals: Finals) -> Update:
    path = updated_finals_path()
    try:
        in_use = earth_orientation()
        if finals.last_measured_mjd <= in_use.last_measured_mjd:
            return Update(None, date_text(in_use.last_measured_mjd), date_text(in_use.mjd[-1]))
    except InputError:  # the kept table is damaged, so any whole one is better
        pass
    path.parent.mkdir(parents=True, exist_ok=True)
    write_file(path, data)
    earth_orientation.cache_clear()
    return Update(path, date_text(finals.last_measured_mjd), date_text(finals.rows[-1, 0]))
