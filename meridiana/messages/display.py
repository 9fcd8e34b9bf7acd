"""How a result shows itself in a notebook."""

from importlib import import_module


class Displayed:
    """A result that a notebook shows as its printout."""

    def _repr_html_(self) -> str:
        # The notebook calls from above every layer, so this is the one import that runs upward.
        return str(import_module("meridiana.api.display").html_of(self))
