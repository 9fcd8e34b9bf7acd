"""Every classical method, by its name in a field book."""

from meridiana.reduction.classical.methods import (
    altitude,
    circummeridian,
    corresponding_altitudes,
    elongation,
    equal_altitude_pair,
    equal_altitudes,
    hour_angle,
    meridian_pair,
    polaris,
    transit,
    vertical_pair,
)
from meridiana.reduction.classical.methods.protocol import Method

METHODS: dict[str, Method] = {
    "elongation": elongation.reduce,
    "vertical-pair": vertical_pair.reduce,
    "equal-altitude-pair": equal_altitude_pair.reduce,
    "meridian-pair": meridian_pair.reduce,
    "corresponding-altitudes": corresponding_altitudes.reduce,
    "circummeridian": circummeridian.reduce,
    "altitude": altitude.reduce,
    "hour-angle": hour_angle.reduce,
    "polaris": polaris.reduce,
    "transit": transit.reduce,
    "equal-altitudes": equal_altitudes.reduce,
}
