"""What to observe and when: the candidates, the schedule, and the geometry of the charts."""
