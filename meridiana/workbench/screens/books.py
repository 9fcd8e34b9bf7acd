"""How a book comes to the Reduce screen, and is mended there: as a name and its rows of cells."""

from pathlib import Path, PurePath

from meridiana.api.books import blank_book, import_book
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.limits import read_open
from meridiana.fieldbook.files.workbook import OLD_EXCEL, ZIP
from meridiana.fieldbook.instruments.formats import is_instrument_file
from meridiana.fieldbook.layout.headings import IGNORED
from meridiana.fieldbook.sheet import Sheet, read_cells
from meridiana.fieldbook.values.words import COLUMN_NAMES, target_text
from meridiana.fieldbook.writer import book_text
from meridiana.messages import InputError, _
from meridiana.workbench.files import Json, uploaded
from meridiana.workbench.forms import Form, command_line


def examples() -> dict[str, Path]:
    """The example books by name. A wheel has them here, and a checkout at its top."""
    folders = (Path(__file__).parents[up] / "examples" for up in (1, 3))
    folder = next(folder for folder in folders if folder.is_dir())
    return {path.name: path for path in sorted(folder.glob("*.csv"))}


def example(asked: Json) -> Json:
    """One of the examples."""
    return _opened(asked["name"], examples()[asked["name"]].read_bytes())


def blank(asked: Json) -> Json:
    """A book to fill in."""
    name = _("field-book") + ".csv"
    return _of(name, blank_book(str(asked["kind"])))


def upload(asked: Json) -> Json:
    """The book in a file; or word that it is an instrument's, and must be imported."""
    content = read_open(file := uploaded(asked), file.name)
    try:
        book = _opened(file.name, content)
    except InputError as error:
        if _is_of_an_instrument(content):
            return {"instrument": True}
        raise error.at(file.name) from None
    is_table = Sheet(book["rows"]).layout.header
    return {"instrument": True} if not is_table and _is_of_an_instrument(content) else book


def imported(form: Form, asked: Json) -> Json:
    """An instrument's file as a book, with what each of its points was taken for."""
    arguments, file = form.arguments(asked["options"]), uploaded(asked["file"])
    times = uploaded(asked["times"]) if asked.get("times") else None
    targets = {point: text.strip() for point, text in asked["targets"].items() if text.strip()}
    book = import_book(file, targets=targets, times=times, **arguments)
    name = f"{PurePath(file.name).stem}.csv"
    words = [word for pair in targets.items() for word in ("--target", "=".join(pair))]
    words += ["--times", times.name] if times else []
    return _of(name, book) | {
        "points": [(point.written, target_text(point.value)) for point in book.as_read],
        "command": command_line("import", file.name, *form.words(arguments), *words, "-o", name),
    }


def name_heading(asked: Json) -> Json:
    """The rows, with a heading of the user's explained as one of our columns."""
    column = asked["column"]
    ours = "-" if column == IGNORED else COLUMN_NAMES.written(COLUMN_NAMES(column))
    return {"rows": Sheet(asked["rows"]).with_heading(asked["heading"], ours).rows}


def use(asked: Json) -> Json:
    """The rows, with one struck out or restored."""
    return {"rows": Sheet(asked["rows"]).with_use(asked["line"], asked["use"]).rows}


def _opened(name: str, content: bytes) -> Json:
    sheet, warnings = read_cells(content)
    return {"name": name, "rows": sheet.rows, "warnings": warnings}


def _of(name: str, book: Book) -> Json:
    return _opened(name, book_text(book).encode()) | {"warnings": book.warnings}


def _is_of_an_instrument(content: bytes) -> bool:
    return not content.startswith((ZIP, OLD_EXCEL)) and is_instrument_file(decode(content)[0])
