"""Printing a look-up."""

from meridiana.cli.console import show, warn
from meridiana.output.lookups import Lookup
from meridiana.output.records import as_csv, as_json


def show_lookup(lookup: Lookup, form: str | None) -> None:
    if form == "json":
        show(as_json({"rows": lookup.records, "warnings": lookup.warnings}))
    else:
        show(as_csv(lookup.records) if form == "csv" else lookup.document)
    warn(lookup.warnings)
