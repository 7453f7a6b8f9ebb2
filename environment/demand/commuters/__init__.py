"""Commuters, from a gravity model or an origin-destination table."""
