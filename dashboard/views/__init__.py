"""Scenarios and running models as plain data, for the page to draw."""
