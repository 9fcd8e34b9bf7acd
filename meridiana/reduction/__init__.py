"""From readings to results: the classical methods, the adjustment, the simulator."""
