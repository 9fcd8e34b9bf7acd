"""The position triangle, and the methods that solve it at any hour angle."""

import numpy as np

from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, tan
from scripts.figures.drawing import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    RED,
    ZENITH,
    View,
    arc,
    at,
    foot,
    place,
    sheet,
    span,
)

CORDOBA, SAN_RAFAEL = -31.4217, -34.6144


def position_triangle():
    latitude, t, dec = 42, 56, 20
    figure, axes = sheet(6.4, 4.4)
    view = View(axes, 278, 26)
    view.dome("NSW")
    pole, star, below = place(latitude, 0, 90), place(latitude, t, dec), place(latitude, t, 0)
    view.line(place(latitude, span(0, 90), 0), dashes="--")
    view.note(place(latitude, 65, 0), "equator", (23, -6))
    view.note(at(310), "horizon", (-6, -11))
    view.note(at(180, 68), "meridian", (-16, -10))
    view.side(pole, ZENITH, "90° − φ", (-32, 25), where=0.5)
    view.side(pole, star, "90° − δ", (-8, -13))
    view.side(ZENITH, star, "z", (10, 2))
    view.side(star, foot(star), "h", (-10, 0), GREEN, 0.6)
    view.side(star, below, "δ", (8, 8), GREEN)
    view.side(at(0), pole, "φ", (12, -2), GREEN)
    view.angle(pole, ZENITH, star, "t", (8, 1), 13)
    view.angle(ZENITH, pole, star, "360° − A", (-2, -11))
    view.angle(star, pole, ZENITH, "q", (-6, 8))
    view.dot(pole, "P", (-13, 7))
    view.dot(ZENITH, "Z", (0, 10))
    view.star(star, "star", (22, 4))
    return figure


def altitude():
    t, dec = 35.8546, 19.6278
    figure, axes = sheet(6.4, 4.4)
    view = View(axes, 280, 25)
    view.dome("NSW")
    pole, star = place(CORDOBA, 0, -90), place(CORDOBA, t, dec)
    path = place(CORDOBA, span(0, 58), dec)
    view.line(path, GREEN, dashes="--")
    view.motion(path)
    view.side(pole, ZENITH, "90° + φ", (22, 18), where=0.45)
    view.side(pole, star, "90° + δ", (4, -13))
    view.side(ZENITH, star, "90° − h", (28, -5), where=0.55)
    view.line(arc(star, foot(star)), INK)
    view.label(arc(star, foot(star))[60], "h", (-9, 0))
    view.angle(pole, ZENITH, star, "t", (-8, 2), 16)
    view.angle(ZENITH, pole, star, "A − 180°", (4, -11))
    view.dot(pole, "P′", (10, 8))
    view.dot(ZENITH, "Z", (0, 10))
    view.star(star, "Arcturus", (37, -13))
    return figure


def hour_angle():
    t, dec = -58.8667, -57.6481
    figure, axes = sheet(6.4, 4.6)
    view = View(axes, 140, 30)
    view.dome("ES")
    pole, star = place(CORDOBA, 0, -90), place(CORDOBA, t, dec)
    square = place(CORDOBA, 0, np.degrees(np.arctan(tan(dec) / cos(t))))
    view.side(pole, star, "90° + δ", (6, -14))
    view.side(ZENITH, star, "90° − h", (29, 0))
    view.side(square, ZENITH, "φ − M", (-20, 11), RED)
    view.side(pole, square, "90° + M", (-32, 2), GREEN)
    view.line(arc(square, star), INK, dashes="--")
    view.right_angle(square, ZENITH, star)
    view.angle(pole, ZENITH, star, "−t", (11, 6), 6, BLUE)
    view.angle(ZENITH, at(0), star, "A", (9, -4), 7)
    view.dot(pole, "P′", (-11, -3))
    view.dot(square, "F", (-8, 7))
    view.dot(ZENITH, "Z", (-6, 10))
    view.star(star, "Achernar", (34, -6))
    return figure


