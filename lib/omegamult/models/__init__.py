"""Data in; sums of products and tests out."""
