"""A document as HTML, with no script and nothing to fetch."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest

from meridiana.messages import current_language
from meridiana.output.charts.on_svg import key_attribute, svg_of
from meridiana.output.document import Block, Facts, Figure, Heading, Items, Paragraph, Table
from meridiana.output.text import spell_for
from meridiana.sphere.angles import floats

_STYLE = """
.meridiana { font: 14px/1.45 system-ui, sans-serif; max-width: 62em }
.meridiana h1 { font-size: 1.6em }
.meridiana h2 { font-size: 1.2em } .meridiana h3 { font-size: 1em }
.meridiana table { border-collapse: collapse; margin: 0.7em 0; table-layout: auto; font-size: 1em }
.meridiana table th, .meridiana table td {
  padding: 0.15em 1.1em 0.15em 0; text-align: left !important; vertical-align: top }
.meridiana tbody th { font-weight: normal; white-space: nowrap }
.meridiana thead th { border-bottom: 1px solid }
.meridiana thead + tbody td {
  border-bottom: 1px solid #8884; font-variant-numeric: tabular-nums; white-space: nowrap }
.meridiana table .right { text-align: right !important }
.meridiana .strong td { font-weight: bold }
.meridiana .wide { overflow-x: auto }
.meridiana svg { background: white; max-width: 100%; height: auto; flex: none }
"""


def as_html(blocks: Iterable[Block]) -> str:
    """A part of a page, which brings its own style."""
    body = "\n".join(map(_element, blocks))
    return f'<div class="meridiana"><style>{_STYLE}</style>\n{body}\n</div>'


def html_page(blocks: Sequence[Block], title: str) -> str:
    """A whole page."""
    return (
        f'<!doctype html>\n<html lang="{current_language()}">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>{escape(title)}</title>\n<body style="margin: 2em">\n{as_html(blocks)}\n</html>\n'
    )


def _text(text: str) -> str:
    """A notebook would typeset what stands between dollars, unless each is an element."""
    return escape(spell_for(text, "utf-8")).replace("$", "<span>$</span>")


def _element(block: Block) -> str:
    match block:
        case Heading():
            return f"<h{block.level}>{_text(block.text)}</h{block.level}>"
        case Paragraph():
            text = _text(block.text)
            return f"<p><small>{text}</small></p>" if block.small else f"<p>{text}</p>"
        case Facts() | Items():
            rows = (f"<tr><th>{_text(a)}</th><td>{_text(b)}</td></tr>" for a, b in block.pairs)
            look = ' class="strong"' if isinstance(block, Facts) and block.strong else ""
            return f"<table{look}><tbody>{''.join(rows)}</tbody></table>"
        case Table():
            head = _row("th", block.header, block.align)
            body = "\n".join(
                _row("td", row, block.align, key)
                for row, key in zip_longest(block.rows, block.keys)
            )
            return (
                f'<div class="wide"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
            )
        case Figure():
            drawn = svg_of(block.shapes, floats(block.size), floats([0, 0]), floats([1, 1]))
            return f"<div>{drawn}</div>"


def _row(tag: str, cells: Sequence[str], align: str, key: str | None = None) -> str:
    looks = ((' class="right"' if side == ">" else "") for side in align)
    each = (f"<{tag}{look}>{_text(c)}</{tag}>" for c, look in zip(cells, looks, strict=False))
    return f"<tr{key_attribute(key)}>{''.join(each)}</tr>"
