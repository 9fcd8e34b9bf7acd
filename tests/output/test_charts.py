import datetime as dt
import io
from dataclasses import replace
from functools import partial

import matplotlib
import numpy as np
import pdfplumber
import pypdf
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import meridiana
from meridiana.api import charts
from meridiana.api.site import site
from meridiana.catalogs.stars import hipparcos
from meridiana.output.charts import on_axes, sheets
from meridiana.output.charts.page import pages_of
from meridiana.output.paper import PAPER_MM
from meridiana.sphere.station import Station
from tests import oracle

LATITUDES = [-34.617, 48.1, 0.0]
MM_PER_PT = 25.4 / 72


def figure_of(sheets, paper):
    return on_axes.figure_of(pages_of(sheets, paper))


def kit_for(latitude, time=None):
    place = site(lat=latitude, lon=0, zone="UTC")
    return charts._kit(
        place, charts._transparency(place, None), hipparcos(), "2026-03-14", time, None
    )


def drawn(figure, gid):
    """What an artist has on the page, in millimetres: offsets, or the segments of lines."""
    (artist,) = figure.findobj(lambda artist: artist.get_gid() == gid)
    parts = (
        [path.vertices for path in artist.get_paths()] if gid != "stars" else [artist.get_offsets()]
    )
    return [artist.axes.transData.transform(part) / figure.dpi * 25.4 for part in parts]


def rim_label(figure, text):
    (label,) = (t for t in figure.axes[1].texts if t.get_text() == text)
    return label.get_transform().transform(label.get_position()) / figure.dpi * 25.4


def as_complex(points, pivot):
    return (np.asarray(points) - pivot) @ [1, 1j]


