"""Wang (2013): matching, stability, menus and adoption."""
