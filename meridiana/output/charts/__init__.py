"""Charts as lists of shapes, and what draws those: reportlab, SVG, or matplotlib."""
