"""The papers' experiments and our own, in sub-folders, and what runs them. See docs/studies.md."""
