"""The manual's examples run and print what it says, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from meridiana.fieldbook.fields import COLUMNS, KEYS, MARK_KEYS
from meridiana.sphere.methods import METHOD_NAMES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)
WITH_EXAMPLES = [page for page in PAGES if "```console" in page.read_text("utf-8")]


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_the_examples(page, cli, tmp_path, monkeypatch):
    """A block with a file name is saved under it; in a console block, ... stands for any lines."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for kind, name, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, {})
        elif kind == "console":
            for example in re.split(r"^\$ meridiana ", text, flags=re.M)[1:]:
                command, _break, shown = example.partition("\n")
                run = cli(*shlex.split(command))
                assert run.status == 0, run.err
                printed = squeezed((run.out + run.err).replace("examples\\", "examples/"))
                assert [line for line in squeezed(shown) if line not in [*printed, "..."]] == []


def test_the_links():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r'(?:\]\(|src=")([^)"#]+)', page.read_text("utf-8"))
    ]
    assert len(links) > 40
    assert [
        link for page, link in links if "://" not in link and not (page.parent / link).exists()
    ] == []


def test_every_method_key_and_column_is_in_the_manual():
    assert {page.stem for page in (ROOT / "docs" / "methods").iterdir()} == {
        *METHOD_NAMES,
        "README",
    }
    page = (ROOT / "docs" / "field-book.md").read_text("utf-8")
    assert [
        name
        for name in (*KEYS, *MARK_KEYS, *COLUMNS)
        if f"`{name.split()[0] + ' ...' if 'planned' in name else name}`" not in page
    ] == []
