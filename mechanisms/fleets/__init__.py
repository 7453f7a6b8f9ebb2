"""What the fleet mechanisms share: their base class, each vehicle's schedule, the search, and rebalancing."""
