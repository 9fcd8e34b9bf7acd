"""The manual's figures. `python -m scripts.figures` draws them into docs/figures/."""
