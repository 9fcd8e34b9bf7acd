"""Astronomical refraction, R = A tan z + B tan³ z of the observed zenith distance.

ERFA's constants (`refco`, 0.574 µm) hold to about 0.05″ up to z = 70° and are trusted to 75°.
The series turns over near the horizon, so past 85° Bennett's (1982) curve carries it on, good to
some tens of arcseconds. Anomalous and lateral refraction are left out.
"""

from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.sphere.angles import ARCSEC, Floats, Number, floats, tan

TRUSTED_ZENITH_DISTANCE = 75.0
HPA_PER_MMHG = 1.333223874
DEFAULT_HUMIDITY = 0.5

_WAVELENGTH_UM = 0.574
_SERIES_LIMIT = 85.0
_BENNETT_A_ARCSEC = 58.0  # A in the air that Bennett's curve is for


@dataclass(frozen=True)
class Air:
    """The weather at the station. Humidity runs from 0 to 1."""

    pressure_hpa: float
    temperature_c: float
    humidity: float = DEFAULT_HUMIDITY

    @classmethod
    def standard(cls, height_m: float) -> "Air":
        """The International Standard Atmosphere at that height."""
        cooling = 0.0065 * height_m
        return cls(1013.25 * (1 - cooling / 288.15) ** 5.25588, 15.0 - cooling)

    @property
    def refraction(self) -> "Refraction":
        return Refraction.modern(self.pressure_hpa, self.temperature_c, self.humidity)


@dataclass(frozen=True)
class Refraction:
    """The two constants: of one air, or arrays with an element for each pointing."""

    a_arcsec: Number
    b_arcsec: Number

    @classmethod
    def modern(cls, pressure_hpa: Number, temperature_c: Number, humidity: Number) -> "Refraction":
        a, b = erfa.refco(pressure_hpa, temperature_c, humidity, _WAVELENGTH_UM)
        return cls(np.degrees(a) / ARCSEC, np.degrees(b) / ARCSEC)

    @classmethod
    def classical(cls, pressure_hpa: Number, temperature_c: Number) -> "Refraction":
        """60.6″ tan z · (p / 762 mmHg) / (1 + 0.004 T), as in Guzmán Cortés (1997)."""
        a = 60.6 * pressure_hpa / (762 * HPA_PER_MMHG) / (1 + 0.004 * temperature_c)
        return cls(a, 0 * a)

    def at(self, observed: Number) -> Floats:
        """Degrees to add to an observed zenith distance to make it true."""
        tangent = tan(np.minimum(observed, _SERIES_LIMIT))
        series = (self.a_arcsec + self.b_arcsec * tangent**2) * tangent
        beyond = _bennett(np.clip(observed, _SERIES_LIMIT, 91.0)) - _bennett(_SERIES_LIMIT)
        return floats(series + beyond * self.a_arcsec / _BENNETT_A_ARCSEC) * ARCSEC

    def true(self, observed: Number) -> Floats:
        """The zenith distance without air, in degrees."""
        return floats(observed + self.at(observed))

    def observed(self, true: Number) -> Floats:
        """The zenith distance seen through the air, in degrees."""
        seen = floats(true)
        for _step in range(8 if np.any(seen > TRUSTED_ZENITH_DISTANCE) else 3):
            seen = true - self.at(seen)
        return seen


def _bennett(zenith_distance: Number) -> Floats:
    altitude = 90 - zenith_distance
    return 60 / tan(altitude + 7.31 / (altitude + 4.4))
