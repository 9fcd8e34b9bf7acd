"""The `meridiana` command: picks the language, loads one subcommand, and reports bad input."""

import errno
import importlib
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from meridiana.api.arguments import matching
from meridiana.cli.console import show, spell_out_help, tell, warn
from meridiana.cli.options import option
from meridiana.cli.usage import in_our_language, usage_error_text
from meridiana.fieldbook.values.words import METHOD
from meridiana.messages import N_, InputError, _, language
from meridiana.messages.translation import locale_language
from meridiana.sphere.methods import METHOD_NAMES

_HELP = N_(
    "Geodetic field astronomy: plan the night, chart it, reduce the field book.\n\n"
    "Example: meridiana app"
)

# Each is a module here with its HELP and a function `command`, or a Typer called `app`.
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
    try:
        application = _application(arguments[0] if arguments else "")
        return int(application(arguments, prog_name="meridiana", standalone_mode=False) or 0)
    except InputError as error:
        return _report(error)
    except typer.TyperException as error:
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


def _application(wanted: str) -> Any:
    """Only the wanted command is imported, which keeps each one's start quick."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(help=_HELP)(_root)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        module = importlib.import_module(f"meridiana.cli.{COMMANDS[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name, help=module.HELP)
        else:
            app.command(name, help=module.HELP, cls=_grouped(getattr(module, "GROUPS", {})))(
                module.command
            )
    return _translated(typer.main.get_command(app))


def _grouped(groups: dict[str, str]) -> type[TyperCommand]:
    """A kind of command whose help lists its options under headings, if it has any."""

    class Grouped(TyperCommand):
        def format_options(self, ctx: Any, formatter: Any) -> None:
            records = {p.name: p.get_help_record(ctx) for p in self.get_params(ctx)}
            for heading, names in groups.items():
                with formatter.section(_(heading)):
                    formatter.write_dl([records.pop(name) for name in names.split()])
            with formatter.section(_("Other")):
                formatter.write_dl(list(filter(None, records.values())))

    return Grouped if groups else TyperCommand


def _translated(command: Any) -> Any:
    """The command's help in the current language, with its example kept on one line."""
    *paragraphs, last = _(command.help).split("\n\n")
    command.help = "\n\n".join([*paragraphs, "\b\n" * ("meridiana " in last) + last])
    command.short_help = command.help.partition("\n")[0].partition(". ")[0].rstrip(".") + "."
    english_help = command.get_help
    command.get_help = lambda context: in_our_language(english_help(context))
    for parameter in command.params:
        parameter.help = parameter.help and _(parameter.help).replace(
            "{methods}", ", ".join(map(METHOD.written, METHOD_NAMES))
        )
    for subcommand in getattr(command, "commands", {}).values():
        _translated(subcommand)
    return command


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"meridiana {version('meridiana')}\n")
        raise typer.Exit


def _root(
    lang: Annotated[
        str | None,
        option(
            "--lang",
            "en|es",
            N_("The language; it may stand anywhere on the line. Default: the locale's."),
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help=N_("Print the version."))
    ] = False,
) -> None:
    """Holds the options of the whole program; `_take_language` has read --lang already."""
