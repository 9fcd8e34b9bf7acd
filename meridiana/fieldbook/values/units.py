"""The units of each kind of value, by the one spelling that its parser goes by."""

from meridiana.fieldbook.vocabulary import Vocabulary

ANGLE_UNIT = Vocabulary("angle units", signs=True)
TIME_UNIT = Vocabulary("time units", signs=True)
LENGTH_UNIT = Vocabulary("length units", signs=True)
PRESSURE_UNIT = Vocabulary("pressure units", signs=True)
TEMPERATURE_UNIT = Vocabulary("temperature units", signs=True)
HUMIDITY_UNIT = Vocabulary("humidity units", signs=True)

ARCSEC_IN = {
    '"': 1.0,
    "'": 60.0,
    "°": 3600.0,
    "gon": 3240.0,
    "mgon": 3.24,
    "cc": 0.324,
    "mil": 202.5,
}
SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0, "ms": 0.001}
METRES_IN = {"m": 1.0, "km": 1000.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
