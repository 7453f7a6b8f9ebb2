"""Our own studies, which repeat no paper."""
