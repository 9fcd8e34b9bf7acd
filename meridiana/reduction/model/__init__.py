"""The unknowns, their priors, and the readings that they predict. The simulator shares these."""
