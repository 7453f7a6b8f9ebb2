"""Trips from a user's table."""
