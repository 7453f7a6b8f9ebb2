"""Our figures, beside what has been observed."""
