"""The page as a web app: the files for a static host, from which a phone installs it."""

import hashlib
import io
import json
from typing import Any

from PIL import Image, ImageDraw

from meridiana.messages import current_language
from meridiana.output.fieldpage.page import page_html, source

_ICON_SIZES = (192, 512)


def app_files(data: dict[str, Any], title: str) -> dict[str, str | bytes]:
    """By name. The worker comes last, since it is what tells a phone that the rest is new."""
    page = page_html(data, title, as_app=True)
    manifest = {
        "name": title,
        "short_name": "Meridiana",
        "lang": current_language(),
        "start_url": "./",
        "display": "standalone",
        "background_color": "#000000",
        "theme_color": "#000000",
        "icons": [
            {"src": f"icon-{size}.png", "sizes": f"{size}x{size}", "type": "image/png"}
            for size in _ICON_SIZES
        ],
    }
    version = hashlib.sha256(page.encode()).hexdigest()[:16]
    return {
        "index.html": page,
        "manifest.webmanifest": json.dumps(manifest, indent=2) + "\n",
        **{f"icon-{size}.png": _icon(size) for size in _ICON_SIZES},
        "worker.js": source("worker/worker.js").replace("$version", version),
    }


def _icon(size: int) -> bytes:
    """A star beside the wires. It is drawn large and shrunk, which smooths it."""
    image, out = Image.new("L", (1000, 1000)), io.BytesIO()
    draw = ImageDraw.Draw(image)
    draw.circle((500, 500), 360, outline=255, width=30)
    draw.line([(500, 150), (500, 850)], 255, 16)
    draw.line([(150, 500), (850, 500)], 255, 16)
    draw.circle((630, 370), 56, 255)
    red = image.resize((size, size), Image.Resampling.LANCZOS)
    Image.merge("RGB", [red, *[Image.new("L", red.size)] * 2]).quantize(16).save(
        out, "PNG", optimize=True
    )
    return out.getvalue()
