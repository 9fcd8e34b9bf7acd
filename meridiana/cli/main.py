"""The `meridiana` command: picks the language, loads one subcommand, and reports bad input."""

import errno
import importlib
import os
import sys

import typer

from meridiana.cli.console import tell
from meridiana.messages import InputError, _, language
from meridiana.messages.translation import locale_language

# Each is a module here with a function `command`, or a Typer called `app`.
COMMANDS = {
    "demo": "demo",
    "plan": "plan",
    "chart": "chart",
    "reduce": "reduce",
    "simulate": "simulate",
    "import": "import_",
    "almanac": "almanac",
    "time": "time",
    "table": "table",
    "update": "update",
}


def main() -> None:
    sys.exit(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    code, arguments = _take_language(arguments)
    try:
        with language(code):
            return _run(arguments)
    except InputError as error:
        return _report(error)


def _run(arguments: list[str]) -> int:
    try:
        _application(arguments[0] if arguments else "")(arguments, prog_name="meridiana")
    except InputError as error:
        return _report(error)
    except SystemExit as stop:
        return int(stop.code or 0)
    except OSError as error:
        # Windows reports a closed pipe as EINVAL.
        if error.filename or error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _report(error: InputError) -> int:
    for fault in error.faults:
        tell(_("error: {message}").format(message=fault))
    return 2


def _take_language(arguments: list[str]) -> tuple[str, list[str]]:
    """`--lang` may stand anywhere, and must be known before any help text is made."""
    code, rest, words = locale_language(), [], iter(arguments)
    for word in words:
        if word == "--lang":
            code = next(words, "")
        elif word.startswith("--lang="):
            code = word.removeprefix("--lang=")
        else:
            rest.append(word)
    return code.lower(), rest


def _application(wanted: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        module = importlib.import_module(f"meridiana.cli.{COMMANDS[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _root() -> None:
    """Geodetic field astronomy: plan the night, chart it, reduce the field book."""
