"""The Plan screen: a program, and its files."""

from functools import partial

from meridiana.api.books import field_book
from meridiana.api.planning import plan
from meridiana.api.saving import save
from meridiana.messages import N_, InputError, _
from meridiana.output.document import Block, Heading, shortened, with_warnings
from meridiana.output.html import as_html
from meridiana.output.program.document import facts, prospects, tables, title
from meridiana.output.program.setting_up import setting_up
from meridiana.planner.program import Program
from meridiana.workbench.files import Json, download
from meridiana.workbench.forms import Form

# Each download's name, its suffix, and the flag that writes it.
_FILES = {
    "pack": (N_("field-pack"), ".pdf", "-o"),
    "book": (N_("field-book"), ".xlsx", "--book"),
    "calendar": (N_("calendar"), ".ics", "-o"),
    "phone": (N_("phone-page"), ".html", "-o"),
}


def planned(arguments: Json) -> Program:
    """The program for a form's arguments, of which the paper is only for the files."""
    return plan(**{name: value for name, value in arguments.items() if name != "paper"})


def show(form: Form, asked: Json) -> Json:
    """The program, with its accuracy and its warnings first, and the setting up last."""
    arguments = form.arguments(asked["options"])
    program = planned(arguments)
    opening: list[Block] = [Heading(title(program), 1), *prospects(program), facts(program)]
    blocks = (
        with_warnings(opening, program.warnings) + shortened(tables(program)) + setting_up(program)
    )
    arguments.pop("paper", None)
    return {"document": as_html(blocks), "command": form.line(arguments)}


def file(form: Form, asked: Json) -> Json:
    """One of the program's files."""
    arguments, (stem, suffix, flag) = form.arguments(asked["options"]), _FILES[asked["kind"]]
    program = planned(arguments)
    if flag == "--book" and not program.events:
        raise InputError(_("the program is empty, so no field book was written"))
    if suffix != ".pdf":
        arguments.pop("paper", None)
    result = field_book(program) if flag == "--book" else program
    name = f"{_(stem)}-{program.nights[0].date}{suffix}"
    write = partial(save, result, paper=arguments.get("paper", "A4"))
    return download(name, suffix, write, form.line(arguments, flag, name))
