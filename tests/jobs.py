"""Everyday jobs made with ERFA, with errors drawn from the priors, and mistakes to plant."""

import datetime as dt
from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.catalogs.stars import hipparcos
from meridiana.sphere.refraction import Air
from tests.nights import Night, off, wrap

KINDS = ("sun 1", "sun 2", "polaris 1", "polaris 2", "four stars", "full night")
"""The number is of circles read."""

_SOLVE = {"polaris 2": "azimuth latitude", "four stars": "latitude longitude azimuth"}
_SOLVE["full night"] = _SOLVE["four stars"]


@dataclass
class Job:
    kind: str
    night: Night
    keys: dict
    random: np.random.Generator

    @property
    def sky(self):
        return [row for row in self.night.rows if row["target"] != "mark"]

    def any_of(self, items):
        return items[self.random.integers(len(items))]

    def reduce(self):
        return self.night.reduce(**self.keys)

    def named_errors(self, result):
        """Each result's name and estimate, and the arcseconds by which it misses the truth."""
        estimates = {"latitude": result.latitude, "longitude": result.longitude}
        estimates["mark"] = result.azimuths.get("mark")
        return [
            (name, each, off(each, getattr(self.night, name)))
            for name, each in estimates.items()
            if each
        ]

    def errors(self, result):
        return [(estimate, miss) for _name, estimate, miss in self.named_errors(result)]


