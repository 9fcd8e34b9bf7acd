"""What to observe and when: the candidates, the schedule, and the geometry of the charts.

1. `night_sky` holds the night's targets and limits, and `methods` finds the candidates in it.
2. `schedule.trials` tries programs of several lengths. For each, `schedule.optimiser` chooses by
   `schedule.criterion`, at the times of `effort`.
3. `schedule.forecast` predicts the standard errors, and `plan` plans again without a hopeless goal.
4. `schedule.reliability` has `sphere.reliability` try the usual mistakes on the program.
5. `events` works out the settings, and `cautions` words the warnings.
"""
