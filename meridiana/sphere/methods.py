"""The names of the classical methods, which the planner, the field book and the reduction share."""

METHOD_NAMES = (
    "elongation",
    "vertical-pair",
    "equal-altitude-pair",
    "meridian-pair",
    "corresponding-altitudes",
    "circummeridian",
    "altitude",
    "hour-angle",
    "polaris",
    "transit",
    "equal-altitudes",
)

AT_ONE_ALTITUDE = ("equal-altitude-pair", "corresponding-altitudes", "equal-altitudes")
"""A set shares one zenith distance, which the circle need not give."""

IN_ONE_PLANE = ("vertical-pair", "transit")
"""The horizontal circle stays clamped while the star comes to the wire."""

CLOCK_FREE = ("elongation", "vertical-pair", "meridian-pair", "corresponding-altitudes", "altitude")
"""These give latitude or azimuth from the circles alone."""

IN_PAIRS = ("vertical-pair", "equal-altitude-pair", "meridian-pair", "corresponding-altitudes")
"""A planned set is two passages, with a wait between them."""
