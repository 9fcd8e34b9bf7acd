"""Each kind of result in each of its forms: a module for each, loaded with its first result.

What only some forms need is imported when one of those is asked for.
"""

import reprlib
from importlib import import_module
from typing import Any

from meridiana.api.arguments import given
from meridiana.api.printouts.printout import Printout
from meridiana.fieldbook.values.words import ORIGIN
from meridiana.messages import InputError, _
from meridiana.messages.display import Displayed


def printout(
    result: object, *, working: bool = False, azimuth_from: str = "north"
) -> Printout[Any]:
    """The forms of a program, a reduction, a book, a batch, a profile, or a list of reductions."""
    from_south = given("azimuth-from", azimuth_from, ORIGIN, "north") == "south"
    if not (kind := kind_of(result)):
        message = _("{value} is not a program, a reduction or a book")
        raise InputError(message.format(value=reprlib.repr(result)))
    module = import_module(f"{__name__}.{kind}")
    forms: type[Printout[Any]] = module.Forms
    return forms(
        result if isinstance(result, Displayed) else module.batch_of(result), working, from_south
    )


def kind_of(result: object) -> str:
    """The name of the module for that result; empty if it is no result."""
    if isinstance(result, list | tuple):
        return "batch" if set(map(kind_of, result)) == {"reduction"} else ""
    return result.kind if isinstance(result, Displayed) else ""
