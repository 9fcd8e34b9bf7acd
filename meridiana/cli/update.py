"""Newer Earth orientation data."""

from meridiana.api.options import Option
from meridiana.api.update import SOURCES, update
from meridiana.cli.console import show, wrote
from meridiana.cli.options import Command
from meridiana.messages import N_, _


def run(url: str = "") -> None:
    done = update([url] if url else SOURCES)
    told = _("Earth orientation is measured to {measured} and predicted to {predicted}.")
    show(told.format(measured=done.measured_to, predicted=done.predicted_to) + "\n")
    if done.path:
        wrote(done.path)
    else:
        show(_("The table in use was up to date already.") + "\n")


COMMAND = Command(
    N_("Fetch newer Earth orientation data (UT1, the pole). No other command uses the network."),
    {
        "url": Option(
            "--url",
            "URL",
            N_("Another source of finals2000A.all, or a copy of it on disk. Default: the IERS."),
        ),
    },
    run,
)
