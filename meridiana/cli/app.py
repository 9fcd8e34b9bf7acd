import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from importlib import import_module
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from meridiana.api.arguments import given, whole
from meridiana.cli.console import show, tell, warn
from meridiana.cli.options import Label, option, switch
from meridiana.messages import N_, InputError, _
from meridiana.workbench.forms import Form, Option

HELP = N_(
    "Open the workbench in a browser: plan, chart and reduce with no other command.\n\n"
    "Example: meridiana app"
)

USUAL_PORT = 8642
"""A browser keeps what was typed under the port's number, so each start takes the same."""


def command(
    port: Annotated[
        str | None, option("--port", "N", N_("The port to listen on, or 0 for any. Default: 8642."))
    ] = None,
    no_browser: Annotated[
        bool, switch("--no-browser", N_("Only print the address, and open no browser."))
    ] = False,
) -> None:
    token = secrets.token_urlsafe(16)
    with _listener(given("port", port, whole(0, 65535), None)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/{token}/"
        show(address + "\n")
        tell(_("The workbench is at that address. Leave this window open; Ctrl+C stops it."))
        if not no_browser:  # a browser that runs in the terminal would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        from meridiana.workbench.server import server

        with suppress(KeyboardInterrupt):
            server(forms(), listener, token).run([listener])


def forms() -> dict[str, Form]:
    """The workbench's forms, from the options of the commands that do the same."""
    modules = {"plan": "plan", "reduce": "reduce", "import": "import_"}
    return {
        name: Form(name, _options(import_module(f"meridiana.cli.{module}")))
        for name, module in modules.items()
    }


def _options(module: Any) -> tuple[Option, ...]:
    """Those that have a label, in the order of the help."""
    hints = get_type_hints(module.command, include_extras=True)
    groups: dict[str, str] = getattr(module, "GROUPS", {"": " ".join(hints)})
    each = (
        (group, name, get_args(hints[name])) for group in groups for name in groups[group].split()
    )
    return tuple(_option(group, name, *parts) for group, name, parts in each if len(parts) == 3)


def _option(group: str, name: str, kind: Any, declared: Any, label: Label) -> Option:
    kinds = {get_origin(each) or each for each in (kind, *get_args(kind))}
    words = label.choices.words if label.choices else ()
    return Option(
        name,
        declared.default,  # which is where typer keeps the first flag
        label.text,
        declared.help,
        group,
        label.in_view,
        is_switch=bool in kinds,
        is_list=list in kinds,
        is_date=declared.metavar == "DATE",
        choices=tuple(word for word in words if word != label.without),
        written=label.choices.written if label.choices else str,
    )


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is not None:
            message = _("cannot listen on port {port}: {cause}. Choose another, or 0 for any")
            raise InputError(message.format(port=port, cause=error.strerror)) from None
    message = _(
        "port {port} is taken, perhaps by another workbench. This one takes another port, and "
        "does not show the forms and books that were left in that one"
    )
    warn([message.format(port=USUAL_PORT)])
    return socket.create_server(("127.0.0.1", 0))
