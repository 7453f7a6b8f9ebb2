"""The papers' experiments and our own, one to a file. See docs/studies.md."""
