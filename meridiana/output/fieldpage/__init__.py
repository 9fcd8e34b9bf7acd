"""The observer's phone: one HTML file, or the same as an app to install."""
