"""Results as they are printed: no finer than their standard error deserves."""

from collections.abc import Mapping
from dataclasses import dataclass

from meridiana.messages import _
from meridiana.output.words import word
from meridiana.reduction.results import ClockEstimate, Estimate, Reduction, Results
from meridiana.sphere.angles import ARCSEC, AZIMUTH_ORIGINS, wrap180
from meridiana.sphere.instrument import UNITS_PER_TURN, AngleUnit, setting_text
from meridiana.sphere.sexagesimal import (
    bearing,
    direction,
    dms,
    duration,
    latitude_text,
    longitude_text,
    small_angle,
)


@dataclass(frozen=True)
class Figures:
    """How a report prints its figures: azimuths from north or south, and the instrument's unit."""

    from_south: bool = False
    unit: AngleUnit = "degrees"

    @property
    def origin(self) -> float:
        """The azimuth from north, in degrees, at which printed azimuths are 0."""
        return AZIMUTH_ORIGINS["south" if self.from_south else "north"]

    def value(self, quantity: str, value: float, decimals: int = 1) -> str:
        """A value as text, from degrees, or from seconds for the clock."""
        if quantity == "azimuth":
            return direction(value - self.origin, decimals)
        if quantity == "clock":
            return duration(value, decimals + 1)
        return (latitude_text if quantity == "latitude" else longitude_text)(value, decimals)

    def estimate(self, quantity: str, estimate: Estimate | ClockEstimate) -> str:
        """A value ± its total standard error; a classical value ± its own, if it has one."""
        if isinstance(estimate, ClockEstimate):
            sigma = estimate.total_sigma_seconds or estimate.sigma_seconds
            text = duration(estimate.seconds, 2)
        else:
            sigma = estimate.total_sigma_arcsec or estimate.sigma_arcsec
            text = self.value(
                quantity, estimate.degrees, _decimals(1.0 if sigma is None else sigma)
            )
        return text if sigma is None else f"{text} ± {self.sigma(quantity, max(sigma, 0.01))}"

    def sigma(self, quantity: str, sigma: float) -> str:
        """A standard error as text, from arcseconds, or from seconds for the clock."""
        if quantity == "clock":
            return f"{sigma:.2f} s"
        return small_angle(sigma * ARCSEC, _decimals(sigma), signed=False)

    def faces(self, quantity: str, by_face: Mapping[str, float]) -> list[str]:
        """Face left, face right, and left less right; empty unless both were used."""
        if len(by_face) < 2:
            return [""] * 3
        apart = by_face["L"] - by_face["R"]
        difference = (
            duration(apart, 2) if quantity == "clock" else small_angle(float(wrap180(apart)))
        )
        return [*(self.value(quantity, by_face[face]) for face in "LR"), difference]

    def azimuth(self, estimate: Estimate) -> str:
        """An azimuth ± its sigma, then its bearing, and in the instrument's unit if another."""
        return f"{self.estimate('azimuth', estimate)}  ({self.also(estimate.degrees)})"

    def also(self, azimuth: float) -> str:
        """An azimuth as a bearing, and in the instrument's unit if that is another."""
        others = [bearing(azimuth)]
        if self.unit in UNITS_PER_TURN:
            others.append(self.reading(azimuth - self.origin))
        return ", ".join(others)

    def short_name(self, quantity: str, mark: str = "") -> str:
        """A result's name for a table."""
        return word(quantity) + (f" {word(mark)}" if mark not in ("", "mark") else "")

    def name(self, quantity: str, mark: str = "") -> str:
        """A result's name for a headline."""
        if quantity != "azimuth":
            names = {"latitude": _("Latitude"), "longitude": _("Longitude")}
            return names.get(quantity, _("Clock correction"))
        return self.counted_from(_("Azimuth of {mark}").format(mark=mark_name(mark)))

    def counted_from(self, name: str) -> str:
        """An azimuth's name, which says so if it is counted from south."""
        return _("{azimuth}, from south").format(azimuth=name) if self.from_south else name

    def reading(self, degrees: float) -> str:
        """A circle reading as the instrument shows it."""
        text = setting_text(degrees, self.unit, 1)
        return f"{text} {self.unit}" if self.unit in UNITS_PER_TURN else text


def _decimals(sigma_arcsec: float) -> int:
    if sigma_arcsec < 1:
        return 2
    return 1 if sigma_arcsec < 100 else 0


def total(estimate: Estimate | ClockEstimate) -> tuple[float, float]:
    """The total standard error and half the total 95 % interval, in arcseconds or seconds."""
    if isinstance(estimate, ClockEstimate):
        return estimate.total_sigma_seconds or 0.0, estimate.total_interval_seconds or 0.0
    return estimate.total_sigma_arcsec or 0.0, estimate.total_interval_arcsec or 0.0


def correction_text(degrees: float) -> str:
    """A signed angle: in arcseconds if under 1′, else in degrees, minutes and seconds."""
    return f"{degrees * 3600:+z.2f}″" if abs(degrees) < 1 / 60 else dms(degrees, 2, signed=True)


def result_key(quantity: str, mark: str) -> str:
    """A result's name in the evidence, the rivals and the sensitivities."""
    return f"azimuth:{mark}" if mark else quantity


def rejection_texts(result: Reduction, form: str = "{place}: {reason}") -> list[str]:
    """Each row that was left out, with its place and the reason."""
    books = {book.file: book for book in result.books}
    return [
        form.format(place=books[r.file].place(r.line), reason=r.reason) for r in result.rejected
    ]


def mark_name(mark: str) -> str:
    """A mark's name as it stands in a sentence."""
    return {"mark": _("the mark"), "circle": _("the circle's zero")}.get(mark) or word(mark)


def each_result(results: Results) -> list[tuple[str, str, Estimate | ClockEstimate]]:
    """Quantity, mark and estimate of everything solved."""
    listed = [
        (quantity, "", getattr(results, quantity))
        for quantity in ("latitude", "longitude", "clock")
    ]
    listed += [("azimuth", mark, estimate) for mark, estimate in results.azimuths.items()]
    return [entry for entry in listed if entry[2]]


def headline_results(result: Reduction) -> list[tuple[str, str, Estimate | ClockEstimate]]:
    """Quantity, mark and estimate of each result that heads the report.

    With no mark, the circle's zero stands in, if an azimuth was asked for or is all there is.
    """
    listed = each_result(result)
    asked = any("azimuth" in book.solve for book in result.books)
    if not result.azimuths and (asked or not listed):
        listed += [("azimuth", name, estimate) for name, estimate in result.orientations.items()]
    return listed
