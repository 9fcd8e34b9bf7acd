"""A command's options as a form, and a form's values as arguments and as a command line."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from meridiana.api.options import Option
from meridiana.messages import _, current_language


@dataclass(frozen=True)
class Form:
    """The options of a command that have a label, under each heading. None of them names a file."""

    command: str
    groups: Mapping[str, Mapping[str, Option]]

    @classmethod
    def of(cls, command: str, options: Mapping[str, Option], groups: Mapping[str, str]) -> "Form":
        """`groups` has the names under each heading of the command's help, if it has any."""
        names = {group: names.split() for group, names in groups.items()} or {"": list(options)}
        return cls(
            command, {g: {n: options[n] for n in names[g] if options[n].label} for g in names}
        )

    @property
    def options(self) -> dict[str, Option]:
        return {name: option for group in self.groups.values() for name, option in group.items()}

    def arguments(self, values: Mapping[str, list[object]]) -> dict[str, Any]:
        """The keyword arguments for the controls' values. Any other name is dropped."""
        each = {name: _argument(o, values.get(name, [])) for name, o in self.options.items()}
        return {name: argument for name, argument in each.items() if argument}

    def words(self, arguments: Mapping[str, Any]) -> list[str]:
        """Those arguments as the command's options."""
        given = ((o, arguments[name]) for name, o in self.options.items() if name in arguments)
        return [word for option, argument in given for word in _words(option, argument)]

    def line(self, arguments: Mapping[str, Any], *more: str) -> str:
        """The command line with those arguments."""
        return command_line(self.command, *self.words(arguments), *more)

    def html(self, *, in_view: bool) -> str:
        """The controls that are in view, or else the others, under their headings."""
        fields = {
            group: [
                _field(self.command, *pair) for pair in own.items() if pair[1].in_view == in_view
            ]
            for group, own in self.groups.items()
        }
        return "".join(
            f"<fieldset><legend>{escape(group and _(group))}</legend>{''.join(own)}</fieldset>"
            for group, own in fields.items()
            if own
        )


def _argument(option: Option, typed: Iterable[object]) -> bool | str | list[str]:
    """What its controls hold, as the function takes it."""
    texts = [" ".join(str(text).split()) for text in typed]
    if option.several:
        return [part.strip() for text in texts for part in text.split(";") if part.strip()]
    return "".join(texts[:1]) if option.metavar else bool(texts)


def _words(option: Option, argument: Any) -> list[str]:
    if not option.metavar:
        return [option.flag]
    values = argument if isinstance(argument, list) else [argument]
    return [word for value in values for word in (option.flag, value)]


def command_line(*words: str) -> str:
    """A command of ours in the current language, quoted for this system's shell."""
    language = () if current_language() == "en" else ("--lang", current_language())
    quote = _quoted_for_windows if os.name == "nt" else shlex.quote
    return " ".join(map(quote, ("meridiana", *words, *language)))


def _quoted_for_windows(word: str) -> str:
    """In the double quotes that both cmd and PowerShell take."""
    return word if re.fullmatch(r"[\w./:+=-]+", word) else '"' + word.replace('"', '""') + '"'


def _field(form: str, name: str, option: Option) -> str:
    is_date, words = option.metavar == "DATE", option.choices
    hint = _(option.help).replace(" " + _("May repeat."), "").replace("{methods}", _("these"))
    if option.several and not (words or is_date):
        hint += " " + _("Write ; between several.")
    own = f"{form}-{name}"
    named = f'name="{name}" data-flag="{option.flag}" aria-describedby="{own}-hint"'
    label = escape(_(option.label))
    hint = f'<small id="{own}-hint"><code>{option.flag}</code> {escape(hint)}</small>'
    choices = (
        [(w, escape(words.written(w))) for w in words.words if w != option.without] if words else []
    )
    if not option.metavar:
        box = f'<input type="checkbox" {named}>'
        return f'<div class="field wide"><label class="tick">{box}{label}</label>{hint}</div>'
    if option.several and choices:
        boxes = "".join(
            f'<label class="tick"><input type="checkbox" {named} value="{word}">{text}</label>'
            for word, text in choices
        )
        inside = f'<span id="{own}">{label}</span>{boxes}{hint}'
        return f'<div class="field wide" role="group" aria-labelledby="{own}">{inside}</div>'
    control = f'<input id="{own}" {named} type="{"date" if is_date else "text"}">'
    if choices:
        listed = "".join(f'<option value="{word}">{text}</option>' for word, text in choices)
        control = f'<select id="{own}" {named}><option value="">—</option>{listed}</select>'
    return f'<div class="field"><label for="{own}">{label}</label>{control}{hint}</div>'
