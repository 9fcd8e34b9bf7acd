"""Printing a look-up."""

from collections.abc import Callable
from typing import Any

from meridiana.cli.console import show, warn
from meridiana.output.lookups import Lookup
from meridiana.output.records import as_csv, as_json


def showing(look_up: Callable[..., Lookup]) -> Callable[..., None]:
    """A command that prints what that function finds."""

    def run(form: str = "text", **asked: Any) -> None:
        found = look_up(**asked)
        if form == "json":
            show(as_json({"rows": found.records, "warnings": found.warnings}))
        else:
            show(as_csv(found.records) if form == "csv" else found.document)
        warn(found.warnings)

    return run
