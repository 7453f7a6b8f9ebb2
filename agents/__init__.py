"""Mesa agents: how drivers, riders, vehicles and the centre decide and remember."""
