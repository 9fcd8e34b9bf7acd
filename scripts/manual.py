"""MkDocs hooks, so that the same pages serve on a git host and as a site."""

import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent


def on_config(config):
    """A method's page joins the menu by being there."""
    pages = sorted(
        (ROOT / "docs" / "methods").glob("*.md"), key=lambda page: (page.stem != "README", page)
    )
    for section in config.nav:
        if isinstance(section, dict) and "The methods" in section:
            section["The methods"] = [f"methods/{page.name}" for page in pages]


def on_files(files, config):
    """The example books go into the site."""
    for book in sorted((ROOT / "examples").glob("*.csv")):
        files.append(File.generated(config, f"examples/{book.name}", abs_src_path=str(book)))


def on_page_markdown(markdown, **_page):
    """The examples are one folder nearer, and a block's file name stands above it."""
    markdown = markdown.replace("../examples/", "examples/")
    return re.sub(r"^```(\w+) (\S+)$", r"`\2`:\n\n```\1", markdown, flags=re.M)
