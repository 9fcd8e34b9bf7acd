"""A program as the field book to fill in."""

import hashlib
from dataclasses import replace

from meridiana.catalogs.clocks import Reading, seconds_of_day, zone_text
from meridiana.fieldbook.book import Book, Row, ZoneOffset
from meridiana.fieldbook.writer import book_text
from meridiana.messages import language
from meridiana.planner.program import Event, MarkReading, Program
from meridiana.sphere.instrument import as_displayed
from meridiana.sphere.refraction import DEFAULT_HUMIDITY, Air


def planned_book(program: Program) -> Book:
    """The field book to fill in, with a row for each of `Program.pointings` and then the spares."""
    station, instrument, air = program.station, program.instrument, program.air
    usual = Air.standard(station.height)
    rows = [_row(pointing, program) for pointing in program.pointings]
    rows += [replace(_row(spare, program), planned_role="spare") for spare in program.spares]
    return Book(
        station.latitude,
        station.longitude,
        program.nights[0].date,
        tuple(rows),
        station.height,
        station=station.name,
        instrument=instrument.name,
        solve=program.goals,
        zone=zone_text(program.zone),
        zone_offset=ZoneOffset.of(program.nights[0].start),
        angle_accuracy_arcsec=instrument.angle_accuracy_arcsec,
        time_accuracy_s=instrument.time_accuracy_s,
        # A standard atmosphere written into the book would pass for a measured one.
        pressure_hpa=None if air.pressure_hpa == usual.pressure_hpa else air.pressure_hpa,
        temperature_c=None if air.temperature_c == usual.temperature_c else air.temperature_c,
        humidity=None if air.humidity == DEFAULT_HUMIDITY else air.humidity,
        angles=instrument.angles,
        vertical=instrument.vertical,
        orientation=program.azimuth_origin if program.oriented else None,
    ).with_priors_of(station, instrument)


def fingerprint(program: Program) -> str:
    """A hash that identifies the program, and is the same in every language."""
    with language("en"):
        return hashlib.sha256(book_text(planned_book(program)).encode()).hexdigest()[:20]


def _row(pointing: Event | MarkReading, program: Program) -> Row:
    def setting(degrees: float | None) -> float | None:
        return None if degrees is None else as_displayed(degrees, program.instrument.angles)

    row = Row(
        "mark",
        setup=str(program.night_at(pointing.time).date) if len(program.nights) > 1 else "",
        face=pointing.face,
        planned_date=pointing.time.date(),
        # Whole seconds: Excel saves a time that has decimals without its hours.
        planned_time=Reading(round(seconds_of_day(pointing.time))),
        planned_horizontal=setting(pointing.horizontal),
    )
    if isinstance(pointing, MarkReading):
        return row
    return replace(
        row,
        target=program.catalog.plain_name(pointing.target),
        set=pointing.set,
        method=pointing.method,
        limb=pointing.limb,
        # A visit that is made late may have crossed the meridian.
        side="" if pointing.any_time else pointing.side,
        planned_vertical=setting(pointing.vertical),
    )
