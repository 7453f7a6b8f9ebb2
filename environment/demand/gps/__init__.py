"""Commutes found in GPS traces."""
