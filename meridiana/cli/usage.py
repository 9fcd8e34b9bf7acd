"""Click's own phrases, in help and in usage errors. It has no translations of them."""

import io
import re
from typing import Any

from meridiana.messages import N_, _

_PHRASES = (
    *(N_("Usage:"), N_("Arguments:"), N_("Options:"), N_("Commands:"), N_("[OPTIONS]")),
    *(N_("COMMAND [ARGS]"), N_("Show this message and exit.")),
    N_("Try {name} for help."),
    N_("Missing argument {name}."),
    N_("Missing option {name}."),
    N_("Missing command."),
    N_("No such command {name}."),
    N_("Did you mean {name}?"),
    N_("No such option"),
    N_("Did you mean one of:"),
    N_("Possible options:"),
    N_("Option {name} requires an argument."),
    N_("Option {name} does not take a value."),
    N_("Got unexpected extra arguments"),
    N_("Got unexpected extra argument"),
)


def in_our_language(text: str) -> str:
    """The text that click made, with its phrases in the current language."""
    for phrase in _PHRASES:
        pattern = re.escape(phrase).replace(r"\{name\}", "(?P<name>'.*?')")
        text = re.sub(pattern, _(phrase).replace("{name}", r"\g<name>"), text)
    return text


def usage_error_text(error: Any) -> str:
    """What click would print of one of its errors."""
    error.show(printed := io.StringIO())
    return in_our_language(printed.getvalue().rstrip("\n"))
