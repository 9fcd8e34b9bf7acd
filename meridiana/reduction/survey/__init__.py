"""From the astronomic azimuth to the one that is signed: centring, Laplace, grid, tolerances."""
