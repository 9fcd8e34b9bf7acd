"""Faults and warnings gathered over a whole file, so that all are told at once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from meridiana.messages import InputError, _


@dataclass
class Problems:
    """The faults and warnings of one file, each with its place in it."""

    file: str
    faults: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fault(self, message: object, line: int = 0, name: str = "") -> None:
        """Note a fault, at that line and in the key or column `name`."""
        self.faults.append((line, self._placed(message, line, name)))

    def warn(self, message: str, line: int = 0, name: str = "") -> None:
        """Note a warning, at that line and in the key or column `name`."""
        self.warnings.append(self._placed(message, line, name))

    @contextmanager
    def at(self, line: int, name: str = "") -> Iterator[None]:
        """Note a fault raised in the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.fault(error, line, name)

    def raise_faults(self) -> None:
        """Raise one InputError with all the faults in line order, if there are any."""
        if self.faults:
            faults = (text for _line, text in sorted(self.faults, key=lambda fault: fault[0]))
            raise InputError(*dict.fromkeys(faults), warnings=self.warnings)

    def _placed(self, message: object, line: int, name: str) -> str:
        place = (self.file, _("line {lines}").format(lines=line) if line else "", name)
        return ": ".join(filter(None, (", ".join(filter(None, place)), str(message))))


class Placed(NamedTuple):
    """A message about a file, taken apart. `name` is a key or a column, or empty."""

    lines: list[int]
    name: str
    text: str


def placed(message: str, file: str) -> Placed:
    """The place with which a fault or a warning opens, as `Problems` and `Book.place` write it."""
    words = "|".join(form.format(lines="") for form in (_("line {lines}"), _("lines {lines}")))
    place = rf"{re.escape(file)}(?:, (?:{words})(\d+(?:, \d+)*)(?:, …)?)?(?:, (.*?))?: "
    if not (match := re.match(place, message)):
        return Placed([], "", message)
    lines = [int(number) for number in re.findall(r"\d+", match[1] or "")]
    return Placed(lines, match[2] or "", message[match.end() :])
