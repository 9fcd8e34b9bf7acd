"""A declared command as one of click's, with its help in the current language."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from meridiana.api.arguments import maybe
from meridiana.api.options import Option
from meridiana.cli.options import Command
from meridiana.cli.usage import in_our_language
from meridiana.fieldbook.values.words import METHOD
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import _
from meridiana.sphere.methods import METHOD_NAMES

_FORMATS = Vocabulary(dict.fromkeys(("text", "csv", "json"), ""))
_SHORT_FLAGS = {"--output": ["-o"]}
_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


def parser_of(name: str, command: Command) -> click.Command:
    """The parser, which runs the command."""
    *paragraphs, last = _(command.help).split("\n\n")
    example = f"\b\n{last}" if "meridiana " in last else last  # which click then keeps on one line
    text = "\n\n".join([*paragraphs, example])
    parser = _Group(name) if isinstance(command.run, Mapping) else _Single(name)
    parser.declared, parser.help, parser.context_settings = command, text, _SETTINGS
    parser.short_help = text.partition("\n")[0].partition(". ")[0].rstrip(".") + "."
    parser.params = [_parameter(name, option) for name, option in command.options.items()]
    if isinstance(parser, _Group) and isinstance(command.run, Mapping):
        parser.commands = {name: parser_of(name, each) for name, each in command.run.items()}
    elif callable(command.run):
        parser.callback = partial(_with_given, command.run)
    return parser


def _with_given(run: Callable[..., int | None], **values: Any) -> int | None:
    """What was not given is left to the function's own default."""
    values["form"] = maybe("format", values.get("form"), _FORMATS)
    return run(**{name: value for name, value in values.items() if value not in (None, False, ())})


def _parameter(name: str, option: Option) -> click.Parameter:
    kind = Path if option.is_path else str
    if not option.flag:
        count, shown = -1 if option.several else 1, option.metavar
        shown = shown if option.required else f"[{shown}]"
        return click.Argument([name], option.required, type=kind, nargs=count, metavar=shown)
    flags = [name, *_SHORT_FLAGS.get(option.flag, []), option.flag]
    if not option.metavar:
        return click.Option(flags, is_flag=True, help=_help(option))
    return click.Option(
        flags,
        type=kind,
        multiple=option.several,
        required=option.required,
        metavar=option.metavar,
        help=_help(option),
    )


def _help(option: Option) -> str:
    text = _(option.help)
    return (
        text.format(methods=", ".join(map(METHOD.written, METHOD_NAMES))) if "{" in text else text
    )


class _Single(click.Command):
    declared: Command

    def get_help(self, ctx: click.Context) -> str:
        return in_our_language(super().get_help(ctx))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """The arguments, and then the options under their headings."""
        options, groups = self.declared.options, self.declared.groups
        flags = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        records = {each.name: each.get_help_record(ctx) for each in flags}
        sections = {"Arguments": [(o.metavar, _help(o)) for o in options.values() if not o.flag]}
        for heading, names in groups.items():
            sections[_(heading)] = list(filter(None, map(records.pop, names.split())))
        sections[_("Other") if groups else "Options"] = list(filter(None, records.values()))
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)


class _Group(click.Group, _Single):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)
