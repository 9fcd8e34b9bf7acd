"""From astronomic results to those that a surveyor delivers."""
