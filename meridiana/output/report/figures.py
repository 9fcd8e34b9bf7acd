"""Results as they are printed: no finer than their standard error deserves."""

from dataclasses import dataclass

from meridiana.messages import _
from meridiana.output.words import word
from meridiana.reduction.results import Answers, ClockEstimate, Estimate, Reduction
from meridiana.sphere.instrument import UNITS_PER_TURN, AngleUnit, setting_text
from meridiana.sphere.sexagesimal import bearing, direction, duration, latitude_text, longitude_text


@dataclass(frozen=True)
class Figures:
    """How this report prints azimuths."""

    from_south: bool = False
    unit: AngleUnit = "degrees"

    def value(self, quantity: str, value: float, decimals: int = 1) -> str:
        if quantity == "azimuth":
            return direction(value - 180 * self.from_south, decimals)
        if quantity == "clock":
            return duration(value, decimals + 1)
        return (latitude_text if quantity == "latitude" else longitude_text)(value, decimals)

    def estimate(self, quantity: str, estimate: Estimate | ClockEstimate) -> str:
        if isinstance(estimate, ClockEstimate):
            sigma = estimate.sigma_seconds
            return duration(estimate.seconds, 2) + (
                "" if sigma is None else f" ± {max(sigma, 0.01):.2f} s"
            )
        sigma = estimate.sigma_arcsec
        decimals = 2 if sigma is not None and sigma < 1 else 1
        text = self.value(quantity, estimate.degrees, decimals)
        return text if sigma is None else f"{text} ± {max(sigma, 0.01):.{decimals}f}″"

    def azimuth(self, estimate: Estimate) -> str:
        """With its bearing, and in the instrument's unit where that is another."""
        others = [bearing(estimate.degrees)]
        if self.unit in UNITS_PER_TURN:
            setting = setting_text(estimate.degrees - 180 * self.from_south, self.unit, 1)
            others.append(f"{setting} {self.unit}")
        return f"{self.estimate('azimuth', estimate)}  ({', '.join(others)})"

    def name(self, quantity: str, mark: str = "") -> str:
        if quantity != "azimuth":
            names = {"latitude": _("Latitude"), "longitude": _("Longitude")}
            return names.get(quantity, _("Clock correction"))
        name = _("Azimuth of {mark}").format(mark=mark_name(mark))
        return _("{azimuth}, from south").format(azimuth=name) if self.from_south else name


def mark_name(mark: str) -> str:
    return {"mark": _("the mark"), "circle": _("the circle's zero")}.get(mark) or word(mark)


def each_answer(answers: Answers) -> list[tuple[str, str, Estimate | ClockEstimate]]:
    """Quantity, mark and estimate of everything solved."""
    found = [(q, "", getattr(answers, q)) for q in ("latitude", "longitude", "clock")]
    found += [("azimuth", mark, estimate) for mark, estimate in answers.azimuths.items()]
    return [answer for answer in found if answer[2]]


def headline_answers(result: Reduction) -> list[tuple[str, str, Estimate | ClockEstimate]]:
    """With no mark, the circle's zero stands in, if an azimuth was asked for or is all there is."""
    found = each_answer(result)
    asked = any("azimuth" in book.solve for book in result.books)
    if not result.azimuths and (asked or not found):
        found += [("azimuth", name, estimate) for name, estimate in result.orientations.items()]
    return found
