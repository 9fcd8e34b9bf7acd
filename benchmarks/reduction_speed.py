"""A robotic instrument's night of 10,000 pointings, and ten such nights in one book.

python -m benchmarks.reduction_speed
"""

import datetime as dt
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import MERIDIANA, in_turn, verdict

SIZES = (10_000, 100_000)


def write_book(count: int, path: Path, method: str) -> None:
    """Made with ERFA, with 2″ of noise and a blunder in every thousand pointings."""
    import numpy as np

    from meridiana.catalogs.stars import hipparcos
    from tests import oracle
    from tests.nights import Night

    night = Night(-34.6, -68.3, index=9, collimation=-6, noise=2)
    stars = [star for star in hipparcos().stars[:900] if not star.double]
    night.read_mark()
    for seconds in np.linspace(0, 8 * 3600, count // 50):
        moment = night.at(round(seconds, 2))
        azimuth, z = oracle.many_observed(stars, moment, night.station)
        for k in night.random.choice(np.flatnonzero((z > 15) & (z < 70)), 50):
            face = "LR"[len(night.rows) % 2]
            horizontal, vertical = night.readings(
                azimuth[k], oracle.refracted(z[k], night.air), face
            )
            time = moment + dt.timedelta(seconds=night.random.normal() * 0.1)
            vertical += (len(night.rows) % 1000 == 500) / 60
            night.rows.append(
                {
                    "target": stars[k].name,
                    "time": time,
                    "horizontal": horizontal,
                    "vertical": vertical,
                }
            )
    night.read_mark()
    path.write_text(night.text(latitude=-34.5, method=method or None), "utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for method in ("", "hour-angle"):
            books = [Path(folder, f"{count}.csv") for count in SIZES]
            # In a process of its own, since a child inherits its parent's peak of memory.
            for count, book in zip(SIZES, books, strict=True):
                subprocess.run(
                    [sys.executable, "-m", __spec__.name, str(count), book, method], check=True
                )
            small, large = in_turn([[*MERIDIANA, "reduce", str(book)] for book in books], 3)
            ratio = large.seconds / small.seconds
            print(
                f"{method or 'no method'}:",
                f"10,000 pointings in {small.seconds:.1f} s and {small.megabytes:.0f} MB;",
                f"100,000 take {ratio:.1f} × the time",
                f"and {large.megabytes / small.megabytes:.1f} × the memory:",
                verdict(small.seconds <= 5 and small.megabytes <= 500 and ratio <= 12),
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        write_book(int(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
    else:
        main()
