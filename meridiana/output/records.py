"""Flat records as CSV, JSON, xlsx or an astropy Table. Their keys are English in every language."""

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from meridiana.fieldbook.files.delimited import csv_text

Record: TypeAlias = Mapping[str, Any]

_NOT_ANGLES = ("magnitude", "julian_date_ut1", "standardised", "redundancy")


def iso(moment: dt.datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def as_json(data: object) -> str:
    """In ASCII, so that no code page can spoil it. A long list has a record a line."""
    if not isinstance(data, dict) or len(data.get("events", ())) < 200:
        return json.dumps(data, indent=2, default=iso, allow_nan=False) + "\n"
    events = ",\n    ".join(json.dumps(event, allow_nan=False) for event in data["events"])
    return as_json(data | {"events": []}).replace(
        '"events": []', f'"events": [\n    {events}\n  ]', 1
    )


def as_csv(records: Sequence[Record], keys: Sequence[str] = ()) -> str:
    keys = keys or list(dict.fromkeys(key for record in records for key in record))
    return csv_text([keys, *(list(map(record.get, keys)) for record in _plain_records(records))])


def as_table(records: Sequence[Record], keys: Sequence[str] = ()) -> Any:
    """Angles carry their unit, and an empty value is masked."""
    from astropy.table import MaskedColumn, Table

    table = Table()
    for key in keys or dict.fromkeys(key for record in records for key in record):
        values = [_plain(record.get(key)) for record in records]
        sample = next((value for value in values if value is not None), "")
        filled = [type(sample)() if value is None else value for value in values]
        unit = _unit(key) if isinstance(sample, float) else None
        if None in values:
            table[key] = MaskedColumn(filled, mask=[value is None for value in values], unit=unit)
        else:
            table[key] = filled
            table[key].unit = unit
    return table


def as_workbook(records: Sequence[Record]) -> bytes:
    """An .xlsx file in which numbers are numbers, and no text is a formula."""
    from meridiana.fieldbook.files.xlsx import table_workbook

    keys = list(records[0])
    return table_workbook(keys, [list(map(record.get, keys)) for record in records])


def table_of_columns(columns: Mapping[str, Any]) -> Any:
    """`as_table`, of arrays that are masked where they are empty."""
    from astropy.table import Column, MaskedColumn, Table

    def column(key: str, values: Any) -> Any:
        unit = _unit(key) if values.dtype.kind == "f" else None
        if hasattr(values, "mask") and values.mask.any():
            return MaskedColumn(values, key, unit=unit)
        return Column(np.asarray(values), key, unit=unit)

    return Table([column(*item) for item in columns.items()], copy=False)


def _plain_records(records: Sequence[Record]) -> Sequence[Record]:
    if not any(
        isinstance(value, dt.datetime) for record in records[:1] for value in record.values()
    ):
        return records
    return [{key: _plain(value) for key, value in record.items()} for record in records]


def _plain(value: Any) -> Any:
    return iso(value) if isinstance(value, dt.datetime) else value


def _unit(key: str) -> str | None:
    if key.endswith("arcsec"):
        return "arcsec"
    if key.endswith(("_s", "seconds")):
        return "s"
    if key.endswith("_m"):
        return "m"
    if key.endswith("per_minute"):
        return "deg / min"
    return None if key in _NOT_ANGLES else "deg"
