"""What goes into a run: every part's settings, put together, and their files."""
