"""What comes out of a run: its tables and figures, their verification, and their files."""
