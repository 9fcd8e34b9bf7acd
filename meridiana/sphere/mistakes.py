"""The usual mistakes at their usual sizes, for trying a program or a reduction against."""

from meridiana.messages import N_

HOUR, DAY = N_("a wrong hour"), N_("a wrong day")
SIGN, LIMB = N_("a wrong sign of a coordinate"), N_("the other limb")
ANTICLOCKWISE = N_("angles that run anticlockwise")

CLOCK_S = {18: N_("18 s of clock"), 60: N_("a minute of clock"), 600: N_("10 min of clock")}
"""Errors of the clock, in seconds. The first is GPS time taken for UTC."""

POSITION_DEGREES = {1 / 6: N_("10′ of position"), 1: N_("1° of position")}
LEVELLING_ARCSEC, LEVELLING = 60.0, N_("1′ of levelling")

SLIP = N_("a slip in one reading")
SLIPS = {"horizontal": (60, 600, 3600), "vertical": (60, 600, 3600), "time": (10, 60, 600)}
"""A digit misread: 1′, 10′ or 1° of a circle, in arcseconds; 10 s, 1 min or 10 min, in seconds."""

ANOTHER_STAR = N_("add a star in another quarter of the sky")
OTHER_SIDE_OF_NOON = N_("add a set on the other side of noon")
CHECK_THE_CLOCK = N_("check the clock against a time signal, and state the position to the second")
REMEDIES = {
    "slip": N_("repeat that reading"),
    "limb": N_("take opposite limbs in the two faces"),
    "level": N_("read the plate level, or state `level accuracy`"),
}
OF_THE_KEYS = ("clock", "hour", "day", "position")
"""The codes of mistakes in the book's keys, which a longitude or a clock correction absorbs."""
