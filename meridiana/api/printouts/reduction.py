"""The forms of a reduction."""

from meridiana.api.printouts.printout import Printout
from meridiana.output.document import Block, with_warnings
from meridiana.output.paper import Paper
from meridiana.output.records import Record
from meridiana.output.report.data import RESULT_KEYS, reduction_data, result_records
from meridiana.output.report.document import full_working, report
from meridiana.output.report.trust import warnings_beside_findings
from meridiana.reduction.results import Reduction


class Forms(Printout[Reduction]):
    suffixes = (".pdf", ".html", ".csv", ".json", ".txt")
    keys = RESULT_KEYS

    def document(self) -> list[Block]:
        return report(self.result, self.from_south) + self._working()

    def page(self) -> list[Block]:
        from meridiana.output.report.plots import plots

        blocks = [*report(self.result, self.from_south), *plots(self.result)]
        return with_warnings(blocks, warnings_beside_findings(self.result)) + self._working()

    def records(self) -> list[Record]:
        return result_records(self.result)

    def data(self) -> object:
        return reduction_data(self.result)

    def pdf(self, paper: Paper) -> bytes:
        from meridiana.output.report.pdf import report_pdf

        return report_pdf(self.result, self._working(), paper, self.from_south)

    def _working(self) -> list[Block]:
        return full_working(self.result, self.from_south) if self.working else []
