"""What the forms of every result have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from meridiana.output.document import Block, Heading
from meridiana.output.paper import Paper, paper_named
from meridiana.output.records import Record, as_csv, as_json, as_table, as_workbook
from meridiana.output.text import as_text

T = TypeVar("T")


@dataclass(frozen=True)
class Printout(Generic[T]):
    """A result, and how it is to be printed. Each kind gives its document and its records."""

    result: T
    working: bool
    from_south: bool

    suffixes: ClassVar[tuple[str, ...]] = (".pdf", ".html", ".csv", ".xlsx", ".json", ".txt")
    keys: ClassVar[tuple[str, ...]] = ()
    """The columns of its records, if they are always the same."""

    def document(self) -> list[Block]:
        """For a terminal, which shows the warnings apart."""
        raise NotImplementedError

    def page(self) -> list[Block]:
        """For a screen: with its plots, and then its warnings."""
        raise NotImplementedError

    def records(self) -> Sequence[Record]:
        """The rows of its table."""
        raise NotImplementedError

    def data(self) -> object:
        """What is saved as JSON."""
        raise NotImplementedError

    def table(self) -> Any:
        """Its records as an astropy Table."""
        return as_table(self.records(), self.keys)

    def printed(self, form: str) -> str | list[Block]:
        """As `csv`, as `json`, or else as a document."""
        if form == "csv":
            return as_csv(self.records(), self.keys)
        return as_json(self.data()) if form == "json" else self.document()

    def file(self, suffix: str, paper: str) -> str | bytes:
        """The content of a file with one of its suffixes."""
        if suffix == ".pdf":
            return self.pdf(paper_named(paper))
        if suffix == ".xlsx":
            return as_workbook(self.records())
        if suffix == ".html":
            from meridiana.output.html import html_page

            return html_page(blocks := self.page(), _title(blocks))
        printed = self.printed(suffix[1:])
        return printed if isinstance(printed, str) else as_text(printed)

    def pdf(self, paper: Paper) -> bytes:
        """Its page, on paper."""
        from meridiana.output.pdf import build_pdf, flowables

        return build_pdf(flowables(blocks := self.page(), paper), _title(blocks), paper)


def _title(blocks: list[Block]) -> str:
    return next(block.text for block in blocks if isinstance(block, Heading))
