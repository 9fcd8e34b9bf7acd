"""The field page, with no plan."""

from typing import Any

from meridiana.api.options import Option
from meridiana.api.pages import page
from meridiana.cli.console import warn, wrote
from meridiana.cli.options import Command, shared
from meridiana.messages import N_


def run(output: str = "meridiana.html", **asked: Any) -> None:
    warn(page(output, **asked))
    wrote(output)


COMMAND = Command(
    N_(
        "Write a page for a phone that leads a Sun or star shot anywhere, with no plan."
        "\n\n"
        "Example: meridiana page -o field.html"
    ),
    {
        "output": Option(
            "--output",
            "FILE",
            N_("An .html file; or FOLDER/ for an app that an iPhone can install."),
        ),
        **shared("lat lon height name station"),
        "date": Option(
            "--date", "DATE", N_("The first day of its year's almanac. Default: today.")
        ),
        **shared("angles crs catalog"),
    },
    run,
)
