"""Bring the Spanish catalogue in step with the source, and list what is still untranslated."""

import ast
from pathlib import Path

import polib

PACKAGE = Path(__file__).parent.parent / "meridiana"
SPANISH = PACKAGE / "messages" / "es.po"


def messages() -> list[str]:
    """The text of each `_` and `N_` in the package, in the order of the source."""
    found = {}
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name("_" | "N_"), [ast.Constant(str(text))]):
                    found[path.as_posix(), node.lineno, node.col_offset] = text
    return list(dict.fromkeys(text for _place, text in sorted(found.items())))


def translations() -> dict[str, str]:
    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(SPANISH))}


def write(known: dict[str, str]) -> None:
    po = polib.POFile(wrapwidth=100)
    po.metadata = {"Language": "es", "Content-Type": "text/plain; charset=UTF-8"}
    po.extend(polib.POEntry(msgid=text, msgstr=known.get(text, "")) for text in messages())
    po.save(str(SPANISH), newline="\n")
    for entry in po.untranslated_entries():
        print(entry.msgid)


if __name__ == "__main__":
    write(translations())
