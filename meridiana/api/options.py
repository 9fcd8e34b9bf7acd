"""An option, declared once: for a function's keyword, the command line and the workbench's form.

A function with many takes them as a TypedDict, whose annotations hold their declarations.
"""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from meridiana.api import arguments
from meridiana.fieldbook.values import words
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import N_, InputError

P = ParamSpec("P")
T = TypeVar("T")


class Option(NamedTuple):
    """With no `flag` it is an argument in its place, and with no `metavar` a switch."""

    flag: str
    metavar: str
    help: str
    label: str = ""
    """What a form calls it. The workbench offers just those that have one."""
    choices: Vocabulary | None = None
    without: str = ""
    """One of those words that this option has no use for."""
    in_view: bool = False
    several: bool = False
    is_path: bool = False
    required: bool = False


CATALOG = Option(
    "--catalog", "FILE", N_("A star catalogue of your own, as CSV or .xlsx."), is_path=True
)
AZIMUTH_FROM = Option(
    "--azimuth-from",
    "north|south",
    N_("Where printed azimuths count from. Default: north."),
    N_("Azimuths from"),
    words.ORIGIN,
)


def declared(options: type, kind: type[T]) -> dict[str, T]:
    """For each key of a TypedDict, its annotation of that kind, if it has one."""
    notes = {name: hint.__metadata__ for name, hint in options.__annotations__.items()}
    return {name: note for name in notes for note in notes[name] if isinstance(note, kind)}


def with_keywords_of(options: type) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Gives a function those keys in place of its `**options`, in `help` and in its checks."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        signature = inspect.signature(function)
        *own, _options = signature.parameters.values()
        keywords = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if hint.__origin__ is bool else None,
                annotation=hint.__origin__,
            )
            for name, hint in options.__annotations__.items()
        ]
        signature = signature.replace(parameters=[*own, *keywords])

        @wraps(function)
        def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
            signature.bind(*arguments, **keywords)
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = signature
        return checked

    return decorate


class Asked:
    """The options that a function was given, each to be read once. A fault names its flag."""

    def __init__(self, values: Mapping[str, Any], options: type) -> None:
        self._values, self._options = values, declared(options, Option)

    def given(self, name: str, convert: Callable[[Any], T], default: T) -> T:
        """The converted value, or `default` if there is none."""
        return arguments.given(self._flag(name), self._values.get(name), convert, default)

    def maybe(self, name: str, convert: Callable[[Any], T]) -> T | None:
        """The converted value, or None."""
        return arguments.maybe(self._flag(name), self._values.get(name), convert)

    def each(self, name: str, convert: Callable[[Any], T]) -> tuple[T, ...]:
        """Every value of an option that may be a list, or text with commas."""
        items = arguments.listed(self._values.get(name))
        try:
            return tuple(convert(value) for item in items for value in arguments.listed(item))
        except InputError as error:
            raise error.at(self._flag(name)) from None

    def _flag(self, name: str) -> str:
        return self._options[name].flag.removeprefix("--")