@pytest.mark.sweep
@pytest.mark.parametrize("latitude", LATITUDES)
def test_the_turned_overlay_finds_the_planners_stars(latitude):
    kit = kit_for(latitude)
    chart, overlay = (
        figure_of([partial(sheet, kit=kit, name="")], "A4")
        for sheet in (sheets.stars_sheet, sheets.overlay_sheet)
    )
    pivot, other = (np.mean(drawn(figure, "pivot"), axis=(0, 1)) for figure in (chart, overlay))
    assert pivot == pytest.approx(other, abs=1e-6)
    inside = np.hypot(*kit.project(kit.sky.ra, kit.sky.dec).T) < 1
    stars = dict(
        zip(
            np.array(kit.sky.stars)[inside],
            as_complex(drawn(chart, "stars")[0], pivot),
            strict=True,
        )
    )

    # The turn is read off the printed rim: the overlay's 0:00 goes to that right ascension.
    zero, six = (as_complex(rim_label(chart, hour), pivot) for hour in ("0h", "6h"))
    pointer = as_complex(rim_label(overlay, "0:00"), pivot)
    program = meridiana.plan(
        lat=latitude,
        lon=0,
        zone="UTC",
        date="2026-03-14",
        methods="vertical-pair",
        azimuths=[10, 170, 40, 140],
        all_events=True,
    )
    assert len(program.events) > 50
    for event in program.events[::7]:
        turn = np.angle(zero / pointer) + np.angle(six / zero) * event.sidereal_time / 90
        star = stars[event.target] * np.exp(-1j * turn)
        azimuth = round(event.azimuth)
        ticks = as_complex(np.mean(drawn(overlay, f"ticks {azimuth}"), axis=1), pivot)
        if event.zenith_distance < 10:
            continue
        (curve,) = (as_complex(part, pivot) for part in drawn(overlay, f"plane {azimuth}"))
        assert np.nanmin(np.abs(np.linspace(curve[:-1], curve[1:], 20) - star)) < 0.3
        # The ticks count 10°, 15°, 20° and on.
        first = int(event.zenith_distance // 5) - 2
        part = event.zenith_distance % 5 / 5
        assert abs(ticks[first] + part * (ticks[first + 1] - ticks[first]) - star) < 0.3


@pytest.mark.parametrize("latitude", LATITUDES[:2])
def test_a_date_set_against_a_time_gives_the_sidereal_time(latitude):
    kit = kit_for(latitude)
    chart, overlay = (
        figure_of([partial(sheet, kit=kit, name="")], "A4")
        for sheet in (sheets.stars_sheet, sheets.overlay_sheet)
    )
    pivot = np.mean(drawn(chart, "pivot"), axis=(0, 1))
    march_15, zero, six = (
        as_complex(rim_label(chart, text), pivot) for text in ("Mar", "0h", "6h")
    )
    nine, pointer = (as_complex(rim_label(overlay, text), pivot) for text in ("21:00", "0:00"))
    hours = np.angle(pointer * march_15 / nine / zero) / np.angle(six / zero) * 6 % 24
    assert hours == pytest.approx(8 + 33.9 / 60, abs=1.5 / 60)  # GST at 2026-03-15 21:00 UT


def test_the_sky_is_not_mirrored():
    """Seen from below, Betelgeuse, Bellatrix and Rigel run clockwise."""
    for latitude in LATITUDES[:2]:
        kit = kit_for(latitude)
        stars = [
            next(s for s in kit.sky.stars if s.name == n)
            for n in ("Betelgeuse", "Bellatrix", "Rigel")
        ]
        overhead = replace(kit, sidereal_time=85.0)
        for project in (kit.project, overhead.on_dome):
            a, b, c = project(*kit.places(stars)) @ [1, 1j]
            assert np.angle((c - b) / (b - a)) < 0


@pytest.mark.parametrize("latitude", [*LATITUDES, 90])
def test_the_chart_of_a_moment_is_just_the_sky_that_is_up(latitude):
    kit = kit_for(latitude, "22:00")
    moment = dt.datetime(2026, 3, 14, 22, tzinfo=dt.UTC)
    azimuth, z = oracle.many_observed(kit.sky.stars, moment, Station(latitude, 0))
    points = kit.on_dome(kit.sky.ra, kit.sky.dec)
    clear = np.abs(z - 90) > 0.01
    assert np.array_equal((np.hypot(*points.T) < 1)[clear], (z < 90)[clear])
    assert points[z < 90] == pytest.approx(kit.dome.from_horizon(azimuth, z)[z < 90], abs=1e-4)
    assert np.sign(kit.dome.from_horizon(90, 90)[0]) == (-1 if latitude < 0 else 1)


def test_the_pdf_puts_each_label_where_matplotlib_does(tmp_path):
    meridiana.chart(tmp_path / "kit.pdf", lat=-34.617, lon=0, date="2026-03-14", page="stars")
    figure = figure_of([partial(sheets.stars_sheet, kit=kit_for(-34.617), name="")], "A4")
    with pdfplumber.open(tmp_path / "kit.pdf") as document:
        (page,) = document.pages
        words = {word["text"]: word for word in page.extract_words(x_tolerance=1, y_tolerance=1)}
    for name in ("Vega", "Arcturus", "Fomalhaut", "0h"):
        box = words[name]
        middle = (box["x0"] + box["x1"]) / 2, page.height - (box["top"] + box["bottom"]) / 2
        assert np.multiply(middle, MM_PER_PT) == pytest.approx(rim_label(figure, name), abs=0.4)
    labels = {text.get_text() for text in figure.axes[1].texts}
    assert labels & {"α Cen", "Rigil Kentaurus"}
    assert not labels & {"α1", "α2", "Saik", "Mula"}


@pytest.mark.sweep
@pytest.mark.parametrize("paper", PAPER_MM)
def test_the_pdf_is_vector_and_its_bar_measures_100_mm(tmp_path, paper):
    meridiana.chart(tmp_path / "kit.pdf", lat=-34.6, paper=paper, mag=3)
    with pdfplumber.open(tmp_path / "kit.pdf") as document:
        assert len(document.pages) == 2
        for page in document.pages:
            assert (page.width * MM_PER_PT, page.height * MM_PER_PT) == pytest.approx(
                PAPER_MM[paper], abs=0.01
            )
            foot = [line["width"] for line in page.lines if line["top"] > 0.94 * page.height]
            assert max(foot) * MM_PER_PT == pytest.approx(100, abs=0.01)
            assert page.images == []


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("latitude", "code", "paper"), [(-34.617, "es", "Letter"), (48.1, "en", "A4"), (0, "es", "A4")]
)
def test_no_text_is_clipped_and_no_labels_overlap(latitude, code, paper):
    with meridiana.language(code):
        program = meridiana.plan(lat=latitude, lon=0, zone="UTC", date="2026-03-14", start="22:00")
        kit, moment = kit_for(latitude), kit_for(latitude, "22:00")
        pages = [
            partial(sheets.stars_sheet, kit=kit, name="Cerro Ñireco"),
            partial(sheets.overlay_sheet, kit=kit, name="Cerro Ñireco"),
            partial(sheets.moment_sheet, kit=moment, program=program),
            partial(
                sheets.sky_sheet, program=program, events=program.events, instant=moment.instant
            ),
        ]
        figures = [figure_of([page], paper) for page in pages]
    for figure in figures:
        figure.set_dpi(288)
        FigureCanvasAgg(figure)  # or each text would be measured on a canvas of its own
        texts = [text for ax in figure.axes for text in ax.texts if text.get_text()]
        boxes = np.array([text.get_window_extent().extents for text in texts])
        assert np.all((boxes[:, :2] > 0) & (boxes[:, 2:] < figure.bbox.size))
        level = np.array([text.get_rotation() == 0 for text in texts])
        boxes = boxes[level] + [1, 2.5, -1, -2.5]  # a text's box is taller than its letters
        apart = (boxes[:, None, 2:] < boxes[:, :2]) | (boxes[:, None, :2] > boxes[:, 2:])
        clashes = np.argwhere(np.triu(~apart.any(axis=2), 1))
        assert [[np.array(texts)[level][k].get_text() for k in pair] for pair in clashes] == []
    numbers = (
        " ".join(text.get_text() for text in figures[-1].axes[1].texts).replace(",", "").split()
    )
    assert {event.set for event in program.events} <= set(numbers)


