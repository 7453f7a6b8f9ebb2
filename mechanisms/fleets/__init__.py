"""What the fleet mechanisms share: each vehicle's schedule, the search for an insertion, and rebalancing."""
