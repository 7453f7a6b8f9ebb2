"""How people decide, beyond taking what the centre offers."""
