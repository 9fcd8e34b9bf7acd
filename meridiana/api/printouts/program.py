"""The forms of an observing program. Its .html is the field page, which `api.pages` writes."""

from typing import Any

from meridiana.api.printouts.printout import Printout
from meridiana.output.document import Block, shortened, with_warnings
from meridiana.output.paper import Paper
from meridiana.output.program.data import EVENT_KEYS, event_record, event_table, program_data
from meridiana.output.program.document import program_document
from meridiana.output.records import Record
from meridiana.planner.program import Program


class Forms(Printout[Program]):
    suffixes = (".pdf", ".html", ".csv", ".json", ".ics", ".txt")
    keys = EVENT_KEYS

    def document(self) -> list[Block]:
        return program_document(self.result)

    def page(self) -> list[Block]:
        return with_warnings(shortened(self.document()), self.result.warnings)

    def records(self) -> list[Record]:
        return list(map(event_record, self.result.events))

    def data(self) -> object:
        return program_data(self.result)

    def table(self) -> Any:
        return event_table(self.result)

    def pdf(self, paper: Paper) -> bytes:
        from meridiana.output.program.pack import field_pack

        return field_pack(self.result, paper)

    def file(self, suffix: str, paper: str) -> str | bytes:
        if suffix != ".ics":
            return super().file(suffix, paper)
        from meridiana.output.program.calendar import calendar

        return calendar(self.result)