def make_job(kind, seed, **more_errors):
    """Half name `solve`, half state their accuracies, and half have a clock check."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    solved, stated, checked, south = random.random(4) < 0.5
    latitude = random.uniform(12 if "polaris" in kind else 0, 62) * (-1 if south else 1)
    longitude = random.uniform(-179.9, 179.9)
    errors = dict(
        zip(("index", "collimation", "trunnion"), random.normal(size=3) * [30, 30, 10], strict=True)
    )
    errors["clock"] = random.normal() * (0.1 if checked else 1) - random.normal() * 0.1
    errors["tilt"] = tuple(random.normal(size=2) * 2)
    night = Night(
        latitude,
        longitude,
        start_of(kind, latitude, longitude, random),
        Air(940 * (1 + random.normal() / 100), 8, 0.5),
        random.uniform(0, 360),
        random.uniform(0, 360),
        noise=2,
        visit_noise=0.5,
        time_noise=0.1,
        seed=seed,
        **errors | more_errors,
    )
    _observe(kind, night, random)
    north, east = random.normal(size=2) * 6 / 3600
    keys = {
        "latitude": f"{latitude + north:.7f}",
        "longitude": f"{longitude + east / np.cos(np.radians(latitude)):.7f}",
        "pressure": "940 hPa",
        "solve": _SOLVE.get(kind, "azimuth") if solved else None,
        "clock_correction": "0 s" if checked else None,
    }
    return Job(
        kind,
        night,
        keys | ({} if stated else {"angle_accuracy": None, "time_accuracy": None}),
        random,
    )


def start_of(kind, latitude, longitude, random):
    """By night; or with the Sun from 15° to 55° high, and not near noon."""
    while True:
        hour = (
            random.choice([-1, 1]) * random.uniform(1.5, 5) + 12
            if "sun" in kind
            else random.uniform(20, 27)
        )
        day = dt.datetime(2025, 1, 1, tzinfo=dt.UTC) + dt.timedelta(days=int(random.integers(365)))
        start = day + dt.timedelta(seconds=round(3600 * hour - 240 * longitude))
        if "sun" not in kind or 35 < Night(latitude, longitude, start).seen("Sun", 0)[1] < 75:
            return start


def _observe(kind, night, random):
    if kind in _SOLVE and "polaris" not in kind:
        night.round_of_stars(4 if kind == "four stars" else 16, pace=70)
        return
    night.read_mark()
    target = "Sun" if "sun" in kind else "Polaris" if night.latitude > 0 else "sigma Oct"
    read = "thv" if "2" in kind else "th"
    limbs = (
        ("left lower", random.choice(["left lower", "right upper"]))
        if target == "Sun"
        else ("", "")
    )
    for k in range(6):
        limb = limbs[k // 3] if "v" in read else limbs[k // 3].partition(" ")[0]
        night.point(target, 65 * k + random.uniform(0, 20), "LR"[k // 3], read=read, limb=limb)
    night.read_mark()
    if random.random() < 0.5:  # the mark once in each face, at the two ends
        del night.rows[1], night.rows[-2]


def any_size(random, low, high):
    """Every order of magnitude is as likely as another."""
    return float(np.exp(random.uniform(*np.log([low, high]))))


def _add(rows, column, change):
    for row in (row for row in rows if column in row):
        row[column] = (row[column] + change) % 360


def _delay(rows, seconds):
    for row in rows:
        row["time"] += dt.timedelta(seconds=float(seconds))
        row["date"] = row["time"].date()


def _rename(job, rows):
    """As another bright star some degrees away."""
    real = hipparcos().find(rows[0]["target"])
    others = [star for star in hipparcos().stars[:300] if star != real]
    apart = erfa.seps(
        *np.radians([real.ra, real.dec]), *np.radians([(s.ra, s.dec) for s in others]).T
    )
    name = others[job.any_of(np.argsort(apart)[:3])].name
    for row in rows:
        row["target"] = name


def _other_limb(rows, *words):
    for row in rows:
        row["limb"] = " ".join(dict(words).get(word, word) for word in row["limb"].split())


def _move_key(job, name, change):
    job.keys[name] = f"{wrap(change(float(job.keys[name]))):.7f}"


def _twice(job, count):
    job.night.rows += [dict(row) for row in job.night.rows[-count:]]


SIDES, UPDOWN = (("left", "right"), ("right", "left")), (("lower", "upper"), ("upper", "lower"))
_ANGLES = {"1′": 1 / 60, "10′": 1 / 6, "1°": 1, "2′37″": 157 / 3600}


def _mistakes():
    """Code, name, the kinds of job that it can happen in, and what plants it."""
    two, sun = ("sun 2", "polaris 2", "four stars", "full night"), KINDS[:2]

    def sign(job):
        return job.any_of([-1, 1])

    for name, size in _ANGLES.items():
        yield (
            "slip",
            f"horizontal {name}",
            KINDS,
            lambda j, s=size: _add([j.any_of(j.night.rows)], "horizontal", s * sign(j)),
        )
        yield (
            "slip",
            f"vertical {name}",
            two,
            lambda j, s=size: _add([j.any_of(j.sky)], "vertical", s * sign(j)),
        )
    for size in (10, 60, 600):
        yield (
            "slip",
            f"time {size} s",
            KINDS,
            lambda j, s=size: _delay([j.any_of(j.sky)], s * sign(j)),
        )
    for column, kinds in (("horizontal", KINDS), ("vertical", two)):
        yield (
            "slip",
            f"{column} 10′ in a face",
            kinds,
            lambda j, c=column: _add([r for r in j.sky if r["face"] == "R"], c, sign(j) / 6),
        )
    yield "star", "a row", KINDS[2:], lambda j: _rename(j, [j.any_of(j.sky)])
    yield "star", "every row", KINDS[2:4], lambda j: _rename(j, j.sky)
    yield "limb", "a row", sun, lambda j: _other_limb([j.any_of(j.sky)], *SIDES)
    yield "limb", "left for right", sun, lambda j: _other_limb(j.sky, *SIDES)
    yield "limb", "upper for lower", sun[1:], lambda j: _other_limb(j.sky, *UPDOWN)
    yield "limb", "inverted", sun[1:], lambda j: _other_limb(j.sky, *SIDES, *UPDOWN)
    yield "limb", "not named", sun, lambda j: [row.update(limb="") for row in j.sky]
    yield "face", "a row", KINDS, lambda j: _add([j.any_of(j.night.rows)], "horizontal", 180)
    yield (
        "face",
        "reduced",
        KINDS,
        lambda j: _add([r for r in j.sky if r["face"] == "R"], "horizontal", 180),
    )
    yield (
        "face",
        "anticlockwise",
        KINDS,
        lambda j: [r.update(horizontal=-r["horizontal"] % 360) for r in j.night.rows],
    )
    for name, size in (("1′", 1 / 60), ("10′", 1 / 6), ("60°", 60)):
        yield (
            "setup",
            name,
            KINDS,
            lambda j, s=size: _add(
                j.night.rows[j.random.integers(2, len(j.night.rows) - 1) :], "horizontal", s
            ),
        )
    for size in (18, 60, 203, 2222):
        yield "clock", f"{size} s", KINDS, lambda j, s=size: _delay(j.sky, s * sign(j))
    for low, high in ((2, 10), (10, 100), (100, 3000)):
        yield (
            "clock",
            f"{low} to {high} s",
            KINDS,
            lambda j, ends=(low, high): _delay(j.sky, sign(j) * any_size(j.random, *ends)),
        )
    for size in (1, 3, 12):
        yield "hour", f"{size} h", KINDS, lambda j, s=size: _delay(j.sky, 3600 * s * sign(j))
    yield "day", "the book", KINDS, lambda j: _delay(j.sky, 86400 * sign(j))
    yield (
        "day",
        "its second half",
        KINDS,
        lambda j: _delay(j.sky[len(j.sky) // 2 :], 86400 * sign(j)),
    )
    for key in ("latitude", "longitude"):
        for name, size in (("10′", 1 / 6), ("1°", 1)):
            yield (
                "position",
                f"{key} {name}",
                KINDS,
                lambda j, k=key, s=size: _move_key(j, k, lambda x: x + s * sign(j)),
            )
        yield "sign", key, KINDS, lambda j, k=key: _move_key(j, k, np.negative)
    for size in (30, 90):
        yield "level", f"{size}″", two, {"compensator": (0.6 * size, 0.8 * size)}
    for size in (200, 600):
        yield "instrument", f"index {size}″", two, {"index": size}
        yield "instrument", f"collimation {size}″", KINDS, {"collimation": -size}
    yield "duplicate", "the book", KINDS, lambda j: _twice(j, len(j.night.rows))
    yield "duplicate", "four rows", KINDS, lambda j: _twice(j, 4)


MISTAKES = [(code, name, kind, plant) for code, name, kinds, plant in _mistakes() for kind in kinds]


def mistaken_job(kind, seed, plant):
    """`plant` changes the rows or keys; or it is a dict of the instrument's errors."""
    if isinstance(plant, dict):
        return make_job(kind, seed, **plant)
    plant(job := make_job(kind, seed))
    return job


def is_listed(result, code):
    return code in {item.code for item in (*result.findings, *result.unchecked)}


def is_wrong(job, result, clean=None):
    """By 30″ and five total standard errors: its own, or those of the job without its mistake."""
    totals = {name: each.total_sigma_arcsec for name, each, _ in job.named_errors(clean or result)}
    return any(
        miss > max(30, 5 * totals.get(name, estimate.total_sigma_arcsec))
        for name, estimate, miss in job.named_errors(result)
    )
