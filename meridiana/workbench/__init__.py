"""The workbench: a server on this machine, and a page that plans, charts and reduces."""
