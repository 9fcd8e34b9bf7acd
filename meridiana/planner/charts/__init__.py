"""The geometry of the charts: where each star and curve lies. Nothing here draws."""
