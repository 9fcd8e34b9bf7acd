"""How well the things that a book states, or leaves unsaid, are usually known.

Each is the standard error of a prior: an observation of that quantity, beside the pointings.
"""

from dataclasses import dataclass

from meridiana.messages import N_

NIGHT_ARCSEC = 1.0
"""What the air and the observer may add to one night's result, past all that is modelled."""

POSITION_ARCSEC = 6.0
"""On the sky: a usual deflection of the vertical, by which GNSS misses the astronomic position."""

LARGEST_DEFLECTION_ARCSEC = 100.0
"""About the largest deflection of the vertical that is known, in the Himalaya."""

ROUGH_POSITION_ARCSEC = 180.0
"""Of a coordinate written only to the minute or to two decimals."""

KNOWN_DEFLECTION_ARCSEC = 1.0
"""Of a geodetic position with its ξ and η stated, as a geoid model gives them."""

CENTRING_M = 0.002
"""Of an eccentric instrument or target, from its monument."""

COORDINATES_M = 0.01
"""Of each coordinate of the station and of the mark, as GNSS in real time gives them."""

CHECKED_CLOCK_S = 0.1
"""Of a clock that was compared with a time signal."""

UNCHECKED_CLOCK_S = 1.0
"""Of a clock for which the book states no correction."""

CLOCK_RATE_S_PER_HOUR = 0.02
"""A quartz watch: half a second a day."""

TRIPOD_DRIFT_ARCSEC_PER_HOUR = 10.0
"""Of a tripod's steady turning. A real book of Sun shots moved by 20″ in two hours."""

REFRACTION_PERCENT = 1.0
"""Of the refraction's scale, with the weather noted: as much as 3 °C or 10 hPa would change it."""

GUESSED_REFRACTION_PERCENT = 5.0
"""Of the refraction's scale, with no weather noted: as much as 15 °C would change it."""

WORTH_IT = 0.8
"""What a refinement must bring a total down to. A smaller gain is not worth an answer that cannot
be checked by hand: on rough jobs it is lost, since the priors that promise it are not true."""

TO_NARROW = {
    "position": N_("state the position better, or observe east and west of the meridian"),
    "deflection of the vertical": N_("give a finer geoid grid, or find the longitude from stars"),
    "clock": N_("time by a clock that GNSS or NTP keeps, and state its `clock accuracy`"),
    "personal equation": N_(
        "measure the `personal equation` where the longitude is known, or time by a camera"
    ),
    "levelling": N_("level more finely and state `level accuracy`, or use a dual `compensator`"),
    "collimation": N_("observe in both faces"),
    "trunnion tilt": N_("observe in both faces"),
    "index error": N_("observe in both faces"),
    "refraction": N_("observe higher, and on both sides of the zenith"),
    "centring": N_("measure the eccentricity and the distance better, or take a farther mark"),
    "UT1": N_("run `meridiana update`"),
}
"""How to cut each source's share of a budget."""

COARSE_ARCSEC = 5  # an angle accuracy past which the instrument's errors grow in proportion


@dataclass(frozen=True)
class PersonalEquation:
    """How much too late an observer notes a time, and the standard error of that."""

    seconds: float = 0.0
    sigma_s: float = 0.1


@dataclass(frozen=True)
class StatedIndexError:
    """What the vertical circle, or a sextant's arc, reads too much, and how well that is known."""

    arcsec: float
    sigma_arcsec: float | None = None


def instrument_priors_arcsec(angle_accuracy_arcsec: float) -> dict[str, float]:
    """The standard errors of index, collimation and trunnion tilt, for an adjusted theodolite."""
    coarseness = max(1.0, angle_accuracy_arcsec / COARSE_ARCSEC)
    return {"index": 30 * coarseness, "collimation": 30 * coarseness, "trunnion": 10 * coarseness}
