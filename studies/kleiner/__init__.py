"""Kleiner, Nebel and Ziparo (2011): auctions for rides."""
