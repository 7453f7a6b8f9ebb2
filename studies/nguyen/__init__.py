"""Nguyen (2013): shared taxis for the last mile."""
