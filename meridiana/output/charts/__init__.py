"""Charts through matplotlib. Each plot draws on the Axes that it is given, and nowhere else."""
