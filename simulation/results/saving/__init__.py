"""A result, or a stopped run, on disk."""
