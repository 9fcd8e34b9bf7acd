"""Everything printed: text, CSV, JSON, PDF, charts and the field page."""
