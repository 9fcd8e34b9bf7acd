"""Draw the manual's figures. The same matplotlib gives the same bytes."""

import argparse
from pathlib import Path

import matplotlib.style

from scripts.figures import adjustment, almucantars, meridian, triangles
from scripts.figures.drawing import STYLE

FIGURES = triangles.FIGURES | almucantars.FIGURES | meridian.FIGURES | adjustment.FIGURES
FOLDER = Path(__file__).parents[2] / "docs" / "figures"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.figures", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(FIGURES)}; by default, all")
    parser.add_argument("--folder", type=Path, default=FOLDER)
    parser.add_argument("--format", choices=("svg", "png"), default="svg")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in FIGURES]:
        parser.error(f"no such figure: {', '.join(unknown)}")
    options.folder.mkdir(parents=True, exist_ok=True)
    with matplotlib.style.context(["default", STYLE]):
        for name in options.names or FIGURES:
            path = options.folder / f"{name}.{options.format}"
            FIGURES[name]().savefig(path, metadata={"Date": None, "Creator": None})
            print(path)


if __name__ == "__main__":
    main()
