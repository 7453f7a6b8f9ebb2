"""One driver, one rider: what the pair mechanisms share (Wang's thesis, chapters 3 to 5)."""
