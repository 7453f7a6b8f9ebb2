"""Who takes part: the rules by which people join and quit, and the record of membership."""
