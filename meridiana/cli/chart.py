"""The star chart and its overlay."""

from pathlib import Path
from typing import Any

from meridiana.api.charts import chart
from meridiana.api.options import Option, declared
from meridiana.api.plan_options import PlanOptions
from meridiana.cli.console import warn, wrote
from meridiana.cli.options import Command, shared
from meridiana.messages import N_

_PLAN = declared(PlanOptions, Option)


def run(path: Path, **asked: Any) -> None:
    warn(chart(path, **asked))
    wrote(path)


COMMAND = Command(
    N_(
        "Draw the star chart and its overlay of vertical planes.\n\n"
        "Without --time: the two pages of the transparency kit. With it: the vertical "
        "planes on the sky that is up, and the sky overhead, with the program that "
        "starts then.\n\n"
        "Example: meridiana chart --lat '34 37 S' -o kit.pdf"
    ),
    {
        "path": Option(
            "--output", "FILE", N_("Write .pdf, .svg or .png."), is_path=True, required=True
        ),
        **shared("lat lon name station date time zone"),
        "azimuths": _PLAN["azimuths"],
        "methods": _PLAN["methods"],
        "goal": _PLAN["goal"],
        "mag": Option("--mag", "HP", N_("The faintest star drawn. Default: 4.5; with --time, 4.")),
        "pole": Option(
            "--pole",
            "north|south",
            N_("The pole that you face. Default: the one above the horizon."),
        ),
        "page": Option(
            "--page", "NAME", N_("One page alone: stars or overlay; with --time, moment or sky.")
        ),
        **shared("paper azimuth_from catalog"),
    },
    run,
)
