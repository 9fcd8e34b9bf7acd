"""What to observe and when: events, pairs, the scheduler, the geometry of the charts."""