def elongation():
    figure, axes = sheet(6.0, 4.8)
    view = View(axes, 180, 28)
    view.dome("ESW")
    pole = place(CORDOBA, 0, -90)
    stars = ((-57.6561, -1, "Achernar", "A", 52), (-68.875, 1, "α TrA", "A′", -52))
    for dec, side, name, symbol, offset in stars:
        t = side * triangle.elongation(CORDOBA, dec)[0]
        star = place(CORDOBA, t, dec)
        view.line(place(CORDOBA, span(0, 360), dec), GREEN, dashes="--")
        view.motion(place(CORDOBA, span(t, t + 35), dec))
        view.line(arc(ZENITH, foot(star)), INK)
        view.side(pole, star)
        view.right_angle(star, pole, ZENITH)
        view.angle(ZENITH, pole, star, symbol, (-2 * side, -9), 15)
        view.measure(arc(at(180), foot(star)), symbol, (0, -12), RED)
        view.star(star)
        view.callout(star, name, (offset, 8), INK)
        if side < 0:
            view.callout(arc(pole, star)[100], "90° + δ", (56, -26), BLUE)
            view.angle(pole, ZENITH, star, "−t", (7, 8), 6)
    view.side(pole, ZENITH)
    view.dot(pole, "P′", (-9, -10))
    view.dot(ZENITH, "Z", (8, 8))
    return figure


def vertical_pair():
    azimuth, z1, z2 = 144.2483, 60.3719, 21.2875
    figure, axes = sheet(6.2, 4.8)
    view = View(axes, 200, 50)
    view.dome("ESW")
    pole, first, second = place(SAN_RAFAEL, 0, -90), at(azimuth, 90 - z1), at(azimuth, 90 + z2)
    plane = at(azimuth, span(0, 180))
    axes.fill(*view.xy(plane).T, color=BLUE, alpha=0.08, lw=0)
    view.line(plane, BLUE)
    view.side(ZENITH, first, "z₁", (11, 4))
    view.side(ZENITH, second, "z₂", (-2, 11))
    view.side(pole, first, "90° + δ₁", (7, -17), GREEN)
    view.side(pole, second, "90° + δ₂", (-35, 0), GREEN)
    view.side(pole, ZENITH, "90° + φ", (29, -4), RED, 0.25)
    view.angle(ZENITH, pole, first, "", radius=12)
    view.callout(at((180 + azimuth) / 2, 78), "180° − A", (66, 14))
    view.dot(pole, "P′", (-11, -6))
    view.dot(ZENITH, "Z", (9, 6))
    view.star(first, "β Cru", (25, 3))
    view.star(second, "Sirius", (-27, -9))
    return figure


def polaris():
    latitude, p, t = 45, 24, 58
    figure, axes = sheet(5.6, 5.0)
    view = View(axes, 0, latitude)
    view.right = -view.right  # from inside, as the observer sees it
    pole, star = place(latitude, 0, 90), place(latitude, t, 90 - p)
    azimuth, z = triangle.horizontal(latitude, t, 90 - p)
    square = place(latitude, 0, 90 - np.degrees(np.arctan(tan(p) * cos(t))))
    level = at(0, 90 - z)
    view.line(place(latitude, span(0, 360), 90 - p), GREEN, dashes="--")
    view.motion(place(latitude, span(t, 120), 90 - p))
    view.line(at(0, span(latitude - p - 3, 90)), INK)
    view.line(at(azimuth, span(latitude - 6, 90)), INK)
    view.line(at(span(-62, 62), 90 - z), FAINT)
    view.note(at(62, 90 - z), "altitude h", (0, 9))
    view.note(at(0, latitude - p - 3), "meridian", (0, -8))
    view.line(arc(square, star), INK, dashes="--")
    view.right_angle(square, ZENITH, star, 0.018)
    view.side(pole, star, "p", (-5, -10))
    view.side(pole, level, "h − φ", (22, -2))
    view.side(level, square, colour=RED)
    view.callout(arc(level, square)[60], "½ p² sin² t tan h", (72, 78))
    view.dot(square, "F", (-15, 8))
    view.label(at(azimuth, 90 - z / 2), "z", (-9, 3))
    view.angle(pole, ZENITH, star, "t", (-4, 8), 3)
    view.angle(ZENITH, pole, star, "A", (-2, -9), 10)
    view.dot(pole)
    view.label(pole, "P", (7, -8), ha="left")
    view.dot(ZENITH, "Z", (0, 10))
    view.star(star, "Polaris", (-32, -8))
    return figure


FIGURES = {
    "position-triangle": position_triangle,
    "altitude": altitude,
    "hour-angle": hour_angle,
    "elongation": elongation,
    "vertical-pair": vertical_pair,
    "polaris": polaris,
}
