"""What an almanac gives: stars, Sun and planets, Earth orientation, clocks, places."""
