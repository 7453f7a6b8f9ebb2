"""How long travel takes today: stops, and speeds by time of day."""
