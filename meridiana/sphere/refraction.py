"""Astronomical refraction, R = A tan z + B tan³ z of the observed zenith distance.

ERFA's constants (`refco`, 0.574 µm) hold to about 0.05″ up to z = 70° and are trusted to 75°.
The series turns over near the horizon, so past 85° Bennett's formula carries it on, good to
some tens of arcseconds. Anomalous and lateral refraction are left out.
"""

from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.sphere.angles import ARCSEC, Floats, Number, floats, tan

TRUSTED_ZENITH_DISTANCE = 75.0
"""Degrees: the lowest sight at which ERFA's notes on `refco` give its accuracy in any weather."""

LOWEST_SEEN = 91.0
"""Degrees: the greatest true zenith distance that refraction lifts to a level horizon."""

BELOW_HORIZON = 92.0
"""Degrees: a true zenith distance that no refraction or dip brings into sight."""

HPA_PER_MMHG = 1.333223874
DEFAULT_HUMIDITY = 0.5  # the middle of its range; it matters little to visible light

_WAVELENGTH_UM = 0.574  # yellow-green, near where the eye is most sensitive
_SERIES_LIMIT = 85.0  # degrees of zenith distance, past which Bennett's formula takes over
_BENNETT_LIMIT = 91.0  # degrees: a sight below this keeps the refraction that it has here
_BENNETT_A_ARCSEC = 58.0  # A in the air that Bennett's formula is for

# Iterations from true to observed. They converge slowly near the horizon, where R changes fast.
_STEPS, _STEPS_WHEN_LOW = 3, 8


@dataclass(frozen=True)
class Air:
    """The weather at the station. Humidity runs from 0 to 1."""

    pressure_hpa: float
    temperature_c: float
    humidity: float = DEFAULT_HUMIDITY

    @classmethod
    def standard(cls, height_m: float) -> "Air":
        """The International Standard Atmosphere at that height: 6.5 °C colder each kilometre."""
        cooling = 0.0065 * height_m
        return cls(1013.25 * (1 - cooling / 288.15) ** 5.25588, 15.0 - cooling)

    @property
    def refraction(self) -> "Refraction":
        """The constants A and B for this weather."""
        return Refraction.modern(self.pressure_hpa, self.temperature_c, self.humidity)


@dataclass(frozen=True)
class Refraction:
    """The constants A and B: of one air, or arrays with an element for each pointing."""

    a_arcsec: Number
    b_arcsec: Number

    @classmethod
    def modern(cls, pressure_hpa: Number, temperature_c: Number, humidity: Number) -> "Refraction":
        """The constants that ERFA's `refco` gives for visible light."""
        a, b = erfa.refco(pressure_hpa, temperature_c, humidity, _WAVELENGTH_UM)
        return cls(np.degrees(a) / ARCSEC, np.degrees(b) / ARCSEC)

    @classmethod
    def classical(cls, pressure_hpa: Number, temperature_c: Number) -> "Refraction":
        """The constants of the classical formula, for checking old books. B is 0.

            R = 60.6″ tan z · (p / 762 mmHg) / (1 + 0.004 T)

        T is in °C. The source is Guzmán Cortés (1997), section II.1.
        """
        a = 60.6 * pressure_hpa / (762 * HPA_PER_MMHG) / (1 + 0.004 * temperature_c)
        return cls(a, 0 * a)

    def at(self, observed: Number) -> Floats:
        """Degrees to add to an observed zenith distance to make it true."""
        tangent = tan(np.minimum(observed, _SERIES_LIMIT))
        series = (self.a_arcsec + self.b_arcsec * tangent**2) * tangent
        if np.any(np.greater(observed, _SERIES_LIMIT)):
            low = _bennett(np.clip(observed, _SERIES_LIMIT, _BENNETT_LIMIT))
            series = series + (low - _bennett(_SERIES_LIMIT)) * self.a_arcsec / _BENNETT_A_ARCSEC
        return floats(series) * ARCSEC

    def true(self, observed: Number) -> Floats:
        """The zenith distance without air, in degrees."""
        return floats(observed + self.at(observed))

    def observed(self, true: Number) -> Floats:
        """The zenith distance seen through the air, in degrees."""
        seen = floats(true)
        for _step in range(_STEPS_WHEN_LOW if np.any(seen > TRUSTED_ZENITH_DISTANCE) else _STEPS):
            seen = true - self.at(seen)
        return seen


def _bennett(zenith_distance: Number) -> Floats:
    """Bennett's formula, in arcseconds: 1′ cot(h + 7.31 / (h + 4.4)), for h in degrees."""
    altitude = 90 - zenith_distance
    return 60 / tan(altitude + 7.31 / (altitude + 4.4))
