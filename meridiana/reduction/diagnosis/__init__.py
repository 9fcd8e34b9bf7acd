"""What went wrong, what could have gone wrong unseen, and so how far to trust the results."""