def test_plots_take_and_return_an_axes_and_change_nothing_else():
    settings, figure = dict(matplotlib.rcParams), Figure(figsize=(12, 6))
    left, right = figure.subplots(1, 2)
    assert meridiana.plot_stars(-34.6, left, date="2026-03-14", time=dt.time(22), mag=3) is left
    assert meridiana.plot_overlay(-34.6, left, azimuths=[35]) is left
    assert meridiana.plot_sky(meridiana.plan(lat=-34.6, lon=0, date="2026-03-14"), right) is right
    assert {c.get_gid() for c in left.collections if "plane" in str(c.get_gid())} == {
        "plane 35",
        "plane 215",
    }
    figure.savefig(io.BytesIO(), format="png")
    assert dict(matplotlib.rcParams) == settings


def test_the_moment_has_two_pages_that_say_where_east_is(cli, tmp_path):
    line = (
        "chart",
        "--lat",
        "34 37 S",
        "--lon",
        -68.3,
        "--zone",
        -3,
        "--date",
        "2026-03-14",
        "--time",
        "22:00",
    )
    assert cli(*line, "-o", tmp_path / "now.pdf").status == 0
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "now.pdf").pages]
    assert ["on the left" in " ".join(text.split()) for text in pages] == [True, True]
    assert cli(*line, "-o", tmp_path / "now.svg").status == 0
    assert "<image" not in (tmp_path / "now.svg").read_text("utf-8")


@pytest.mark.sweep
@pytest.mark.parametrize("latitude", [90, -89.9, 0.3])
def test_a_kit_for_the_ends_of_the_earth(tmp_path, latitude):
    meridiana.chart(tmp_path / "kit.png", lat=latitude, page="overlay")
    assert (tmp_path / "kit.png").read_bytes().startswith(b"\x89PNG")
