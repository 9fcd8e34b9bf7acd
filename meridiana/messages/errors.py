"""The error for anything that the user can put right."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. Each of `faults` names a place, its cause and, where there is one, the remedy.

    `warnings` are no faults, but may be their cause, as an unknown column is of its empty rows.
    """

    def __init__(self, *faults: str, warnings: Iterable[str] = ()) -> None:
        super().__init__(*faults)
        self.faults, self.warnings = faults, tuple(dict.fromkeys(warnings))

    def __str__(self) -> str:
        return "\n".join([*self.warnings, *self.faults])

    def at(self, place: str) -> "InputError":
        """The same faults, each opening with the place where it was found."""
        return InputError(*(f"{place}: {fault}" for fault in self.faults), warnings=self.warnings)
