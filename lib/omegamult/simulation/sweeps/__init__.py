"""A user's own study of bias or coverage: its grid, its stored results, and running it."""
