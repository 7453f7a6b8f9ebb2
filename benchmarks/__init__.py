"""Speed, measured beside baselines. These run from a checkout, and are not shipped."""
