"""Draw the README's picture: the chart of a moment, cropped to its disc."""

import io
import tempfile
from pathlib import Path

from PIL import Image

import meridiana

PICTURE = Path(__file__).parent.parent / "docs" / "chart.png"
DISC = (0.03, 0.075, 0.97, 0.74)  # left, top, right and bottom, as shares of an A4 page

with tempfile.TemporaryDirectory() as folder:
    page = Path(folder, "page.png")
    place = {"lat": "34 37 S", "lon": "68 20 W", "zone": "-03:00"}
    meridiana.chart(page, **place, date="2026-03-14", time="22:00", methods="elongation")
    image = Image.open(io.BytesIO(page.read_bytes())).convert("RGB")
box = tuple(round(share * side) for share, side in zip(DISC, image.size * 2, strict=True))
image.crop(box).quantize(48).save(PICTURE, optimize=True)
