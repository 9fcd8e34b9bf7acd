"""What each screen asks of the server: JSON in and out, by way of the public functions."""
