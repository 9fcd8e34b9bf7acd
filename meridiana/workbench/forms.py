"""A command's options as a form, and a form's values as arguments and as a command line."""

import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Any

from meridiana.messages import _, current_language


@dataclass(frozen=True)
class Option:
    """An option as its command declares it, with its texts still in English."""

    name: str
    flag: str
    label: str
    help: str
    group: str
    in_view: bool
    is_switch: bool
    is_list: bool
    is_date: bool
    choices: tuple[str, ...]
    written: Callable[[str], str]
    """A choice in the current language."""

    def argument(self, typed: Iterable[object]) -> bool | str | list[str] | None:
        """What its controls hold, as the function takes it; None if they hold nothing."""
        texts = [" ".join(str(text).split()) for text in typed]
        if self.is_list:
            texts = [part.strip() for text in texts for part in text.split(";")]
        if not (texts := list(filter(None, texts))):
            return None
        if self.is_switch:
            return True
        return texts if self.is_list else texts[0]

    def words(self, argument: Any) -> list[str]:
        """The same on a command line."""
        if self.is_switch:
            return [self.flag]
        values = argument if isinstance(argument, list) else [argument]
        return [word for value in values for word in (self.flag, value)]


@dataclass(frozen=True)
class Form:
    """The options of a command that a form offers. None of them names a file."""

    command: str
    options: tuple[Option, ...]

    def arguments(self, values: Mapping[str, list[object]]) -> dict[str, Any]:
        """The keyword arguments for the controls' values. Any other name is dropped."""
        each = {
            option.name: option.argument(values.get(option.name, [])) for option in self.options
        }
        return {name: argument for name, argument in each.items() if argument is not None}

    def words(self, arguments: Mapping[str, Any]) -> list[str]:
        """Those arguments as the command's options."""
        given = (option for option in self.options if option.name in arguments)
        return [word for option in given for word in option.words(arguments[option.name])]

    def line(self, arguments: Mapping[str, Any], *more: str) -> str:
        """The command line with those arguments."""
        return command_line(self.command, *self.words(arguments), *more)

    def html(self, *, in_view: bool) -> str:
        """The controls that are in view, or else the others, under their headings."""
        chosen = (option for option in self.options if option.in_view == in_view)
        return "".join(
            f"<fieldset><legend>{escape(group and _(group))}</legend>"
            f"{''.join(_field(option, self.command) for option in options)}</fieldset>"
            for group, options in groupby(chosen, lambda option: option.group)
        )


def command_line(*words: str) -> str:
    """A command of ours in the current language, quoted for this system's shell."""
    language = () if current_language() == "en" else ("--lang", current_language())
    quote = _quoted_for_windows if os.name == "nt" else shlex.quote
    return " ".join(map(quote, ("meridiana", *words, *language)))


def _quoted_for_windows(word: str) -> str:
    """In the double quotes that both cmd and PowerShell take."""
    return word if re.fullmatch(r"[\w./:+=-]+", word) else '"' + word.replace('"', '""') + '"'


def _field(option: Option, form: str) -> str:
    hint = _(option.help).replace(" " + _("May repeat."), "").replace("{methods}", _("these"))
    if option.is_list and not (option.choices or option.is_date):
        hint += " " + _("Write ; between several.")
    own = f"{form}-{option.name}"
    named = f'name="{option.name}" data-flag="{option.flag}" aria-describedby="{own}-hint"'
    label = escape(_(option.label))
    hint = f'<small id="{own}-hint"><code>{option.flag}</code> {escape(hint)}</small>'
    choices = [(word, escape(option.written(word))) for word in option.choices]
    if option.is_switch:
        box = f'<input type="checkbox" {named}>'
        return f'<div class="field wide"><label class="tick">{box}{label}</label>{hint}</div>'
    if option.is_list and choices:
        boxes = "".join(
            f'<label class="tick"><input type="checkbox" {named} value="{word}">{text}</label>'
            for word, text in choices
        )
        inside = f'<span id="{own}">{label}</span>{boxes}{hint}'
        return f'<div class="field wide" role="group" aria-labelledby="{own}">{inside}</div>'
    control = f'<input id="{own}" {named} type="{"date" if option.is_date else "text"}">'
    if choices:
        listed = "".join(f'<option value="{word}">{text}</option>' for word, text in choices)
        control = f'<select id="{own}" {named}><option value="">—</option>{listed}</select>'
    return f'<div class="field"><label for="{own}">{label}</label>{control}{hint}</div>'
