"""The one way to lock a folder, and to save it and its manifest."""
