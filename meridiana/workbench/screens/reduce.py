"""The Reduce screen: each book's answer, what is wrong at which cell, and the files."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from meridiana.api.printouts import printout
from meridiana.api.reducing import reduce, reduce_each
from meridiana.api.saving import save
from meridiana.fieldbook.problems import placed
from meridiana.fieldbook.sheet import Sheet
from meridiana.messages import InputError, _
from meridiana.output.document import Block, Figure
from meridiana.output.files import write_file
from meridiana.output.html import as_html
from meridiana.output.report.trust import without_file
from meridiana.reduction.results import Reduction
from meridiana.workbench.files import Json, download, opened
from meridiana.workbench.forms import Form, command_line

_MOST_NOTES = 500  # for each book: a wrong unit may fault every row
_OF_THE_PRINTOUT = ("working", "azimuth_from", "paper")


@dataclass(frozen=True)
class _Book:
    """`name` is that of the user's file until a cell is changed, and then of the mended one."""

    name: str
    sheet: Sheet

    @classmethod
    def of(cls, sent: Json, others: set[str]) -> "_Book":
        name = sent["name"]
        if sent.get("edited"):
            name = f"{PurePath(name).stem}-{_('mended')}"
            while f"{name}.csv" in others:
                name += "+"
            name += ".csv"
        return cls(name, Sheet(sent["rows"]))

    def open(self) -> io.BytesIO:
        return opened(self.name, self.sheet.text.encode())


@dataclass(frozen=True)
class _Job:
    """Books, with the form's arguments for reducing them together or `each` by itself."""

    books: list[_Book]
    arguments: Json

    @classmethod
    def of(cls, form: Form, asked: Json) -> "_Job":
        names = {sent["name"] for sent in asked["books"]}
        books = [_Book.of(sent, names) for sent in asked["books"]]
        job = cls(books, form.arguments(asked["options"]))
        return job if job.each and len(books) > 1 else job.together(books)

    @property
    def each(self) -> bool:
        return "each" in self.arguments

    @property
    def printing(self) -> Json:
        return {name: value for name, value in self.arguments.items() if name in _OF_THE_PRINTOUT}

    @property
    def reducing(self) -> Json:
        others = ("each", *_OF_THE_PRINTOUT)
        return {name: value for name, value in self.arguments.items() if name not in others}

    def together(self, books: list[_Book]) -> "_Job":
        """Those books as one reduction."""
        kept = (name for name in self.arguments if not name.startswith(("each", "true_")))
        return _Job(books, {name: self.arguments[name] for name in kept})

    def outcome(self) -> Reduction | InputError:
        """The one reduction of its books, or why there is none."""
        try:
            return reduce([book.open() for book in self.books], **self.reducing)
        except InputError as error:
            return error

    def page(self, result: object) -> list[Block]:
        """A result as its options print it."""
        origin = self.arguments.get("azimuth_from", "north")
        return printout(result, working="working" in self.arguments, azimuth_from=origin).page()

    def line(self, form: Form, *more: str) -> str:
        """Its command, in which --each takes no --working."""
        options = {k: v for k, v in self.arguments.items() if not (self.each and k == "working")}
        names = (book.name for book in self.books)
        return command_line(form.command, *names, *form.words(options), *more)


def show(form: Form, asked: Json) -> Json:
    """For each book its answer and its notes; and the table of several."""
    job, table = _Job.of(form, asked), ""
    if job.each:
        batch = reduce_each([book.open() for book in job.books], **job.reducing)
        table = as_html(job.page(batch))
        outcomes = [
            row.reduction or job.together([book]).outcome()  # a row has its faults only in a line
            for row, book in zip(batch.rows, job.books, strict=True)
        ]
        answers = [_answer(outcome, job) for outcome in outcomes]
    else:
        outcomes = [job.outcome()] * len(job.books)
        answers = [_answer(outcomes[0], job)] * len(job.books)
    books = [
        _layout(book) | {"answer": answer, "notes": list(_notes(book, outcome, job))}
        for book, outcome, answer in zip(job.books, outcomes, answers, strict=True)
    ]
    return {"books": books, "table": table, "command": job.line(form)}


def file(form: Form, asked: Json) -> Json:
    """The `shown` book as it now is, its report with the page to sign, or the table of all."""
    job = _Job.of(form, asked)
    book = job.books[asked["shown"]]
    stem = PurePath(book.name).stem
    if asked["kind"] == "book":
        write = partial(write_file, content=book.sheet.text)
        return download(f"{stem}.csv", ".csv", write, job.line(form))
    if asked["kind"] == "table":
        job, name = _Job(job.books, job.arguments | {"each": True}), _("results") + ".xlsx"
        batch = reduce_each([book.open() for book in job.books], **job.reducing)
        return download(name, ".xlsx", partial(save, batch), job.line(form, "-o", name))
    job, name = job.together([book]) if job.each else job, f"{stem}.pdf"
    if isinstance(result := job.outcome(), InputError):
        raise result
    return download(name, ".pdf", partial(save, result, **job.printing), job.line(form, "-o", name))


def _answer(outcome: Reduction | InputError, job: _Job) -> str:
    """The report, with its plots moved up under the results."""
    if isinstance(outcome, InputError):
        return ""
    title, results, *rest = job.page(outcome)
    return as_html([title, results, *sorted(rest, key=lambda block: not isinstance(block, Figure))])


def _layout(book: _Book) -> Json:
    layout = book.sheet.layout
    headings = layout.lines[layout.header.first : layout.header.end] if layout.header else []
    return {
        "file": book.name,
        "headings": [number for number, _cells in headings],
        "unknown": list(dict.fromkeys(layout.unknown.values())),
    }


def _notes(book: _Book, outcome: Reduction | InputError, job: _Job) -> Iterator[Json]:
    """Each fault, warning and struck row, with the cells of this book that it concerns."""
    told = [("warning", text) for text in outcome.warnings]
    if isinstance(outcome, InputError):
        told = [("fault", text) for text in outcome.faults] + told
    else:
        place = outcome.books[0 if job.each else job.books.index(book)].place
        own = (each for each in outcome.rejected if each.file == book.name)
        told += [("struck", f"{place(each.line)}: {each.reason}") for each in own]
    for kind, text in told[:_MOST_NOTES]:
        is_own = text.startswith((f"{book.name}, ", f"{book.name}: "))
        cells = book.sheet.cells_of(placed(text, book.name)) if is_own else []
        yield {"kind": kind, "text": without_file(text, book.name), "cells": cells}
