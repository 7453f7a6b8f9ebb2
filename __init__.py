"""ridelab: a laboratory for ride-sharing markets."""
