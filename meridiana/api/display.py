"""Any result as HTML for a notebook."""

from meridiana.api.printouts import printout
from meridiana.output.html import as_html


def html_of(result: object) -> str:
    """The result's printout, with its plots and its warnings."""
    return as_html(printout(result).page())
