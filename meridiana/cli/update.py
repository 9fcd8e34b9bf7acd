from typing import Annotated

from meridiana.api.update import SOURCES, update
from meridiana.cli.console import show, wrote
from meridiana.cli.options import option
from meridiana.messages import N_, _

HELP = N_("Fetch newer Earth orientation data (UT1, the pole). No other command uses the network.")


def command(
    url: Annotated[
        str | None,
        option(
            "--url",
            "URL",
            N_("Another source of finals2000A.all, or a copy of it on disk. Default: the IERS."),
        ),
    ] = None,
) -> None:
    done = update([url] if url else SOURCES)
    told = _("Earth orientation is measured to {measured} and predicted to {predicted}.")
    show(told.format(measured=done.measured_to, predicted=done.predicted_to) + "\n")
    if done.path:
        wrote(done.path)
    else:
        show(_("The table in use was up to date already.") + "\n")
