"""How a result shows itself in a notebook."""

from importlib import import_module
from typing import ClassVar


class Displayed:
    """A result that a notebook shows as its printout."""

    kind: ClassVar[str]
    """The name of its module in `api.printouts`."""

    def _repr_html_(self) -> str:
        # The notebook calls from above every layer, so this is the one import that runs upward.
        return str(import_module("meridiana.api.display").html_of(self))
