"""One driver, one rider: what the pair mechanisms share (Wang, 2013, chapters 3 to 5)."""
