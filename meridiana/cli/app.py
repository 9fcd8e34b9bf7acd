"""The workbench, in a browser."""

import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from importlib import import_module

from meridiana.api.arguments import given, whole
from meridiana.api.options import Option
from meridiana.cli.console import show, tell, warn
from meridiana.cli.options import Command
from meridiana.messages import N_, InputError, _
from meridiana.workbench.forms import Form

USUAL_PORT = 8642
"""A browser keeps what was typed under the port's number, so each start takes the same."""


def run(port: str | None = None, no_browser: bool = False) -> None:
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
    commands = {name: import_module(f"meridiana.cli.{modules[name]}").COMMAND for name in modules}
    return {name: Form.of(name, each.options, each.groups) for name, each in commands.items()}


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


COMMAND = Command(
    N_(
        "Open the workbench in a browser: plan, chart and reduce with no other command."
        "\n\n"
        "Example: meridiana app"
    ),
    {
        "port": Option("--port", "N", N_("The port to listen on, or 0 for any. Default: 8642.")),
        "no_browser": Option(
            "--no-browser", "", N_("Only print the address, and open no browser.")
        ),
    },
    run,
)
