"""XML read a piece at a time, with no entities and within limits."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from meridiana.messages import InputError, _

_CHUNK_BYTES = 1 << 16
_DEEPEST = 100  # levels of nesting: far more than a real file has
_MOST_IN_ONE = 100_000  # elements within one that is wanted


@dataclass(slots=True)
class Element:
    """An XML element. Its name and its attributes' names are without their prefixes."""

    name: str
    attributes: dict[str, str]
    line: int
    within: "Element | None"
    """The element round it, of which only name and attributes are kept unless it is wanted too."""
    children: list["Element"] = field(default_factory=list)
    parts: list["str | Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        """All the text within it, that of its children included."""
        return "".join(part if isinstance(part, str) else part.text for part in self.parts)

    def child(self, name: str) -> "Element | None":
        """Its first child of that name, or None."""
        return next((child for child in self.children if child.name == name), None)

    def text_of(self, name: str) -> str:
        """The stripped text of its first child of that name, or ""."""
        return child.text.strip() if (child := self.child(name)) else ""


def count_of(name: str, data: bytes) -> int:
    """How many elements of that name have content, found without parsing: by their end tags."""
    end_tag = re.search(rf"</(?:\w+:)?{name}>".encode(), data)
    return data.count(end_tag[0]) if end_tag else 0


def elements(data: bytes | str, names: Collection[str] = (), within: str = "") -> Iterator[Element]:
    """Each outermost element that has one of those names, or that lies directly `within` that."""
    builder = _Builder(names, within)
    try:
        for start in range(0, len(data) + 1, _CHUNK_BYTES):
            end = start + _CHUNK_BYTES
            builder.parser.Parse(data[start:end], end > len(data))
            yield from builder.found
            builder.found.clear()
    except expat.ExpatError as error:
        message = _("the XML is damaged or cut short at line {line}").format(line=error.lineno)
        raise InputError(message) from None


class _Builder:
    def __init__(self, names: Collection[str], within: str) -> None:
        self.names, self.within = names, within
        self.found: list[Element] = []
        self.open: list[Element] = []
        self.wanted: Element | None = None
        self.count = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.StartDoctypeDeclHandler = self._refuse

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        parent = self.open[-1] if self.open else None
        unprefixed = {key.rpartition(":")[2]: value for key, value in reversed(attributes.items())}
        element = Element(
            name.rpartition(":")[2], unprefixed, self.parser.CurrentLineNumber, parent
        )
        self.open.append(element)
        if self.wanted and parent:
            parent.children.append(element)
            parent.parts.append(element)
            self.count += 1
        elif element.name in self.names or (parent and parent.name == self.within):
            self.wanted, self.count = element, 0
        if len(self.open) > _DEEPEST or self.count > _MOST_IN_ONE:
            raise InputError(_("the XML is nested or repeated beyond any real file's"))

    def _end(self, _name: str) -> None:
        if (element := self.open.pop()) is self.wanted:
            self.found.append(element)
            self.wanted = None

    def _text(self, text: str) -> None:
        if self.wanted:
            self.open[-1].parts.append(text)

    def _refuse(self, *_declaration: object) -> None:
        raise InputError(_("the XML has a DOCTYPE, which may declare entities and is not read"))
