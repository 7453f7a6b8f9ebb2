"""Where and when people travel: cities, trips, demand, and the readers of users' files."""
