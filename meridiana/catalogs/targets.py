"""What can be pointed at: stars, and the bodies of the solar system."""

import math
import re
from dataclasses import dataclass
from typing import TypeAlias

from meridiana.messages import N_, _, current_language

HIPPARCOS_EPOCH = 1991.25
"""The Julian year for which the Hipparcos catalogue gives its places."""

_YEAR_S = 365.25 * 86400
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def raised(designation: str) -> str:
    """A Bayer letter or a designation as it is printed: α¹ Cen for α1 Cen."""
    return re.sub(r"^([^\W\d])(\d+)\b", lambda m: m[1] + m[2].translate(_RAISED), designation)


@dataclass(frozen=True, slots=True)
class Star:
    """An ICRS place in degrees at a Julian `epoch`. `pm_ra_mas_yr` includes cos δ."""

    name: str
    """The proper name, else the designation, else the HIP number: always finds this star."""
    ra: float
    dec: float
    magnitude: float
    pm_ra_mas_yr: float = 0.0
    pm_dec_mas_yr: float = 0.0
    parallax_mas: float = 0.0
    epoch: float = 2000.0
    sigma_arcsec: float = 0.0
    sigma_arcsec_per_year: float = 0.0
    double: bool = False
    """Shows two images or swings in an orbit: planned only when named, or in daylight."""
    hip: int | None = None
    bayer: str = ""
    flamsteed: str = ""
    constellation: str = ""
    spanish: str = ""
    known_as: str = ""
    """What stands for a `name` that few observers know: the designation, or the HIP number."""
    hd: str = ""

    @property
    def designation(self) -> str:
        """The Bayer or Flamsteed designation, as α Eri or 61 Cyg; empty if it has none."""
        label = self.bayer or self.flamsteed
        return f"{label} {self.constellation}" if label else ""

    @property
    def label(self) -> str:
        """The short name to show in the current language: Capella, but θ Aur."""
        if self.spanish and current_language() == "es":
            return self.spanish
        return raised(self.usual_name) if self.usual_name == self.designation else self.usual_name

    @property
    def usual_name(self) -> str:
        """The name that an observer would know it by, whatever the language."""
        return self.known_as or self.name

    @property
    def title(self) -> str:
        """The designation, with a proper name that is widely known: α Aur (Capella)."""
        nameless = self.usual_name in (self.designation, f"HIP {self.hip}")
        if nameless or not self.designation:
            return self.label
        return f"{raised(self.designation)} ({self.label})"

    def position_sigma_arcsec(self, instant: float) -> float:
        """The standard error of each coordinate at that instant, in arcseconds.

        The errors of the place and of the proper motion add in quadrature: σ² = σ₀² + (σμ Δt)².
        """
        years = 2000 + instant / _YEAR_S - self.epoch
        return math.hypot(self.sigma_arcsec, self.sigma_arcsec_per_year * years)


@dataclass(frozen=True, slots=True)
class Body:
    """The Sun, the Moon or a planet: its DE421 code, equatorial radius and usual magnitude."""

    name: str
    code: int
    radius_km: float
    magnitude: float
    aliases: tuple[str, ...] = ()
    hip: None = None
    designation: str = ""

    @property
    def is_planet(self) -> bool:
        """Whether it is neither the Sun nor the Moon."""
        return self not in (SUN, MOON)

    @property
    def label(self) -> str:
        """The name in the current language."""
        return _(self.name)

    @property
    def usual_name(self) -> str:
        """The English name."""
        return self.name

    @property
    def title(self) -> str:
        """The same as `label`, since a body has no designation."""
        return self.label

    def position_sigma_arcsec(self, instant: float) -> float:
        """Zero: the ephemeris errs by less than a theodolite can see."""
        return 0.0


Target: TypeAlias = Star | Body

SUN = Body(N_("Sun"), 10, 696000.0, -26.7, ("Sol",))
MOON = Body(N_("Moon"), 301, 1737.4, -12.0, ("Luna",))
PLANETS = (
    Body(N_("Mercury"), 1, 2440.5, 0.0, ("Mercurio",)),
    Body(N_("Venus"), 2, 6051.8, -4.1),
    Body(N_("Mars"), 4, 3396.2, 0.7, ("Marte",)),
    Body(N_("Jupiter"), 5, 71492.0, -2.2),
    Body(N_("Saturn"), 6, 60268.0, 0.5, ("Saturno",)),
    Body(N_("Uranus"), 7, 25559.0, 5.7, ("Urano",)),
    Body(N_("Neptune"), 8, 24764.0, 7.8, ("Neptuno",)),
)
BODIES = (SUN, MOON, *PLANETS)
