"""The WGS 84 ellipsoid, for corrections too small to care which ellipsoid it is."""

from meridiana.sphere.angles import ARCSEC, atan2, cos, sin

KM_PER_DEGREE = 111.2  # of a great circle, on the mean sphere
METRES_PER_ARCSEC = 30.9  # of the same
SEMI_MAJOR_M = 6378137.0
ECCENTRICITY_SQUARED = 6.69437999e-3


def radii_m(latitude: float) -> tuple[float, float]:
    """The radii of curvature in metres: M of the meridian, and ν of the prime vertical.

    M = a (1 − e²) / W³,   ν = a / W,   W² = 1 − e² sin²φ
    """
    root = float(1 - ECCENTRICITY_SQUARED * sin(latitude) ** 2) ** 0.5
    return SEMI_MAJOR_M * (1 - ECCENTRICITY_SQUARED) / root**3, SEMI_MAJOR_M / root


def parallel_scale(latitude: float) -> float:
    """cos φ, which takes a difference of longitude to an arc. At a pole it stays above 0."""
    return max(float(cos(latitude)), 1e-3)


def displacement(latitude: float, metres: float, azimuth: float) -> tuple[float, float]:
    """The degrees of latitude and longitude gained in a short step s along the azimuth α.

    Δφ = s cos α / M,   Δλ = s sin α / (ν cos φ)
    """
    meridian, prime_vertical = radii_m(latitude)
    return (
        float(atan2(metres * cos(azimuth), meridian)),
        float(atan2(metres * sin(azimuth), prime_vertical * cos(latitude))),
    )


def to_geodesic_arcsec(
    latitude: float, azimuth: float, distance_m: float, height_m: float
) -> float:
    """Arcseconds to add to the azimuth α of a mark, to give the geodesic that ends under it.

        e² cos²φ sin 2α (h / 2M − s² / 12ν²)

    The first term is the skew-normal correction, for a mark at the height h. The second goes from
    the normal section to the geodesic, over the distance s.
    """
    meridian, prime_vertical = radii_m(latitude)
    bracket = height_m / (2 * meridian) - (distance_m / prime_vertical) ** 2 / 12
    radians = ECCENTRICITY_SQUARED * cos(latitude) ** 2 * sin(2 * azimuth) * bracket
    return float(atan2(radians, 1.0) / ARCSEC)
