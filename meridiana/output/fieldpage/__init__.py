"""One self-contained HTML file for the observer's phone. It computes no astronomy."""
