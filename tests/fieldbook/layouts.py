"""One Sun job, made with astropy, and many ways of laying it out."""

import csv
import datetime as dt
import io
from dataclasses import dataclass
from functools import cache

import openpyxl
import xlwt
from hypothesis import strategies as st

from tests.nights import Night

START_S = (15 * 3600, 15 * 3600 + 1440)


@dataclass(frozen=True)
class Shot:
    """Readings are whole numbers of 0.324″, a cc, which every layout can write exactly."""

    set: str
    target: str
    face: str
    limb: str
    seconds: float | None
    horizontal: int
    vertical: int | None


@cache
def shots():
    """Two sets in Córdoba's afternoon, when the Sun moves to the left. The mark reads 0."""
    night = Night(
        -31.4, -64.2, dt.datetime(2025, 6, 1, 3, tzinfo=dt.UTC), orientation=200, mark=200
    )
    found = [
        Shot("1", "mark", "L", "", None, 0, None),
        Shot("1", "mark", "R", "", None, 2_000_000, None),
    ]
    for k in range(8):
        seconds = START_S[k // 4] + 360 * (1 - k // 4) + 72 * (k % 4) + 36.36
        face, limb = "LR"[k % 2], ("left", "right")[k % 2]
        readings = night.readings(*night.seen("Sun", seconds, limb), face)
        counts = (round(degrees * 3600 / 0.324) for degrees in readings)
        found.append(Shot(str(1 + k // 4), "Sun", face, limb, seconds, *counts))
    return found


LAYOUTS = st.fixed_dictionaries(
    {
        "unit": st.sampled_from(["degrees", "gon"]),
        "angles": st.sampled_from(["one cell", "marked", "blank", "named", "under", "merged"]),
        "times": st.sampled_from(["one cell", "three", "hours", "keys", "tied", "column", "lines"]),
        "pairs": st.sampled_from(["", "roman", "numbered", "repeated", "above", "worded"]),
        "horizontal": st.sampled_from(["circle", "mark to body", "body to mark", "unsaid"]),
        "edges": st.booleans(),
        "words": st.sampled_from(["ours", "usual", "own"]),
        "file": st.sampled_from(["csv", "xlsx", "xls"]),
    }
)
PLAIN = {
    "unit": "degrees",
    "angles": "one cell",
    "times": "one cell",
    "pairs": "",
    "horizontal": "circle",
    "edges": False,
    "words": "ours",
    "file": "csv",
}
_WORDS = {
    "ours": {},
    "usual": {"horizontal": "Hz", "vertical": "V", "limb": "edge", "target": "Point"},
    "own": {"horizontal": "Lesung", "vertical": "Höhe", "limb": "Rand", "target": "Ziel"},
}


def written(layout):
    """The job's file in that layout."""
    layout = dict(layout)
    if layout["words"] == "own" and (layout["pairs"] in ("roman", "numbered", "worded")):
        layout["words"] = "usual"  # the key `columns` names whole headings
    if layout["words"] == "own" and layout["angles"] == "named":
        layout["angles"] = "under"
    keys = [["latitude", "31 24 00.0 S"], ["longitude", "64 12 00.0 W"], ["date", "2025-06-01"]]
    keys += [["solve", "azimuth"]]
    keys += [["zone", "-03:00"], ["pressure", "940 hPa"], ["temperature", "8 C"]]
    keys += [["angles", layout["unit"]], ["angle accuracy", "2"], ["time accuracy", "0.1 s"]]
    keys += [["angle", layout["horizontal"]]] * (" to " in layout["horizontal"])
    keys += [["times", "decimal hours"]] * (layout["times"] == "hours")
    if layout["times"] in ("keys", "tied"):
        ties = (["set 1"], ["set 2"]) if layout["times"] == "tied" else ([], [])
        keys += [["start", ":".join(_clock(s)), *t] for s, t in zip(START_S, ties, strict=True)]
    if layout["words"] == "own":
        keys.append(["columns", *(f"{own}={ours}" for ours, own in _WORDS["own"].items())])
    header, merges = _header(layout)
    merges = [(len(keys) + 1 + row, *span) for row, *span in merges]
    return _file([*keys, [], *header, *_rows(layout)], merges, layout["file"])


def _header(layout):
    words, pairs = _WORDS[layout["words"]], layout["pairs"]
    above, names, below, merges = ["", ""], ["set", words.get("target", "target")], ["", ""], []
    names += ["start"] * (layout["times"] == "column") + ["face"] * (not pairs)
    for k in range(1 + bool(pairs)):
        mark = {
            "roman": " I" + "I" * k,
            "numbered": f" {k + 1}",
            "worded": (" direct", " reverse")[k],
        }
        group = len(names)
        circle = "horizontal" if layout["horizontal"] == "circle" else "angle"
        for name in ("limb", "time", circle, "vertical"):
            heading = words.get(name, name) + mark.get(pairs, "")
            style = layout["angles"] if name not in ("limb", "time") else ""
            style = "under" if name == "time" and layout["times"] == "three" else style
            parts = "h m s" if name == "time" else "g c cc" if layout["unit"] == "gon" else "° ' \""
            below += [""] * (len(names) - len(below)) + parts.split() * (style == "under")
            merges += [(pairs == "above", len(names), len(names) + 2)] * (style == "merged")
            if style == "named":
                names += [f"{heading} {part}" for part in parts.split()]
            else:
                names += [heading, *["", ""] * (style in ("blank", "under", "merged"))]
        above += [""] * (group - len(above)) + ["Face " + "I" * (k + 1)]
    return [*[above] * (pairs == "above"), names, *[below] * any(below)], merges


def _rows(layout):
    every = [s for s in shots() if s.target != "mark" or layout["horizontal"] == "circle"]
    width, started = 1 + bool(layout["pairs"]), None
    for first in range(0, len(every), width):
        shot = every[first]
        start = ":".join(_clock(START_S[int(shot.set) - 1])) * (shot.set != started)
        started = shot.set
        if start and layout["times"] == "lines":
            yield ["start", start]
        row = [shot.set, shot.target, *[start] * (layout["times"] == "column")]
        row += [shot.face] * (width == 1)
        yield row + [cell for one in every[first : first + width] for cell in _cells(one, layout)]


def _cells(shot, layout):
    limb = (
        {"left": "leading", "right": "trailing"}.get(shot.limb, "")
        if layout["edges"]
        else shot.limb
    )
    time = [""] * (3 if layout["times"] == "three" else 1)
    if shot.seconds:
        time = {
            "one cell": [":".join(_clock(shot.seconds))],
            "three": _clock(shot.seconds),
            "hours": [f"{shot.seconds / 3600:.4f}"],
        }.get(layout["times"], [":".join(_clock(shot.seconds - START_S[int(shot.set) - 1]))])
    horizontal = shot.horizontal
    if layout["horizontal"] != "circle":
        sense = 1 if layout["horizontal"] == "mark to body" else -1
        horizontal = sense * (horizontal - 2_000_000 * (shot.face == "R")) % 4_000_000
    return [limb, *time, *_angle(horizontal, layout), *_angle(shot.vertical, layout)]


def _clock(seconds):
    return [f"{seconds // 3600:.0f}", f"{seconds // 60 % 60:02.0f}", f"{seconds % 60:05.2f}"]


def _angle(count, layout):
    whole = layout["angles"] in ("one cell", "marked")
    if count is None:
        return [""] * (1 if whole else 3)
    if layout["unit"] == "gon":
        parts, form = [count // 10_000, count // 100 % 100, count % 100], "{}g{}c{}cc"
    else:
        milli = count * 324
        parts, form = (
            [milli // 3_600_000, milli // 60_000 % 60, milli % 60_000 / 1000],
            "{}°{}'{}\"",
        )
    if not whole:
        return parts if layout["file"] != "csv" else list(map(str, parts))
    return [(form if layout["angles"] == "marked" else "{} {} {}").format(*parts)]


def _file(rows, merges, kind):
    if kind == "csv":
        csv.writer(out := io.StringIO()).writerows(rows)
        return out.getvalue().encode()
    out = io.BytesIO()
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([cell if cell != "" else None for cell in row])
        for row, left, right in merges:
            book.active.merge_cells(None, row + 1, left + 1, row + 1, right + 1)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("night", cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
        for row, left, right in merges:
            sheet.write_merge(row, row, left, right, rows[row][left])
    book.save(out)
    return out.getvalue()
