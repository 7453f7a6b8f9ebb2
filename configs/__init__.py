"""Ready scenarios, in TOML."""
