"""Sheets as a file."""

from collections.abc import Callable, Sequence

from meridiana.output.charts.page import Page, pages_of
from meridiana.output.paper import Paper


def render(sheets: Sequence[Callable[[Page], None]], paper: Paper, suffix: str) -> bytes:
    """A page each in a PDF; side by side in an SVG or a PNG.

    matplotlib takes as long to load as a chart takes to make, so it draws only what it must.
    """
    pages = pages_of(sheets, paper)
    if suffix == ".pdf":
        from meridiana.output.charts.on_pdf import pdf_of

        return pdf_of(pages)
    from meridiana.output.charts.on_axes import file_of

    return file_of(pages, suffix)
