"""Short azimuth jobs that break our priors, as real books do; and their reduction by hand.

python -m tests.rough_jobs writes short_jobs.json, on which `reduce` and the field page are tested.
"""

import datetime as dt
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meridiana.sphere.refraction import Air
from tests.jobs import any_size, start_of
from tests.nights import Night, wrap

SHORT_JOBS = Path(__file__).with_name("short_jobs.json")


@dataclass
class RoughJob:
    night: Night
    keys: dict
    shots: np.ndarray
    """Each shot's own azimuth less the truth, in arcseconds, by ERFA from what the book says."""
    faces: np.ndarray
    good: np.ndarray

    def reduce(self):
        return self.night.reduce(**self.keys)

    @property
    def kept_by_hand(self):
        """All but what is 3.5 robust sigmas and 30″ from the median."""
        apart = np.abs(self.shots - np.median(self.shots))
        return apart <= max(30, 3.5 * 1.4826 * np.median(apart))

    def by_hand(self):
        """The mean of the faces' means."""
        kept = self.kept_by_hand
        faces = set(self.faces[kept])
        return np.mean([self.shots[kept & (self.faces == face)].mean() for face in faces])

    def as_case(self):
        """As `short_jobs.json` holds it. A mean of both faces is written as face left."""
        rows = [
            [
                row["target"],
                row["face"].replace("mean", "L"),
                row["time"].isoformat(timespec="milliseconds") if "time" in row else "",
                round(float(row["horizontal"]), 6),
            ]
            for row in self.night.rows
        ]
        sky = np.flatnonzero([row[0] != "mark" for row in rows]) + 1
        return {name: self.keys[name] for name in ("latitude", "longitude")} | {
            "azimuth": round(float(self.night.mark + self.by_hand() / 3600) % 360, 6),
            "struck": sky[~self.kept_by_hand].tolist(),
            "rows": rows,
        }

    def is_outside(self, error):
        """Whether an answer with that error lies outside all the good shots."""
        return not self.shots[self.good].min() <= error <= self.shots[self.good].max()


def rough_job(seed, blunders):
    """The same job for each number of blunders. It states no accuracy, and no `solve`."""
    random = np.random.default_rng([seed, 19])
    sun, in_faces, two_sittings, closed = random.random(4) < 0.5
    latitude = random.uniform(0 if sun else 15, 60) * (random.choice([-1, 1]) if sun else 1)
    longitude, target = random.uniform(-179.9, 179.9), "Sun" if sun else "Polaris"
    count, noise, drift = random.integers(8, 13), random.uniform(3, 6), random.normal() * 3 / 600
    seconds = np.cumsum(random.uniform(60, 180, count))
    seconds += 5400 * two_sittings * (np.arange(count) >= count // 2)
    night = Night(latitude, longitude, air=Air(940, 8, 0.5), seed=seed)
    while True:
        night.start = start_of("sun" if sun else "polaris", latitude, longitude, random)
        if 25 < night.seen(target, seconds[-1])[1] < 80:
            break
    night.orientation, night.mark = random.uniform(0, 360, 2)
    night.tilt, night.clock = tuple(random.normal(size=2) * 6), random.normal() * 0.5
    if in_faces:
        night.collimation, night.trunnion = random.normal(size=2) * [10, 5]

    def read(name, azimuth, z, face, moment):
        """Student's t with four degrees of freedom, on a tripod that turns steadily."""
        error = random.standard_t(4) * noise / np.sin(np.radians(z)) + drift * moment
        horizontal = (night.readings(azimuth, z, face)[0] + error / 3600) % 360
        night.rows.append(
            {"target": name, "face": face if in_faces else "mean", "horizontal": horizontal}
        )

    for face in "LR" if in_faces else "L":
        read("mark", night.mark, 90, face, 0)
    for k, place in enumerate(zip(*night.seen(target, seconds), strict=True)):
        read(target, *place, "LRRL"[k % 4] if in_faces else "L", seconds[k])
        shown = night.at(seconds[k] - night.clock + random.normal() * 0.3)
        night.rows[-1] |= {"date": shown.date(), "time": shown, "limb": "centre" if sun else ""}
    for face in ("LR" if in_faces else "L") if closed else "":
        read("mark", night.mark, 90, face, seconds[-1] + 60)

    north, east = random.normal(size=2) * 6 / 3600
    stated = Night(latitude + north, longitude + east / np.cos(np.radians(latitude)), night.start)
    sky = [row for row in night.rows if row["target"] != "mark"]
    bad = random.permutation(count)[:blunders]
    for k in bad:
        arcsec = random.choice([-1, 1]) * any_size(random, 120, 2400)
        if random.random() < 0.5:
            sky[k]["horizontal"] = (sky[k]["horizontal"] + arcsec / 3600) % 360
        else:
            sky[k]["time"] += dt.timedelta(seconds=arcsec / 15)
            sky[k]["date"] = sky[k]["time"].date()

    azimuths = stated.seen(target, [(row["time"] - night.start).total_seconds() for row in sky])[0]
    shots = []
    for row, azimuth in zip(sky, azimuths, strict=True):
        marks = [r for r in night.rows if (r["target"], r["face"]) == ("mark", row["face"])]
        angles = [azimuth + mark["horizontal"] - row["horizontal"] for mark in marks]
        shots.append(np.mean(wrap(np.array(angles) - night.mark)) * 3600)
    keys = {"latitude": f"{stated.latitude:.7f}", "longitude": f"{stated.longitude:.7f}"}
    return RoughJob(
        night,
        keys | {"angle_accuracy": None, "time_accuracy": None},
        np.array(shots),
        np.array([row["face"] for row in sky]),
        ~np.isin(np.arange(count), bad),
    )


def _is_plain(job):
    """Whether the hand struck just what was planted, and its mean is the least-squares answer.

    Over two sittings the faces' errors change with the Sun's altitude, and the two differ by 1″.
    """
    times = [row["time"] for row in job.night.rows if "time" in row]
    changes = "L" in job.faces and max(times) - min(times) > dt.timedelta(hours=1)
    return np.all(job.kept_by_hand == job.good) and not (changes and job.night.rows[2]["limb"])


if __name__ == "__main__":
    jobs = (rough_job(seed, (0, 1, 3)[seed % 3]) for seed in range(40))
    plain = [job for job in jobs if _is_plain(job) and job.night.start.month > 2]  # the page's year
    cases = ",\n".join(json.dumps(job.as_case()) for job in plain[:12])
    SHORT_JOBS.write_text(f"[\n{cases}\n]\n")
