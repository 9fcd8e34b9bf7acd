"""The `meridiana` command: picks the language, loads one subcommand, and reports bad input."""

import errno
import os
import sys
from importlib import import_module

import click

from meridiana.api.arguments import matching
from meridiana.api.options import Option
from meridiana.cli.console import show, spell_out_help, tell, warn
from meridiana.cli.options import Command
from meridiana.cli.parsing import parser_of
from meridiana.cli.usage import usage_error_text
from meridiana.messages import N_, InputError, _, language
from meridiana.messages.translation import locale_language

_HELP = N_(
    "Geodetic field astronomy: plan the night, chart it, reduce the field book.\n\n"
    "Example: meridiana app"
)

# These two are read before any command is loaded.
_OPTIONS = {
    "lang": Option(
        "--lang",
        "en|es",
        N_("The language; it may stand anywhere on the line. Default: the locale's."),
    ),
    "version": Option("--version", "", N_("Print the version.")),
}

# Each is a module here, with its COMMAND.
COMMANDS = {
    "app": "app",
    "demo": "demo",
    "plan": "plan",
    "book": "book",
    "page": "page",
    "chart": "chart",
    "reduce": "reduce",
    "profile": "profile",
    "simulate": "simulate",
    "import": "import_",
    "almanac": "almanac",
    "time": "time",
    "table": "table",
    "update": "update",
}


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    code, arguments = _take_language(arguments)
    spell_out_help()
    try:
        with language(code):
            return _run(arguments)
    except InputError as error:
        return _report(error)


def expanded(arguments: list[str]) -> list[str]:
    """With each wildcard turned into its files."""
    words = ([] if word.startswith("-") else matching(word) for word in arguments)
    return [name for word, files in zip(arguments, words, strict=True) for name in files or [word]]


def _run(arguments: list[str]) -> int:
    wanted = arguments[0] if arguments else ""
    if wanted == "--version":
        from importlib.metadata import version

        show(f"meridiana {version('meridiana')}\n")
        return 0
    try:
        return int(_parser(wanted).main(arguments, "meridiana", standalone_mode=False) or 0)
    except InputError as error:
        return _report(error)
    except click.Abort:  # Ctrl+C
        return 130
    except click.ClickException as error:
        tell(usage_error_text(error))
        return 2
    except SystemExit as stop:
        return int(stop.code or 0)
    except OSError as error:
        # Windows reports a closed pipe as EINVAL.
        if error.filename or error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _report(error: InputError) -> int:
    warn(error.warnings)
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


def _parser(wanted: str) -> click.Command:
    """Only the wanted command is imported, which keeps each one's start quick."""
    names = [wanted] if wanted in COMMANDS else COMMANDS
    commands = {name: import_module(f"meridiana.cli.{COMMANDS[name]}").COMMAND for name in names}
    return parser_of("meridiana", Command(_HELP, _OPTIONS, commands))
