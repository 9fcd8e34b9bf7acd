"""Requests at the edge of what a method or a night allows."""

from collections import Counter

import meridiana
from meridiana.planner.program import stops


def plan(lat=40, date="2026-03-14", **options):
    return meridiana.plan(lat=lat, lon=0, zone="UTC", date=date, **options)


def minutes(program):
    return (program.events[-1].time - program.events[0].time).total_seconds() / 60


def test_a_default_hour_visits_no_star_twice():
    assert set(Counter(visit[0].target.name for visit in stops(plan().events)).values()) == {1}


def test_the_sun_alone_is_taken_at_many_corresponding_altitudes():
    assert len(plan(stars="Sun", methods="corresponding-altitudes").events) > 30


def test_no_vertical_pair_is_so_close_to_the_zenith_that_its_formula_is_weak():
    program = plan(-35, methods="vertical-pair", goal="latitude")
    assert min(event.zenith_distance for event in program.events) > 5


def test_no_transit_is_at_the_zenith_whatever_the_limit():
    program = plan(20, "2026-09-14", methods="transit", min_zenith=0)
    assert min(event.zenith_distance for event in program.events) > 1


def test_a_start_just_before_dawn_has_its_hour():
    assert minutes(plan(start="05:00")) > 45


def test_a_night_of_a_few_minutes_gives_way_to_a_brighter_twilight():
    assert minutes(plan(54.55, "2026-06-21")) > 45
