"""The forms of books that were each reduced alone."""

from collections.abc import Sequence

from meridiana.api.printouts.printout import Printout
from meridiana.output.document import Block, with_warnings
from meridiana.output.records import Record
from meridiana.output.report.batch import batch_data, batch_document, batch_records
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.batch import Alone, Batch


class Forms(Printout[Batch]):
    def document(self) -> list[Block]:
        return batch_document(self.result, self.from_south)

    def page(self) -> list[Block]:
        return with_warnings(self.document(), self.result.warnings)

    def records(self) -> list[Record]:
        return batch_records(self.result)

    def data(self) -> object:
        return batch_data(self.result)


def batch_of(results: Sequence[Reduction]) -> Batch:
    """Reductions that were made one by one, as a batch."""

    def files(result: Reduction) -> str:
        return " + ".join(book.file for book in result.books if book.file)

    return Batch.of([Alone(files(each), each.books[0], each) for each in results], {})
