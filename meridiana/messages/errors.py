"""The error for anything that the user can put right."""


class InputError(ValueError):
    """Bad input. Each of `faults` names a place, its cause and, where there is one, the remedy."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

    def at(self, place: str) -> "InputError":
        """The same faults, each opening with the place where it was found."""
        return InputError(*(f"{place}: {fault}" for fault in self.faults))
