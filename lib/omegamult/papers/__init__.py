"""The printed values as data, and their comparison with ours."""
