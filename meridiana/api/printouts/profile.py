"""The forms of a profile of the geoid."""

from meridiana.api.printouts.printout import Printout
from meridiana.output.document import Block, with_warnings
from meridiana.output.records import Record
from meridiana.output.report.profile import profile_document, profile_records
from meridiana.reduction.together.profile import Profile


class Forms(Printout[Profile]):
    def document(self) -> list[Block]:
        return profile_document(self.result)

    def page(self) -> list[Block]:
        return with_warnings(self.document(), self.result.warnings)

    def records(self) -> list[Record]:
        return profile_records(self.result)

    def data(self) -> object:
        return {"rows": self.records(), "warnings": self.result.warnings}
